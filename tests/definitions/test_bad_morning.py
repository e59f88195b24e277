"""A morning on which much goes wrong, with the real stack, and its replay years later."""

import json
import os
import resource
import subprocess
from types import SimpleNamespace

import duckdb
import pytest

from roundlot.store.disk import file_stamp
from roundlot.store.folder import Folder
from tests.support.commands import COMMAND, ENVIRONMENT, put, query, roundlot
from tests.support.forking import run_python
from tests.support.own_models import write_own_models
from tests.support.quick_run import fixings_run
from tests.support.tiny_market import (
    PAYMENTS_HEADER,
    REPORTS_HEADER,
    SETTINGS,
    reports,
    write_tiny_market,
)
from tests.support.web_server import web_server

pytestmark = pytest.mark.pipeline

CONTROLS = """
[checks]
on_error = "hold-dataset"
[benchmarks.NOWA]
final_after = 0
[webhook]
url = "{}"
"""
_YEARS_LATER = """
from datetime import date
from roundlot.cli import main
from roundlot.pipeline import timeliness

timeliness.market_today = lambda settings: date(2040, 1, 2)
main()
"""


def decay(folder):
    """Damage one table's block, as a failing disk would: with no sign on the file."""
    with duckdb.connect(folder.database) as connection:
        [(block,)] = connection.execute(
            "select max(block_id) from pragma_storage_info('raw.series')"
        ).fetchall()
    with folder.database.open("r+b") as file:
        file.seek(3 * 4096 + block * 2**18 + 100)
        file.write(b"decay")
    (folder.work / "closed_as").write_text(str(file_stamp(folder.database)))


@pytest.fixture(scope="module")
def morning(tmp_path_factory):
    root = write_tiny_market(tmp_path_factory.mktemp("controls") / "bank [2]")
    seen = SimpleNamespace(root=root)

    def notices():
        heard = [json.loads(body) for _, body in server.requests]
        server.requests.clear()
        return heard

    with web_server() as server:
        put(root, "roundlot.toml", SETTINGS + CONTROLS.format(server.url))
        fixings_run(root)
        decay(Folder(root))
        for path, text in {
            "panel_reports/monday.csv": REPORTS_HEADER + reports("2012-03-05", 1.7, 1.8, 2.2),
            "panel_reports/tuesday.csv": REPORTS_HEADER + reports("2012-03-06", 2, 2, 2),
            "fixing_overrides/tuesday.csv": "date,benchmark,rate,reason,approved_by\n"
            "2012-03-06,NOWA,1.85,Outage,The committee\n",
            "banks/banks.csv": "bank,panel,successor,successor_from\n"
            "A,true,D,2012-03-07\nB,true,,\nC,true,,\nD,,,\n",
            "fx_quotes/bad.csv": "date,pair,tenor,rate\n2012-03-05,USDNOK,SPOT,x\n",
            # Only a check on a model finds that this day has no policy rate.
            "payments/early.csv": PAYMENTS_HEADER + "2011-12-30,1,A,B,100000000\n",
        }.items():
            os.utime(put(root, f"inbox/{path}", text), (0, 0))
        write_own_models(root)
        put(root, "models/desk.sql", "select '{{ env_var('DESK', 'repo') }}' as name")
        seen.run = roundlot("run", "--dir", root, status=1)
        seen.notices = notices()

        before = (root / "warehouse.duckdb").read_bytes()
        seen.full = subprocess.run(
            [*COMMAND, "run", "--dir", root],
            env=ENVIRONMENT,
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        )
        seen.full_notices = notices()
        seen.untouched = (root / "warehouse.duckdb").read_bytes() == before

        put(root, "models/desk/lending.sql", "nonsense")
        seen.verify = run_python(["-c", _YEARS_LATER, "verify", "--dir", root], ENVIRONMENT)
        seen.verify_notices = notices()
    return seen


def test_damage_that_shows_in_the_middle_of_a_run_is_got_around(morning):
    said = morning.run.stderr
    assert said.index("Reading the inbox") < said.index("The working database is damaged")


def test_a_late_failed_check_holds_its_dataset_in_a_second_run(morning):
    assert "Running again without the new files behind it" in morning.run.stderr
    assert morning.run.stderr.endswith(
        "Held as last published: fx_quotes, payments.\nAll else was published.\n"
    )
    assert query(morning.root, "select min(value_date)::varchar from marts.payments") == [
        ("2012-03-05",)
    ]
    assert query(morning.root, "select lender, borrower from marts.loans") == [("A", "B")]


def test_the_final_fixing_stands_and_the_override_goes_out(morning):
    nowa = "select rate::double, method from marts.fixings where benchmark = 'NOWA' order by date"
    assert query(morning.root, nowa) == [(1.8, "normal"), (1.85, "override")]
    held = "select published_rate::double, computed_rate::double from audit.held_revisions"
    assert query(morning.root, held) == [(1.8, 1.9)]


def test_the_report_says_what_is_held_and_overridden(morning):
    page = Folder(morning.root).report.read_text()
    for words in ("payments is held as last published", "Outage", "The committee"):
        assert words in page


def test_the_webhook_hears_what_is_held(morning):
    notice = morning.notices[-1]
    assert notice["held_datasets"] == ["fx_quotes", "payments"]
    assert "every_payment_day_has_a_band" in notice["failed_checks"]


def test_a_full_disk_gives_one_line_and_the_webhook(morning):
    assert morning.full.returncode == 1
    assert "is full or takes no more" in morning.full.stderr.splitlines()[-1]
    assert "Traceback" not in morning.full.stderr
    assert (len(morning.full_notices), morning.untouched) == (1, True)


def test_the_run_replays_years_later_with_the_models_that_it_had_and_calls_nobody(morning):
    assert morning.verify.returncode == 0, morning.verify.stderr
    assert "As written: yes" in morning.verify.stdout
    assert "Rebuilt the same: yes" in morning.verify.stdout
    assert query(morning.root, "from marts.lending") == [("A", 100)]
    assert query(morning.root, "from marts.desk") == [("repo",)]
    assert morning.verify_notices == []
