"""One warehouse through a run of days, with the real stack. Each test goes on from the last."""

import json
import subprocess
import sys

import pytest

from tests.support.commands import (
    ENVIRONMENT,
    put,
    query,
    read_until,
    roundlot,
    start,
)
from tests.support.tiny_market import (
    PAYMENTS_HEADER,
    REPORTS_HEADER,
    SETTINGS,
    TUESDAY,
    WEDNESDAY,
    reports,
    write_tiny_market,
)
from tests.support.web_server import web_server

pytestmark = pytest.mark.pipeline

LOANS = "select lender, borrower, rate::double from marts.loans order by start_date"

_IN_DAGSTER = """
import json, sys
import dagster as dg
from roundlot.definitions.location import defs

with dg.DagsterInstance.get() as instance:
    job = defs.resolve_job_def("build_warehouse")
    results = [
        job.execute_in_process(
            instance=instance, asset_selection=[dg.AssetKey(key.split("/"))], raise_on_error=False
        )
        for key in sys.argv[1:]
    ]
    errors = [
        [event.event_specific_data.error.message for event in result.get_step_failure_events()]
        for result in results
    ]
    history = [run.status.value for run in instance.get_runs(ascending=True)]
print(json.dumps({"errors": errors, "history": history}))
"""


def materialize_each(root, *keys):
    """A run of one asset for each key, as from the UI."""
    environment = {**ENVIRONMENT, "ROUNDLOT_DIR": root, "DAGSTER_HOME": root / "store/dagster"}
    command = [sys.executable, "-c", _IN_DAGSTER, *keys]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


@pytest.fixture(scope="module")
def server():
    with web_server() as server:
        yield server


@pytest.fixture(scope="module")
def root(tmp_path_factory, server):
    root = write_tiny_market(tmp_path_factory.mktemp("daily") / "it's here")
    server.answers = [(200, "date,series,value\n2012-03-05,NOWA,1.81\n")]
    web = f'[webhook]\nurl = "{server.url}/hook"\n[downloads.nowa]\nurl = "{server.url}/nowa"\n'
    put(root, "roundlot.toml", SETTINGS + web)
    done = roundlot("run", "--dir", root)
    assert "overnight: 1" in done.stdout
    assert "Publishing" in done.stderr
    return root


def test_the_first_run_downloads_builds_and_publishes(root):
    assert query(root, LOANS) == [("A", "B", 1.75)]
    assert query(
        root,
        "select rate::double, published_rate::double from marts.fixings where benchmark = 'NOWA'",
    ) == [(1.8, 1.81)]


def test_with_nothing_new_a_run_only_says_what_is_late(root):
    done = roundlot("run", "--dir", root)
    assert "Nothing is new" in done.stdout
    assert "payments is late: it ends on 2012-03-06" in done.stderr
    assert query(root, "select count(*) from audit.runs") == [(1,)]


def test_a_failed_check_blocks_publishing_even_of_publish_alone(root, server):
    published = (root / "warehouse.duckdb").read_bytes()
    decimals = REPORTS_HEADER + reports("2012-03-06", 0.0171, 0.0182, 0.0193)
    bad = put(root, "inbox/panel_reports/tuesday.csv", decimals)
    said = roundlot("run", "--dir", root, status=1).stderr
    assert "inbox/panel_reports/tuesday.csv, row 2" in said
    assert said.endswith("Nothing was published.\n")

    [notice] = [json.loads(body) for path, body in server.requests if path == "/hook"]
    assert notice["failed_checks"] == ["report_rates_in_percent"]
    assert "tuesday" not in str(notice)

    one_model, [refusal] = materialize_each(root, "marts/series", "publish")["errors"]
    assert one_model == []
    assert "report_rates_in_percent" in refusal
    assert (root / "warehouse.duckdb").read_bytes() == published
    bad.unlink()


def test_after_a_kill_the_next_run_succeeds_and_equals_a_rebuild_from_the_archive(root):
    put(root, "inbox/payments/wednesday.csv", PAYMENTS_HEADER + WEDNESDAY)
    with start("run", "--dir", root) as killed:
        read_until(killed, "models with dbt")
        killed.kill()
    assert query(root, LOANS) == [("A", "B", 1.75)]

    moved = root.rename(root.with_name("moved"))
    put(
        moved, "inbox/payments/tuesday.csv", PAYMENTS_HEADER + TUESDAY.replace("4794.52", "4931.51")
    )
    roundlot("run", "--dir", moved)
    assert query(moved, LOANS) == [("A", "B", 1.8), ("B", "C", 1.8)]
    assert query(moved, "select benchmark, new_rate::double, cause from audit.revisions") == [
        ("NOWA-F", 1.8, "data")
    ]
    assert "is verified" in roundlot("verify", "--dir", moved).stdout
    assert set(materialize_each(moved)["history"]) == {"SUCCESS", "FAILURE"}
