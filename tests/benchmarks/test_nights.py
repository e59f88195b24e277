"""Benchmarks on what is outstanding each night, and banks that merge."""

from datetime import date

import pytest

from tests.benchmarks.every_rule import differences
from tests.benchmarks.market import benchmark, deal, fixing, inputs, with_loans
from tests.support.commands import put
from tests.support.models import Models
from tests.support.tiny_market import write_tiny_market


def test_a_rolled_loan_counts_on_each_of_its_nights():
    loans = [
        deal("2012-03-05", 100, "2.00", off=2, kind="rollover"),
        deal("2012-03-06", 300, "1.60", confidence=0.1),
        deal("2012-03-06", 900, "3.00", tenor="1W", kind="term"),
        deal("2012-03-06", 900, "9.00", kind="one_night", confidence=0.1),
        deal("2012-04-16", 100, "1.50"),
    ]
    settings = benchmark("ALL", "nights", "weighted-mean")
    settings += benchmark("NEW", "loans", "weighted-mean", 'kinds = ["overnight", "rollover"]')
    models = with_loans(settings, loans, "2012-01-02", "2012-04-30")
    assert models.rows(
        "select benchmark, date::varchar, rate::double, complete from marts.fixings order by all"
    ) == [
        ("ALL", "2012-03-05", 2, True),
        ("ALL", "2012-03-06", 1.7, True),
        ("ALL", "2012-03-07", 2, True),
        ("ALL", "2012-04-16", 1.5, False),
        ("NEW", "2012-03-05", 2, True),
        ("NEW", "2012-03-06", 1.6, True),
        ("NEW", "2012-04-16", 1.5, False),
    ]
    assert inputs(models, "ALL", "2012-03-06")["L3"].reason == "below the minimum confidence"
    assert fixing(models, "ALL", "2012-03-06").volume == 400_000_000


@pytest.mark.slow
def test_nights_built_by_period_follow_a_loan_that_is_repaid_or_corrected_later():
    settings = benchmark("ALL", "nights", "weighted-mean", "customers = false")
    settings += benchmark("THIN", "nights", "nowa-2020", 'calendar = "london"')
    daily = [deal(f"2012-03-{n}", 400, f"1.{n}", for_customer=n == 28) for n in range(26, 31)]
    rolled = deal("2012-03-27", 900, "2.5", off=7, kind="rollover", start_payment_id="R")

    def results(models, loans, row):
        given = with_loans(settings, loans, "2012-03-26", "2012-04-16", models=models)
        legs = [{"value_date": rolled["start_date"], "payment_id": "R", "source_row": row}]
        for model in ("int_possible_legs", "int_round_sums"):
            given.given(model, [leg | {"file_id": "f"} for leg in legs])
        return [given.rows(f"from marts.{name}") for name in ("fixings", "fixing_inputs")]

    kept = Models(f'preset = "nok"\n{settings}').by_period()
    before = results(kept, daily, 2)
    for row in (2, 3):
        found = results(kept, [*daily, rolled], row)
        assert found != before
        before = found
    whole = results(None, [*daily, rolled], 3)
    assert list(map(differences, found, whole)) == [[], []]
    cited = {(row.date, row.source_row) for row in found[1] if row.kind == "rollover"}
    assert {row for _, row in cited} == {3} and max(cited)[0] == date(2012, 4, 10)


def test_a_merger_leaves_the_loans_before_it(tmp_path):
    write_tiny_market(tmp_path)

    def loans(merged_on):
        banks = f"bank,group,group_from\nA,AB,\nB,AB,{merged_on}\nC,,\n"
        put(tmp_path, "inbox/banks/banks.csv", banks)
        return Models.from_folder(tmp_path).rows(
            "select count(*) from intermediate.int_overnight_loans"
        )

    assert [loans(date(2012, 3, 6)), loans(date(2012, 3, 5))] == [[(1,)], [(0,)]]
