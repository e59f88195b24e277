"""One warehouse, with dbt models of its own, through a run of days with the real stack."""

import json
import signal
import sqlite3
from types import SimpleNamespace

import pytest

from tests.support.commands import ENVIRONMENT, put, query, roundlot
from tests.support.forking import run_python
from tests.support.own_models import OWN, write_own_models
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
NOWA = "select rate::double, published_rate::double from marts.fixings where benchmark = 'NOWA'"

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
print(json.dumps({"errors": errors}))
"""
_KILLED_IN_DBT = """
import os, signal
from roundlot.cli import main
from roundlot.pipeline.dbt.invocation import Invocation

def die_after_one_model(invocation, finished_models=Invocation.finished_models):
    for _ in finished_models(invocation):
        os.kill(os.getpid(), signal.SIGKILL)

Invocation.finished_models = die_after_one_model
main()
"""


def materialize_each(root, *keys):
    """A run of one asset for each key, as from the UI."""
    environment = {**ENVIRONMENT, "ROUNDLOT_DIR": root, "DAGSTER_HOME": root / "store/dagster"}
    done = run_python(["-c", _IN_DAGSTER, *keys], environment)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    """What was seen at each turn."""
    root = write_tiny_market(tmp_path_factory.mktemp("daily") / "it's here")
    seen = SimpleNamespace()
    write_own_models(root)
    with web_server() as server, pytest.MonkeyPatch.context() as patch:
        for name, value in {"FULL_REFRESH": "true", "TARGET": "prod", "EMPTY": "true"}.items():
            patch.setitem(ENVIRONMENT, f"DBT_{name}", value)
        server.answers = [(200, "date,series,value\n2012-03-05,NOWA,1.81\n")]
        web = f'[webhook]\nurl = "{server.url}/hook"\n[downloads.nowa]\nurl = "{server.url}/nowa"\n'
        put(root, "roundlot.toml", SETTINGS + web)
        seen.first = roundlot("run", "--dir", root)
        seen.first_rows = query(root, LOANS), query(root, NOWA)
        published = (root / "warehouse.duckdb").read_bytes()
        seen.idle = roundlot("run", "--dir", root)

        stranger = put(root, "inbox/policy_meetings/more.csv", "date,currency\n2012-03-14,SEK\n")
        seen.refused = roundlot("run", "--dir", root, status=1).stderr
        stranger.unlink()
        server.requests.clear()

        decimals = REPORTS_HEADER + reports("2012-03-06", 0.0171, 0.0182, 0.0193)
        bad = put(root, "inbox/panel_reports/tuesday.csv", decimals)
        seen.failed = roundlot("run", "--dir", root, status=1)
        seen.notices = [json.loads(body) for path, body in server.requests if path == "/hook"]
        seen.alone = materialize_each(root, "marts/series", "publish")["errors"]
        bad.unlink()
        seen.by_hand = roundlot("dbt", "--dir", root, "--", "build", "--no-use-colors").stdout

        put(root, "models/broken.sql", "select error('The desk is closed') as why")
        seen.broken = roundlot("run", "--dir", root, status=1).stderr

        put(root, "inbox/payments/wednesday.csv", PAYMENTS_HEADER + WEDNESDAY)
        killed = run_python(["-c", _KILLED_IN_DBT, "run", "--dir", root], ENVIRONMENT)
        assert killed.returncode == -signal.SIGKILL, killed.stderr
        seen.untouched = (root / "warehouse.duckdb").read_bytes() == published

        seen.root = root.rename(root.with_name("moved"))
        (seen.root / "models/broken.sql").unlink()
        corrected = PAYMENTS_HEADER + TUESDAY.replace("4794.52", "4931.51")
        put(seen.root, "inbox/payments/tuesday.csv", corrected)
        edited = OWN["order.sql"].replace("as most", "as most, 1 as edited")
        put(seen.root, "models/order.sql", edited)
        roundlot("run", "--dir", seen.root)
    return seen


def test_the_first_run_downloads_builds_and_publishes(story):
    assert "overnight: 1" in story.first.stdout
    assert "Publishing" in story.first.stderr
    assert story.first_rows == ([("A", "B", 1.75)], [(1.8, 1.81)])


def test_with_nothing_new_a_run_only_says_what_is_late(story):
    assert "Nothing is new" in story.idle.stdout
    assert "payments is late: it ends on 2012-03-06" in story.idle.stderr


def test_a_failed_check_blocks_publishing_even_of_publish_alone(story):
    assert "inbox/panel_reports/tuesday.csv, row 2" in story.failed.stderr
    assert story.failed.stderr.endswith("Nothing was published.\n")
    [notice] = story.notices
    assert notice["failed_checks"] == ["report_rates_in_percent"]
    assert "tuesday" not in str(notice)
    one_model, [refusal] = story.alone
    assert one_model == []
    assert "report_rates_in_percent" in refusal


def test_no_failure_kill_or_dbt_by_hand_touches_what_is_published(story):
    assert story.untouched


def test_after_a_kill_and_a_move_the_next_run_succeeds(story):
    assert query(story.root, LOANS) == [("A", "B", 1.8), ("B", "C", 1.8)]
    revisions = "select benchmark, new_rate::double, cause from audit.revisions"
    assert query(story.root, revisions) == [("NOWA-F", 1.8, "data")]
    with sqlite3.connect(story.root / "store/dagster/history/runs.db") as history:
        assert set(history.execute("select status from runs")) == {("SUCCESS",), ("FAILURE",)}


def test_own_models_are_published_in_marts_with_their_descriptions(story):
    assert query(story.root, "from marts.lending order by all") == [("A", 100), ("B", 100)]
    assert query(story.root, 'from marts."order"') == [(100, 1)]
    assert query(story.root, "select comment from duckdb_tables where table_name = 'lending'") == [
        ("Each bank's lending.",)
    ]


def test_own_models_can_read_the_marts_that_python_writes_before_dbt(story):
    assert query(story.root, "from marts.solved") == [(0, 0)]


def test_an_incremental_model_merges_on_its_key(story):
    assert query(story.root, "select bank, day(date) from marts.latest order by bank") == [
        ("A", 6),
        ("B", 7),
        ("C", 7),
    ]


def test_own_tests_are_checks(story):
    checks = query(story.root, "select distinct asset, name from audit.checks where passed")
    assert {
        ("marts.lending", "unique_lending_lender"),
        ("marts.lending", "nobody_lends_a_billion"),
        ("raw.policy_meetings", "only_norway"),
        ("marts.order", "lending_is_in_millions"),
    } <= set(checks)


def test_a_failed_test_of_a_source_stops_the_run(story):
    assert "raw.policy_meetings, check only_norway" in story.refused
    assert "value_field SEK" in story.refused
    assert story.refused.endswith("Nothing was published.\n")


def test_a_model_that_fails_stops_the_run_and_is_named_as_the_user_knows_it(story):
    assert "(models/broken.sql)" in story.broken
    assert "The desk is closed" in story.broken
    assert story.broken.endswith("Nothing was published.\n")


def test_the_lineage_of_own_models_is_traced(story):
    sources = "select source_table, source_column from audit.column_lineage"
    assert query(
        story.root, f"{sources} where (table_name, column_name) = ('marts.lending', 'millions')"
    ) == [("marts.loans", "principal")]
    assert query(
        story.root, "select path from audit.models where table_name = 'marts.lending'"
    ) == [("models/desk/lending.sql",)]


def test_dbt_by_hand_builds_everything_and_passes_the_rules_unit_tests(story):
    assert "PASS int_overnight_rule::furfines_rule" in story.by_hand
    assert " ERROR=0 SKIP=0 " in story.by_hand
