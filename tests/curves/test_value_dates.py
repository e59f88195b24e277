import pandas as pd
import pytest

from roundlot.curves.value_dates import value_dates
from roundlot.settings import parse_settings

CONVENTIONS = parse_settings('preset = "nok"').currency_conventions


def dates(day, pair, tenor, further=()):
    quotes = pd.DataFrame({"date": [pd.Timestamp(day)], "pair": pair, "tenor": tenor})
    found = value_dates(quotes, further, CONVENTIONS)
    return found[["pair", "spot_date", "maturity_date"]].astype(str).to_numpy().tolist()


@pytest.mark.parametrize(
    ("day", "pair", "tenor", "spot", "maturity"),
    [
        ("2015-01-22", "EURUSD", "3M", "2015-01-26", "2015-04-27"),
        ("2015-05-12", "USDNOK", "1W", "2015-05-15", "2015-05-22"),  # Ascension Day in Oslo
        ("2015-11-24", "USDNOK", "1M", "2015-11-27", "2015-12-28"),  # Thanksgiving
        ("2015-02-25", "EURSEK", "1M", "2015-02-27", "2015-03-31"),  # from month end to month end
    ],
)
def test_both_currencies_settle_on_the_spot_and_maturity_dates(day, pair, tenor, spot, maturity):
    assert dates(day, pair, tenor) == [[pair, spot, maturity]]


def test_a_further_pair_gets_its_own_dates():
    assert [row[:2] for row in dates("2015-05-12", "EURUSD", "3M", ["EURNOK"])] == [
        ["EURNOK", "2015-05-15"],
        ["EURUSD", "2015-05-14"],
    ]


@pytest.mark.parametrize(
    ("pair", "tenor"), [("USDXXX", "3M"), ("EURUSD", "TN"), ("EURUSD", "SPOT")]
)
def test_without_a_calendar_or_a_term_there_are_no_dates(pair, tenor):
    assert dates("2015-01-22", pair, tenor) == []
