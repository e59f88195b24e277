from datetime import date

import numpy as np
import pytest
import QuantLib as ql

from roundlot.curves.dates import business_days, to_days, year_fraction
from tests.support.quantlib_curves import CALENDARS, DAY_COUNTS

DAYS = np.arange(to_days(date(2023, 1, 1)), to_days(date(2025, 1, 10)))


def quantlib(days):
    return [ql.Date.from_date(day) for day in days.astype("datetime64[D]").tolist()]


def test_quarterly_dates_from_the_last_of_may_keep_to_the_31st():
    start = np.full(4, to_days(date(2023, 5, 31)))
    ends = business_days(("target",)).add_months(start, np.array([3, 6, 9, 12]), False)
    assert ends.astype("datetime64[D]").astype(str).tolist() == [
        "2023-08-31",
        "2023-11-30",
        "2024-02-29",
        "2024-05-31",
    ]


@pytest.mark.parametrize("name", ["fedwire", "norway", "tokyo"])
@pytest.mark.parametrize("end_of_month", [True, False])
def test_months_are_added_as_quantlib_adds_them(name, end_of_month):
    for months in (1, 3, 14):
        expected = [
            CALENDARS[name].advance(day, months, ql.Months, ql.ModifiedFollowing, end_of_month)
            for day in quantlib(DAYS)
        ]
        assert quantlib(business_days((name,)).add_months(DAYS, months, end_of_month)) == expected


@pytest.mark.parametrize("count", [0, 1, 2])
def test_business_days_are_counted_as_quantlib_counts_them(count):
    expected = [CALENDARS["norway"].advance(day, count, ql.Days) for day in quantlib(DAYS)]
    assert quantlib(business_days(("norway",)).shift(DAYS, count)) == expected


@pytest.mark.parametrize("day_count", DAY_COUNTS)
def test_day_counts_agree_with_quantlib(day_count):
    for length in (31, 184, 366):
        periods = zip(quantlib(DAYS), quantlib(DAYS + length), strict=True)
        expected = [DAY_COUNTS[day_count].yearFraction(*period) for period in periods]
        assert year_fraction(DAYS, DAYS + length, day_count) == pytest.approx(expected, abs=1e-14)


def test_an_extra_holiday_is_skipped():
    calendar = business_days(("target",), (date(2024, 3, 5),))
    assert calendar.shift(to_days([date(2024, 3, 4)]), 1) == to_days(date(2024, 3, 6))
