"""Fixings on nights, and windows that follow a series."""

import pytest

from tests.support.explained import Explained

SETTINGS = """
preset = "nok"
[benchmarks.NIGHTS]
source = "nights"
rule = "weighted-mean"
min_confidence = 0
[[benchmarks.NIGHTS.changes]]
from = 2012-03-07
customers = false
[benchmarks.THIN]
source = "nights"
rule = "nowa-2020"
min_confidence = 0
[benchmarks.TERM]
source = "trades"
rule = "window"
tenors = ["3M"]
[[benchmarks.TERM.changes]]
from = 2012-03-06
adjust_by = "OIS_{tenor}"
counterparty_sectors = ["S122"]
"""
FILES = {
    # 365m at 1.8% is rolled for three nights, beside two overnight loans at 1.9%.
    "payments/week.csv": """\
value_date,payment_id,sender,receiver,amount,originator
2012-03-05,1,A,B,365000000,
2012-03-06,2,C,D,365000000,
2012-03-07,3,D,C,365019000,
2012-03-07,4,E,F,730000000,FUND
2012-03-08,5,B,A,365054002.66,
2012-03-08,6,F,E,730038000,
""",
    "trades/trades.csv": """\
trade_date,trade_id,start_date,maturity_date,principal,rate,counterparty_sector
2012-03-05,1,2012-03-07,2012-06-07,40000000,2.0,S122
2012-03-06,2,2012-03-08,2012-06-08,60000000,2.3,S122
2012-03-06,3,2012-03-08,2012-06-08,60000000,9,S11
""",
    "series/rates.csv": """\
date,series,value
2012-01-02,NOK_POLICY_RATE,1.75
2012-03-05,OIS_3M,1.80
2012-03-06,OIS_3M,2.05
""",
}


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    return Explained(tmp_path_factory.mktemp("market"), SETTINGS, FILES)


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        (("NIGHTS", "2012-03-06"), "at that night's balance and rate"),
        (("NIGHTS", "2012-03-06"), "to 2 decimals: 1.85%"),
        (("NIGHTS", "2012-03-06"), "inbox/payments/week.csv, row 6 (repayment 5)"),
        (("NIGHTS", "2012-03-07"), "730,000,000 1.90% for a customer"),
        (("NIGHTS", "2012-03-07"), "customers=false"),
        (("THIN", "2012-03-06"), "Contingency: 2 banks lent"),
        (("TERM", "2012-03-05"), "belongs to the day on which it was struck"),
        (("TERM", "2012-03-06"), "moved by the change in OIS_3M"),
        (("TERM", "2012-03-06"), "40,000,000 2.25% 0.25 0.400000"),
        (("TERM", "2012-03-06"), "2012-03-05 1.80% 2012-03-05 inbox/series/rates.csv, row 3"),
        (("TERM", "2012-03-06"), "9.00% sector not admitted"),
        (("TERM", "2012-03-06"), "deviation of 3.54 bp, and its standard error is 2.55 bp"),
        (("TERM", "2012-03-06"), "reached at 2.25%, 2.25%, 2.30%, 2.30%, 2.30%"),
    ],
)
def test_it_is_explained_and_worked_back_to_the_rate(market, subject, expected):
    fixing = market.fixing(*subject)
    assert expected in fixing["words"]
    assert fixing["arithmetic"]["agrees"]


def test_a_night_that_cannot_be_seen_says_why(market):
    assert "payments of this day or the next" in market.fixing("NIGHTS", "2012-03-08")["no_fixing"]


def test_a_series_that_no_longer_gives_the_adjustments_is_called_out(market):
    assert market.fixing("TERM", "2012-03-06")["adjusted_by"]["agrees"]
    market.connection.execute("begin; update marts.series set value = 2 where date = '2012-03-05'")
    try:
        assert "not those by which" in market.fixing("TERM", "2012-03-06")["words"]
    finally:
        market.connection.execute("rollback")
