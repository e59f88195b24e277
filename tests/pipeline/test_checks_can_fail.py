"""Each check on the core datasets passes on sound data, and fails on the fault that it is for."""

import json
from datetime import date

import pytest

from roundlot.core.calendars import business_days
from roundlot.core.errors import RoundlotError
from roundlot.pipeline.suites import load_suites, run_suite
from roundlot.store.folder import Folder
from roundlot.store.own_files import own_suites
from tests.support.commands import put
from tests.support.models import Models
from tests.support.tiny_market import write_tiny_market

pytestmark = pytest.mark.slow

SUITES = (
    *("panel_reports", "panel_report_days", "panel_quotes", "series", "banks"),
    *("payment_days", "observed_days"),
)
DAYS = business_days("norway", date(2012, 3, 1), date(2012, 3, 21))
BAD_DAY = "'2012-03-14'"

SOUND = {
    "banks": [{"bank": bank, "panel": True, "total_assets": 10**11} for bank in "ABC"],
    "series": [
        {"date": day, "series": name, "value": "1.75"}
        for day in DAYS
        for name in ("NOK_POLICY_RATE", "NIBOR_6M")
    ],
    "panel_reports": [
        {"date": day, "bank": bank, "kind": "traded", "volume": 10**8, "rate": "1.7612"}
        for day in DAYS
        for bank in "ABC"
    ],
    "panel_quotes": [
        {"date": day, "benchmark": "NIBOR", "tenor": "3M", "bank": bank, "rate": "2.31"}
        for day in DAYS
        for bank in "ABC"
    ],
    "payments": [
        {"value_date": day, "payment_id": n, "sender": "A", "receiver": "B", "amount": 7_654_321}
        for day in DAYS
        for n in range(10)
    ],
}

# The check, its severity, and the fault.
FAULTS = [
    (
        "trimmed_quotes_plausible",
        "warning",
        "insert into raw.panel_quotes select * replace (bank || '2' as bank, "
        f"if(bank = 'A', 231, rate) as rate) from raw.panel_quotes where date = {BAD_DAY}",
    ),
    ("report_rates_plausible", "error", "update raw.panel_reports set rate = rate * 100"),
    ("report_rates_in_percent", "error", "update raw.panel_reports set rate = rate / 100"),
    (
        "report_rates_in_percent",
        "error",
        "update raw.series set value = 0.25; update raw.panel_reports set rate = 26",
    ),
    (
        "report_rates_in_percent",
        "error",
        "delete from raw.series; update raw.panel_reports set rate = rate / 100 where bank = 'A'",
    ),
    (
        "report_rates_not_tiny",
        "warning",
        "delete from raw.series; update raw.panel_reports set rate = rate / 100",
    ),
    (
        "report_rates_near_policy_rate",
        "warning",
        "update raw.series set value = 0; update raw.panel_reports set rate = 8",
    ),
    ("policy_rate_not_decimals", "error", "update raw.series set value = value / 100"),
    ("report_volumes_in_units", "error", "update raw.panel_reports set volume = volume / 1e6"),
    ("reporting_banks_known", "error", "delete from raw.banks where bank = 'C'"),
    ("reporting_banks_on_panel", "warning", f"update raw.banks set panel_to = {BAD_DAY}"),
    (
        "reports_on_business_days",
        "warning",
        f"update raw.panel_reports set date = '2012-03-17' where date = {BAD_DAY}",
    ),
    ("no_report_day_missing", "warning", f"delete from raw.panel_reports where date = {BAD_DAY}"),
    ("quote_rates_plausible", "error", "update raw.panel_quotes set rate = rate * 100"),
    (
        "quote_rates_in_percent",
        "error",
        f"update raw.panel_quotes set rate = rate / 100 where date >= {BAD_DAY}",
    ),
    ("quote_rates_like_policy_rate", "warning", "update raw.panel_quotes set rate = rate / 100"),
    ("quoting_banks_known", "warning", "delete from raw.banks where bank = 'C'"),
    ("series_rates_plausible", "error", "update raw.series set value = value * 100"),
    (
        "series_rates_in_percent",
        "error",
        f"update raw.series set value = value / 100 where date = {BAD_DAY}",
    ),
    (
        "series_keep_their_unit",
        "warning",
        f"update raw.series set value = value / 100 where date = {BAD_DAY} and series = 'NIBOR_6M'",
    ),
    (
        "panel_dates_in_order",
        "error",
        "update raw.banks set panel_from = '2013-01-01', panel_to = '2012-01-01'",
    ),
    ("successors_known", "error", "update raw.banks set successor = 'Q' where bank = 'C'"),
    (
        "successors_lead_forward",
        "error",
        "update raw.banks set successor = if(bank = 'A', 'B', 'A') where bank < 'C'",
    ),
    (
        "successors_keep_their_group",
        "error",
        "update raw.banks set \"group\" = bank, successor = if(bank = 'A', 'B', null)",
    ),
    (
        "old_ids_fall_silent",
        "warning",
        f"update raw.banks set successor = 'B', successor_from = {BAD_DAY} where bank = 'A'",
    ),
    ("total_assets_in_units", "warning", "update raw.banks set total_assets = total_assets / 1e6"),
    (
        "payments_on_business_days",
        "warning",
        f"update raw.payments set value_date = '2012-03-14'::date + 3 where value_date = {BAD_DAY}",
    ),
    ("payments_in_market_currency", "warning", "update raw.payments set currency = 'EUR'"),
    (
        "payment_count_usual",
        "warning",
        f"delete from raw.payments where value_date = {BAD_DAY} and payment_id > '2'",
    ),
    (
        "payment_total_usual",
        "warning",
        f"update raw.payments set amount = amount * 100 where value_date = {BAD_DAY}",
    ),
    ("payment_amounts_in_units", "warning", "update raw.payments set amount = amount / 1e6"),
    ("no_payment_day_missing", "warning", f"delete from raw.payments where value_date = {BAD_DAY}"),
]


