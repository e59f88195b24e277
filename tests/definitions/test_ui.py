"""The Dagster UI in a real browser. Each test goes on from the last."""

import re
import time
from contextlib import contextmanager

import pytest
import requests

from tests.support.browser import browser, visit  # noqa: F401
from tests.support.commands import free_port, put, query, read_until, start
from tests.support.tiny_market import PAYMENTS_HEADER, SETTINGS, WEDNESDAY, write_tiny_market

pytestmark = pytest.mark.pipeline

PATIENCE = 400
FINISHED = {"SUCCESS", "FAILURE", "CANCELED"}
SELECTOR = 'repositoryLocationName: "roundlot", repositoryName: "__repository__"'


@contextmanager
def ui(root, *options):
    port = free_port()
    with start("ui", "--dir", root, "--port", port, *options) as server:
        try:
            read_until(server, "The UI is at http://127.0.0.1")
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()
            server.communicate()


def ask(address, graphql):
    answer = requests.post(f"{address}/graphql", json={"query": graphql}, timeout=PATIENCE).json()
    assert "errors" not in answer, answer
    return next(iter(answer["data"].values()))


def runs(address):
    found = ask(address, "{runsOrError {... on Runs {results {id status tags {key value}}}}}")
    return found["results"][::-1]


def wait_for_run(address, number, statuses=FINISHED):
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        found = runs(address)
        if len(found) >= number and found[number - 1]["status"] in statuses | FINISHED:
            return found[number - 1]
        time.sleep(2)
    raise AssertionError(f"Run {number} did not get there: {found}")


def launch(address, job):
    parameters = f'{{selector: {{{SELECTOR}, jobName: "{job}"}}}}'
    return ask(address, f"mutation {{launchRun(executionParams: {parameters}) {{__typename}}}}")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = write_tiny_market(tmp_path_factory.mktemp("ui"))
    put(root, "roundlot.toml", SETTINGS + 'watch_inbox = false\ntime = "7:45"\n')
    return root


class TestServing:
    @pytest.fixture(scope="class")
    @classmethod
    def address(cls, root):
        with ui(root) as address:
            yield address

    def test_the_asset_graph_is_one_connected_and_described_picture(self, address):
        nodes = ask(address, "{assetNodes {assetKey {path} description dependencyKeys {path}}}")
        parents = {
            tuple(node["assetKey"]["path"]): {tuple(key["path"]) for key in node["dependencyKeys"]}
            for node in nodes
        }
        reached, frontier = set(), {("report",)}
        while frontier:
            reached |= frontier
            frontier = {parent for key in frontier for parent in parents[key]} - reached
        reached |= {key for key in parents if ("publish",) in parents[key]}
        assert reached == set(parents)
        assert {key for key in parents if not parents[key]} == {("inbox",), ("roundlot_toml",)}
        assert [node["assetKey"] for node in nodes if not node["description"]] == []

    def test_the_schedule_keeps_market_time(self, address):
        schedule = f'scheduleSelector: {{{SELECTOR}, scheduleName: "business_days"}}'
        fields = "... on Schedule {cronSchedule executionTimezone}"
        assert ask(address, f"{{scheduleOrError({schedule}) {{{fields}}}}}") == {
            "cronSchedule": "45 7 * * 1-5",
            "executionTimezone": "Europe/Oslo",
        }

    def test_a_cancelled_run_blocks_nothing_and_materialize_succeeds(self, address, root, visit):  # noqa: F811
        launch(address, "full_refresh")
        started = wait_for_run(address, 1, {"STARTED"})
        ask(address, f'mutation {{terminateRun(runId: "{started["id"]}") {{__typename}}}}')
        assert wait_for_run(address, 1)["status"] == "CANCELED"

        page = visit(f"{address}/asset-groups").page
        page.set_default_timeout(PATIENCE * 1000)
        with page.expect_response(re.compile("op=LaunchPipelineExecution")):
            page.get_by_role("button", name=re.compile("Materialize all")).click()
        page.close()
        done = wait_for_run(address, 2)
        assert done["status"] == "SUCCESS"
        assert query(root, "select run_id from audit.runs") == [(done["id"],)]

    def test_a_bad_file_shows_its_reason_and_a_good_one_is_published(self, address, root, visit):  # noqa: F811
        sensor = f'sensorSelector: {{{SELECTOR}, sensorName: "inbox_sensor"}}'
        ask(address, f"mutation {{startSensor({sensor}) {{__typename}}}}")
        put(root, "inbox/payments/wednesday.csv", PAYMENTS_HEADER + "2012-03-07,1,C,B,plenty\n")
        failed = wait_for_run(address, 3)
        assert failed["status"] == "FAILURE"
        page = visit(f"{address}/runs/{failed['id']}?logs=type:STEP_FAILURE").page
        page.get_by_text(re.compile(r"wednesday\.csv, row 2.*plenty")).first.wait_for(
            timeout=PATIENCE * 1000
        )
        page.close()

        put(root, "inbox/payments/wednesday.csv", PAYMENTS_HEADER + WEDNESDAY)
        assert wait_for_run(address, 4)["status"] == "SUCCESS"
        assert query(root, "select count(*) from marts.loans") == [(2,)]


def test_the_read_only_ui_shows_the_history_and_cannot_launch(root, visit):  # noqa: F811
    with ui(root, "--read-only") as address:
        page = visit(f"{address}/asset-groups").page
        button = page.get_by_role("button", name=re.compile("Materialize all"))
        button.wait_for(timeout=PATIENCE * 1000)
        assert button.is_disabled()
        assert launch(address, "build_warehouse") == {"__typename": "UnauthorizedError"}
        statuses = [run["status"] for run in runs(address)]
        assert statuses == ["CANCELED", "SUCCESS", "FAILURE", "SUCCESS"]
