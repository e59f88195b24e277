"""Whole runs on inputs that were made apart from this project, against their known answers."""

import shutil

import pytest

from tests.support.commands import put, query
from tests.support.models import Models
from tests.support.shared_data import shared


@pytest.mark.pipeline
def test_the_reference_market_gives_exactly_its_expected_loans(reference_market):
    terms = "lender, borrower, start_date, maturity_date, principal, interest, rate"
    expected = f"""
        read_csv('{reference_market}/expected_overnight_loans.csv',
            types = {{principal: 'decimal(18,2)', interest: 'decimal(18,2)', rate: 'decimal(9,4)'}})
    """
    found = query(
        reference_market, f"select {terms} from marts.loans where kind = 'overnight' order by all"
    )
    assert len(found) == 2817
    assert found == query(reference_market, f"select {terms} from {expected} order by all")


@pytest.mark.pipeline
def test_its_nowa_is_estimated_on_thirteen_days(reference_market):
    assert query(
        reference_market,
        "select method, count(*) from marts.fixings where benchmark = 'NOWA' "
        "group by all order by all",
    ) == [("estimated", 13), ("normal", 197)]


def test_real_euribor_workbooks_give_the_official_fixings_and_pass_their_checks(tmp_path):
    put(tmp_path, "roundlot.toml", 'preset = "eur"')
    shutil.copytree(shared("as_published/euribor_panel"), tmp_path / "inbox/panel_quotes")
    (tmp_path / "inbox/series").mkdir()
    shutil.copy(shared("as_published/overnight_rates/SHORT_RATES.csv"), tmp_path / "inbox/series")
    models = Models.from_folder(tmp_path)
    official = shared("as_published/ibor_fixings/EUR-EURIBOR-3M.csv")
    assert models.rows(f"""
        select count(*), count(*) filter (where fixings.rate = official.value * 100)
        from marts.fixings
        left join read_csv('{official}', types = {{value: 'decimal(18,10)'}}) as official
            using (date)
        where benchmark = 'EURIBOR' and tenor = '3M'
    """) == [(127, 127)]
    assert models.rows("select series, count(*) from marts.series group by all") == [("NOWA", 837)]
    outcomes = {**models.expectations("panel_quotes"), **models.expectations("series")}
    assert [str(outcome) for outcome in outcomes.values() if not outcome.passed] == []