def suite_of(check):
    [name] = [s.name for s in load_suites() if any(e.name == check for e in s.expectations)]
    return name


def market(fault=None, settings='preset = "nok"'):
    models = Models(settings)
    for dataset, rows in SOUND.items():
        models.given(f"raw.{dataset}", rows)
    if fault:
        models.connection.execute(fault)
        models.connection.execute("create temporary table spoiled as from raw.payments")
        models.given("raw.payments", "from spoiled")
    return models


def test_sound_data_passes_every_check_and_every_check_has_a_fault_here():
    models = market()
    outcomes = [outcome for suite in SUITES for outcome in models.expectations(suite).values()]
    assert [str(outcome) for outcome in outcomes if not outcome.passed] == []
    assert {outcome.name for outcome in outcomes} == {check for check, _, _ in FAULTS}


@pytest.mark.parametrize(("check", "severity", "fault"), FAULTS, ids=[f[0] for f in FAULTS])
def test_a_fault_fails_its_check(check, severity, fault):
    outcome = market(fault).expectations(suite_of(check))[check]
    assert (outcome.passed, outcome.severity) == (False, severity)


@pytest.mark.parametrize(
    ("policy", "rate"), [(0, 0.0225), (0.25, 0.0), (1, 0.01), (0.01, 0.9), (-0.5, -0.0012)]
)
def test_true_rates_near_zero_are_not_taken_for_another_unit(policy, rate):
    models = market(
        f"update raw.series set value = {policy}; update raw.panel_reports set rate = {rate}"
    )
    assert models.expectations("panel_reports")["report_rates_in_percent"].passed


def test_finding_no_loan_at_all_is_a_warning(tmp_path):
    assert not market().expectations("loans_found")["some_overnight_loan_found"].passed
    sound = Models.from_folder(write_tiny_market(tmp_path))
    assert sound.expectations("loans_found")["some_overnight_loan_found"].passed


def test_a_failure_names_the_file_and_the_row():
    models = market(
        f"update raw.panel_reports set volume = 250, source_row = 17 "
        f"where date = {BAD_DAY} and bank = 'B'"
    )
    detail = models.expectations("panel_reports")["report_volumes_in_units"].detail
    assert "given.csv, row 17: B on 2012-03-14, volume 250.00" in detail


def test_warn_only_lets_an_error_through_as_a_warning():
    settings = 'preset = "nok"\nchecks.warn_only = ["reporting_banks_known"]'
    models = market("delete from raw.banks where bank = 'C'", settings)
    outcome = models.expectations("panel_reports")["reporting_banks_known"]
    assert (outcome.passed, outcome.blocks) == (False, False)


def test_expectation_names_are_unique_so_that_warn_only_means_one():
    names = [expectation.name for suite in load_suites() for expectation in suite.expectations]
    assert sorted(names) == sorted(set(names))


def test_a_stewards_suite_takes_the_place_of_the_shipped_one(tmp_path):
    expectation = {
        "meta": {"name": "big_banks"},
        "description": "Too small.",
        "type": "expect_column_values_to_be_between",
        "kwargs": {"column": "total_assets", "min_value": 10**12},
    }
    suite = {"meta": {"asset": "raw.banks"}, "expectations": [expectation]}

    def outcomes():
        put(tmp_path, "expectations/banks.json", json.dumps(suite))
        [own] = [each for each in load_suites(own_suites(Folder(tmp_path))) if each.name == "banks"]
        return list(run_suite(own, market().connection))

    assert [(outcome.name, outcome.blocks) for outcome in outcomes()] == [("big_banks", True)]
    expectation["kwargs"]["column"] = "no_such_column"
    with pytest.raises(RoundlotError, match=r"big_banks of the suite banks cannot run.*no_such"):
        outcomes()
    expectation["kwargs"] = {"column": "total_assets", "max": 1}
    with pytest.raises(RoundlotError, match=r"cannot run: .*max"):
        outcomes()
    expectation["type"] = "expect_a_typo"
    with pytest.raises(RoundlotError, match=r"cannot run: .*expect_a_typo"):
        outcomes()


@pytest.mark.parametrize(
    ("loss", "problem"),
    [
        (
            "delete from raw.panel_reports where bank = 'A'",
            "panel_reports: the files exceed the table by 1 rows",
        ),
        ("update raw.series set value = 1.5", "by 0 rows and by 0.25 in total"),
        (
            "update audit.files set total = total + 0.01 where path like '%ts/tuesday%'",
            "payments: ",
        ),
    ],
)
def test_totals_that_do_not_reconcile_are_found(tmp_path, loss, problem):
    models = Models.from_folder(write_tiny_market(tmp_path))
    assert models.failures("totals_reconcile_from_file_to_table") == []
    models.connection.execute(loss)
    [(found,)] = models.failures("totals_reconcile_from_file_to_table")
    assert problem in found


def test_a_missing_policy_rate_is_shown_beside_the_series_that_are_loaded():
    assert market().failures("policy_rate_is_loaded") == []
    renamed = market("update raw.series set series = 'KEY' where series = 'NOK_POLICY_RATE'")
    assert renamed.failures("policy_rate_is_loaded") == [
        ("There is no series NOK_POLICY_RATE. Loaded: KEY, NIBOR_6M.",)
    ]
