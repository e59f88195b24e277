"""Building only the days that a change reaches gives what building all days at once gives."""

import math
from decimal import Decimal

import pytest

from tests.benchmarks.every_rule import LATER_SETTINGS, SETTINGS, TABLES, differences, market
from tests.benchmarks.market import later, policy
from tests.support.models import Models

pytestmark = pytest.mark.slow

DAYS = [later("2021-03-22", n) for n in range(16)]
DAILY = ("trades", "panel_reports", "panel_quotes")
# The others are plain queries of these tables' parents.
BY_DAY = [name for name in TABLES if name == "window_days" or not name.startswith("window_")]
BY_DAY += ["intraday_price_by_month", "int_turn_days"]


def given(models, tables):
    sectors = [
        row | {"counterparty_sector": "S125" if row["lender"] == "B1" else "S122"}
        for row in tables["trades"]
    ]
    for name, rows in (tables | {"trades": sectors}).items():
        models.given(f"raw.{name}", rows)
    return models


def results(models):
    return {name: models.rows(f"from {models.build(name)}") for name in BY_DAY}


def assert_same(found, expected):
    assert {name: differences(found[name], expected[name]) for name in BY_DAY} == {
        name: [] for name in BY_DAY
    }


def day_of(row):
    return row.get("trade_date") or row["date"]


def without(tables, *days):
    return tables | {
        name: [row for row in tables[name] if day_of(row) not in days] for name in DAILY
    }


def test_each_day_built_alone_reads_all_that_it_needs():
    tables = market(seed=1, days=len(DAYS))
    whole = results(given(Models(SETTINGS + LATER_SETTINGS), tables))
    methods = {"normal", "estimated", "contingency", "policy_rate", "widened", "republished"}
    assert {row.method for row in whole["fixings"]} == methods
    assert all(whole.values())
    assert_same(results(given(Models(SETTINGS + LATER_SETTINGS).by_period(1), tables)), whole)


def test_new_late_corrected_and_withdrawn_days_reach_every_figure_that_they_bear_on():
    tables = market(seed=1, days=len(DAYS))
    # The seventh day is the last normal one before a contingency, which carries its loans.
    corrected = without(tables, DAYS[0], DAYS[12]) | {
        "series": policy(("2021-01-04", "0"), (DAYS[7], "0.5"))
    }
    for name in DAILY:
        corrected[name] = [
            row | {"rate": row["rate"] + Decimal("0.07") * (day_of(row) == DAYS[6])}
            for row in corrected[name]
        ]
    kept = Models(SETTINGS + LATER_SETTINGS).by_period(math.inf)
    before = results(given(kept, without(tables, DAYS[6], DAYS[-1])))
    for delivered in (tables, corrected):
        whole = results(given(Models(SETTINGS + LATER_SETTINGS), delivered))
        assert [name for name in BY_DAY if not differences(whole[name], before[name])] == []
        assert_same(results(given(kept, delivered)), whole)
        before = whole


def test_one_more_day_of_a_panel_builds_that_day_alone():
    tables = market(seed=3, days=4)
    earlier = without(tables, DAYS[3]) | {"trades": tables["trades"]}
    models = given(Models(SETTINGS + LATER_SETTINGS).by_period(), earlier)
    for delivered in (earlier, tables):
        models.batches.clear()
        given(models, delivered)
        models.build("fixing_inputs")
        models.build("contributor_influence")
    assert {"int_quote_rule", "fixing_inputs"} <= {name for name, _, _ in models.batches}
    built = {(first, last) for _, first, last in models.batches if first <= last}
    assert built == {(DAYS[3], DAYS[3])}
