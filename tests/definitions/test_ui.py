"""The Dagster UI in a real browser."""

import re
import sys
import time
from contextlib import contextmanager
from graphlib import TopologicalSorter
from threading import Thread

import pytest
import requests

from tests.support.browser import browser, visit  # noqa: F401
from tests.support.commands import free_port, put, query, read_until, start
from tests.support.tiny_market import REPORTS_HEADER, SETTINGS, reports, write_tiny_market

pytestmark = pytest.mark.pipeline

PATIENCE = 400
FINISHED = {"SUCCESS", "FAILURE", "CANCELED"}
SELECTOR = 'repositoryLocationName: "roundlot", repositoryName: "__repository__"'


@contextmanager
def ui(root, *options):
    port = free_port()
    with start("ui", "--dir", root, "--port", port, *options) as server:
        # A full pipe would stop the runs, which log into it.
        echo = Thread(target=lambda: sys.stderr.write(server.stdout.read()))
        try:
            read_until(server, "The UI is at http://127.0.0.1")
            echo.start()
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()
            if echo.is_alive():
                echo.join(PATIENCE)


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
        time.sleep(1)
    raise AssertionError(f"Run {number} did not get there: {found}")


def launch(address, job):
    parameters = f'{{selector: {{{SELECTOR}, jobName: "{job}"}}}}'
    return ask(address, f"mutation {{launchRun(executionParams: {parameters}) {{__typename}}}}")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = write_tiny_market(tmp_path_factory.mktemp("ui"))
    put(root, "roundlot.toml", SETTINGS + 'watch_inbox = false\ntime = "7:45"\n')
    put(root, "models/mine.yml", "models: [{name: mine, description: Mine.}]")
    put(root, "models/mine.sql", "from {{ ref('banks') }}")
    return root


@pytest.fixture(scope="module")
def address(root):
    with ui(root) as address:
        yield address


@pytest.fixture(scope="module")
def assets(address):
    fields = "assetKey {path} description groupName dependencyKeys {path}"
    return {
        tuple(node["assetKey"]["path"]): node
        for node in ask(address, f"{{assetNodes {{{fields}}}}}")
    }


def parents_of(node):
    return {tuple(key["path"]) for key in node["dependencyKeys"]}


# First, so that the other UI's daemon does not idle beside it.
def test_the_read_only_ui_shows_the_history_and_cannot_launch(demo, visit):  # noqa: F811
    with ui(demo, "--read-only") as address:
        page = visit(f"{address}/asset-groups").page
        button = page.get_by_role("button", name=re.compile("Materialize all"))
        button.wait_for(timeout=PATIENCE * 1000)
        assert button.is_disabled()
        assert launch(address, "build_warehouse") == {"__typename": "UnauthorizedError"}
        assert [run["status"] for run in runs(address)] == ["SUCCESS"]


def test_the_asset_graph_is_one_connected_and_described_picture(assets):
    parents = {key: parents_of(node) for key, node in assets.items()}
    reached, frontier = set(), {("nothing_held",)}
    while frontier:
        reached |= frontier
        frontier = {parent for key in frontier for parent in parents[key]} - reached
    reached |= {key for key in parents if ("publish",) in parents[key]}
    assert reached == set(parents)
    assert {key for key in parents if not parents[key]} == {("inbox",), ("roundlot_toml",)}
    assert [key for key, node in assets.items() if not node["description"]] == []


def test_about_ten_groups_lead_one_way_from_the_inputs_to_publishing(assets):
    groups = TopologicalSorter()
    for node in assets.values():
        before = {assets[parent]["groupName"] for parent in parents_of(node)}
        groups.add(node["groupName"], *before - {node["groupName"]})
    first, *between, last = groups.static_order()
    assert (first, last) == ("inputs", "publishing")
    assert len(between) <= 9


def test_the_schedule_keeps_market_time(address):
    schedule = f'scheduleSelector: {{{SELECTOR}, scheduleName: "business_days"}}'
    fields = "... on Schedule {cronSchedule executionTimezone}"
    assert ask(address, f"{{scheduleOrError({schedule}) {{{fields}}}}}") == {
        "cronSchedule": "45 7 * * 1-5",
        "executionTimezone": "Europe/Oslo",
    }


