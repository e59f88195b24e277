"""Deliveries that are wrong, and what a run then says and holds."""

from datetime import date

import pytest

from roundlot.audit.verification import verify
from roundlot.core.errors import RoundlotError
from roundlot.pipeline import timeliness
from roundlot.pipeline.intake import Hold, hold_while_unchanged
from roundlot.pipeline.summary import last_run, summarise
from roundlot.store.database import open_warehouse
from roundlot.store.folder import Folder
from roundlot.store.withdrawal import withdraw
from tests.support.commands import put, query
from tests.support.quick_run import bare_run, fixings_run
from tests.support.tiny_market import (
    MONDAY,
    PAYMENTS_HEADER,
    REPORTS_HEADER,
    SETTINGS,
    reports,
    write_tiny_market,
)

pytestmark = pytest.mark.slow

HOLD = SETTINGS + '[checks]\non_error = "hold-dataset"\n'


def warnings(run):
    return {check.name: check.detail for check in run.checks if not check.passed}


def test_files_that_arrive_together_and_disagree_are_named_and_a_later_correction_is_not(tmp_path):
    root = write_tiny_market(tmp_path)
    for name, rate in (("reports_18.csv", 2.9), ("reports_18-corrected.csv", 1.9)):
        put(root, f"inbox/panel_reports/{name}", REPORTS_HEADER + reports("2012-03-06", 2, 2, rate))
    assert (
        "reports_18.csv counts and inbox/panel_reports/reports_18-corrected.csv gives way, in 1 row"
    ) in warnings(bare_run(root))["files_that_arrive_together_agree"]
    put(root, "inbox/panel_reports/a.csv", REPORTS_HEADER + reports("2012-03-06", 2, 2, 2))
    assert warnings(bare_run(root)) == {}


def test_a_day_sent_again_under_other_ids_is_named_until_one_file_is_withdrawn(tmp_path):
    root = write_tiny_market(tmp_path)
    afternoon = "2012-03-05,3,A,B,100000000\n2012-03-05,4,B,A,7\n2012-03-05,5,B,C,8\n"
    put(root, "inbox/payments/afternoon.csv", PAYMENTS_HEADER + afternoon)
    put(root, "inbox/payments/again.csv", PAYMENTS_HEADER + MONDAY.replace("-05,", "-05,X"))
    assert warnings(bare_run(root))["payments_come_once"].splitlines()[1:] == [
        "  2012-03-05: inbox/payments/again.csv and inbox/payments/monday.csv have 2 payments "
        "with the same banks and amounts"
    ]
    withdraw(Folder(root), "again.csv", "sent twice")
    assert warnings(bare_run(root)) == {}


@pytest.mark.parametrize("size", [3, 9000])
def test_a_day_doubled_inside_one_file_is_named_and_equal_lots_are_not(tmp_path, size):
    def day(number, prefix):
        amounts = [100_000_000] * size + [1000 + n for n in range(size)]
        return "".join(f"2012-03-0{number},{prefix}{n},A,B,{a}\n" for n, a in enumerate(amounts))

    put(tmp_path, "roundlot.toml", SETTINGS)
    put(tmp_path, "inbox/payments/a.csv", PAYMENTS_HEADER + day(5, "") + day(6, "") + day(6, "X"))
    assert warnings(bare_run(tmp_path))["payments_come_once"].splitlines()[1:] == [
        "  2012-03-06: most payments in inbox/payments/a.csv come twice, with the same banks and "
        "amount"
    ]