def materializations(address, run):
    """Each asset as the run reports it, with whether it was built, until the run has ended."""
    entries = "metadataEntries {label ... on BoolMetadataEntry {boolValue}}"
    fields = f"__typename ... on MaterializationEvent {{assetKey {{path}} {entries}}}"
    logs = f'logsForRun(runId: "{run["id"]}", limit: 1000, afterCursor: %s)'
    connection = f"... on EventConnection {{cursor hasMore events {{{fields}}}}}"
    cursor, deadline = "null", time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        page = ask(address, f"{{{logs % cursor} {{{connection}}}}}")
        for event in page["events"]:
            if event["__typename"] in ("RunSuccessEvent", "RunFailureEvent", "RunCanceledEvent"):
                return
            if "assetKey" in event:
                facts = {each["label"]: each.get("boolValue") for each in event["metadataEntries"]}
                yield ".".join(event["assetKey"]["path"]), facts.get("rebuilt")
        cursor = f'"{page["cursor"]}"'
        time.sleep(0 if page["hasMore"] else 0.5)


def nowa(root, day):
    return query(
        root, f"select rate from marts.fixings where (benchmark, date) = ('NOWA', date '{day}')"
    )


def test_runs_are_cancelled_executed_again_and_launched_by_the_button_and_the_sensor(
    address,
    root,
    visit,  # noqa: F811
):
    launch(address, "full_refresh")
    started = wait_for_run(address, 1, {"STARTED"})
    assert ("intermediate.int_payment_days", True) in materializations(address, started)
    ask(address, f'mutation {{terminateRun(runId: "{started["id"]}") {{__typename}}}}')
    assert wait_for_run(address, 1)["status"] == "CANCELED"
    reported = dict(materializations(address, started))
    assert "marts.fixings" not in reported, "Reported only at the end."

    again = f'reexecutionParams: {{parentRunId: "{started["id"]}", strategy: FROM_FAILURE}}'
    ask(address, f"mutation {{launchRunReexecution({again}) {{__typename}}}}")
    mended = wait_for_run(address, 2)
    assert mended["status"] == "SUCCESS"
    resumed = dict(materializations(address, mended))
    assert {"downloads", "raw.payments"} <= reported.keys() - resumed.keys()
    assert resumed["marts.fixings"]
    assert query(root, "select count(*) from marts.mine") == [(3,)]

    put(root, "inbox/panel_reports/next.csv", REPORTS_HEADER + reports("2012-03-07", 3, 3, 3))
    page = visit(f"{address}/asset-groups").page
    page.set_default_timeout(PATIENCE * 1000)
    with page.expect_response(re.compile("op=LaunchPipelineExecution")):
        page.get_by_role("button", name=re.compile("Materialize all")).click()
    page.close()
    done = wait_for_run(address, 3)
    assert done["status"] == "SUCCESS"
    assert ("intermediate.int_payment_days", False) in materializations(address, done)
    assert nowa(root, "2012-03-07") == [(3,)]

    sensor = f'sensorSelector: {{{SELECTOR}, sensorName: "inbox_sensor"}}'
    tuesday = "inbox/panel_reports/tuesday.csv"
    put(root, tuesday, REPORTS_HEADER + reports("2012-03-06", "plenty", 2, 2))
    ask(address, f"mutation {{startSensor({sensor}) {{__typename}}}}")
    failed = wait_for_run(address, 4)
    assert failed["status"] == "FAILURE"
    put(root, tuesday, REPORTS_HEADER + reports("2012-03-06", 2, 2, 2))
    page = visit(f"{address}/runs/{failed['id']}?logs=type:STEP_FAILURE").page
    reason = page.get_by_text(re.compile(r"tuesday\.csv, row 2.*plenty"))
    reason.first.wait_for(timeout=PATIENCE * 1000)
    page.close()

    sensed = wait_for_run(address, 5)
    assert sensed["status"] == "SUCCESS"
    assert {"key": "dagster/sensor_name", "value": "inbox_sensor"} in sensed["tags"]
    published = query(root, "select run_id from audit.runs order by run_number")
    assert published == [(run["id"],) for run in (mended, done, sensed)]
    assert nowa(root, "2012-03-06") == [(2,)]