@pytest.mark.parametrize(
    ("dataset", "text"),
    [
        ("payments", PAYMENTS_HEADER + "{},9,A,B,5\n"),
        ("panel_reports", REPORTS_HEADER + "{},A,100000000,1.8\n"),
        ("panel_quotes", "date,benchmark,tenor,bank,rate\n{},NIBOR,3M,A,2.3\n"),
        ("trades", "trade_date,trade_id,maturity_date,principal,rate\n{},1,2014-01-06,5000000,2\n"),
    ],
)
def test_a_row_dated_after_tomorrow_is_refused(tmp_path, monkeypatch, dataset, text):
    monkeypatch.setattr(timeliness, "market_today", lambda _: date(2012, 3, 6))
    put(tmp_path, "roundlot.toml", SETTINGS)
    put(tmp_path, f"inbox/{dataset}/fine.csv", text.format("2012-03-07"))
    put(tmp_path, f"inbox/{dataset}/typo.csv", text.format("2012-03-08"))
    with pytest.raises(
        RoundlotError, match=r"typo.csv.* after tomorrow.*\n  row 2: 2012-03-08"
    ) as no:
        bare_run(tmp_path)
    assert "fine.csv" not in str(no.value)


def test_a_hold_after_a_late_check_lasts_until_a_file_changes(tmp_path):
    root = write_tiny_market(tmp_path)
    put(root, "roundlot.toml", HOLD)
    bare_run(root)
    with open_warehouse(Folder(root)) as warehouse:
        hold_while_unchanged(warehouse, {"payments": Hold("a_late_check", "It failed.")})
    assert list(bare_run(root).held) == ["payments"]
    put(root, "inbox/series/more.csv", "date,series,value\n2011-01-03,POLICY,2\n")
    assert bare_run(root).held == {}


def test_a_dataset_at_fault_stays_wholly_as_published_and_the_rest_goes_out(tmp_path):
    def nowa():
        return query(tmp_path, "select day(date), rate::double from marts.fixings order by date")

    history = reports("2012-03-05", 1.7, 1.8, 1.9) + reports("2012-03-06", 2, 2, 2)
    put(tmp_path, "roundlot.toml", HOLD)
    put(tmp_path, "inbox/panel_reports/history.csv", REPORTS_HEADER + history)
    put(tmp_path, "inbox/fx_quotes/bad.csv", "date,pair,tenor,rate\n2012-03-05,USDNOK,SPOT,x\n")
    assert list(fixings_run(tmp_path).held) == ["fx_quotes"]
    assert nowa() == [(5, 1.8), (6, 2)]

    (tmp_path / "inbox/fx_quotes/bad.csv").unlink()
    put(
        tmp_path, "inbox/panel_reports/history.csv", REPORTS_HEADER + reports("2012-03-07", 2, 2, 2)
    )
    bad = put(
        tmp_path, "inbox/panel_reports/b.csv", REPORTS_HEADER + reports("2012-03-08", 2, 2, 200)
    )
    put(tmp_path, "inbox/series/policy.csv", "date,series,value\n2012-01-02,POLICY,1.75\n")
    [(dataset, why)] = fixings_run(tmp_path).held.items()
    assert (dataset, nowa()) == ("panel_reports", [(5, 1.8), (6, 2)])
    assert "report_rates_plausible" in why
    assert query(tmp_path, "select count(*) from marts.series") == [(1,)]
    assert verify(Folder(tmp_path), None, fixings_run).problems == []

    bad.unlink()
    assert (fixings_run(tmp_path).held, nowa()) == ({}, [(7, 2)])
    assert (
        "NOWA: 2 dropped, on 2012-03-05, 2012-03-06 why: data (inbox/panel_reports/history.csv)"
    ) in " ".join(summarise(Folder(tmp_path)).split())


def test_a_file_that_was_held_is_new_in_the_run_that_publishes_it(tmp_path):
    put(tmp_path, "roundlot.toml", 'preset = "nok"\nchecks.on_error = "hold-dataset"\n')
    put(tmp_path, "inbox/banks/banks.csv", "bank\nA\n")
    put(tmp_path, "inbox/series/policy.csv", "When,series,value\n2012-01-02,NOK_POLICY_RATE,2\n")
    fixings_run(tmp_path)
    assert "series: all of it, so it is empty" in summarise(Folder(tmp_path))
    with (tmp_path / "roundlot.toml").open("a") as settings:
        settings.write('layouts.mine = { files = "policy.csv", columns = { date = "When" } }\n')
    fixings_run(tmp_path)
    assert last_run(Folder(tmp_path)).new_files == 1
