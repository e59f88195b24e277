import math

import pytest
from pytest import approx

import roundlot
from roundlot.core.errors import RoundlotError
from roundlot.settings import parse_settings
from tests.support.models import Models
from tests.support.studies import studied, with_loans

PAPER = (0, -0.378, -0.744, -1.567, -2.206, -2.129, -2.659, -3.818, -4.518)


def of_loans(loans, settings=""):
    rows = [(day, time, "A", 10**at, rate) for at, (day, time, rate) in enumerate(loans[:3])]
    rows += [(day, time, "A", 1, rate) for day, time, rate in loans[3:]]
    return studied(with_loans(Models(f'preset = "nok"\n{settings}'), rows))


def price(models):
    [row] = models.rows("from marts.intraday_price")
    return row


def test_the_papers_coefficients_give_the_papers_price():
    models = of_loans(
        [
            (day, f"{9 + band:02d}:30", round(level + change / 100, 6))
            for day, level in (("2003-03-03", 2.75), ("2003-07-01", 2.0))
            for band, change in enumerate(PAPER)
        ]
    )
    assert round(price(models).hourly_price_bp, 3) == 0.565
    terms = models.rows("select term, estimate from marts.regressions order by term_order")
    assert [term for term, _ in terms] == ["intercept", *(f"band_{h}" for h in range(10, 18))]
    assert [estimate for _, estimate in terms] == approx([2.002, *PAPER[1:]], abs=5e-4)


@pytest.fixture(scope="module")
def two_months():
    return of_loans(
        [
            # The day's plain mean is 2.02, so the bands are +2 and −4.
            ("2012-03-01", "09:00", 2.05),
            ("2012-03-01", "09:59:59", 2.03),
            ("2012-03-01", "12:00", 1.98),
            # +1 and −1, so March has +1.5 and −2.5.
            ("2012-03-02", "09:10", 3.02),
            ("2012-03-02", "12:10", 3.00),
            # April has +4 and −4.
            ("2012-04-02", "09:10", 1.08),
            ("2012-04-02", "12:10", 1.00),
            # These reach neither a band nor the day's mean.
            ("2012-04-02", "08:59:59", 9),
            ("2012-04-02", "18:00", 9),
            ("2012-04-02", None, 9),
        ]
    )


def test_bands_are_set_against_their_day_and_averaged_by_month(two_months):
    rates = two_months.rows("select month(month), hour, deviation_bp from marts.intraday_rates")
    assert rates == [(3, 9, 1.5), (3, 12, -2.5), (4, 9, 4), (4, 12, -4)]


def test_the_price_is_per_hour_between_the_bands_that_have_loans(two_months):
    found = price(two_months)
    # The residuals are ±1.25 and ±0.75, on two degrees of freedom.
    assert (found.hourly_price_bp, found.std_error_bp) == approx((2, math.sqrt(4.25 / 2) / 3))
    assert (found.deals, found.deals_left_out, found.note) == (7, 3, None)
    monthly = two_months.rows("select hourly_price_bp from marts.intraday_price_by_month")
    assert [row[0] for row in monthly] == approx([4 / 3, 8 / 3])
    bands = "select deviation_bp, step_bp, hourly_price_bp from marts.intraday_term_structure"
    assert two_months.rows(bands) == [(2.75, None, None), (-3.25, -6, 2)]


def test_the_regressions_statistics(two_months):
    [fit] = two_months.rows("from marts.regressions where term = 'band_12'")
    assert (fit.observations, fit.r_squared, fit.f_statistic) == approx((4, 36 / 40.25, 72 / 4.25))
    assert fit.durbin_watson == approx((2**2 + 0.5**2 + 2**2) / 4.25)


def test_one_month_gives_a_price_and_no_error():
    found = price(
        of_loans(
            [("2012-03-01", "07:00", 2), ("2012-03-01", "09:00", 2.01)],
            "[intraday]\nstart_hour = 7",
        )
    )
    assert (found.hourly_price_bp, found.std_error_bp) == (approx(-0.5), None)
    assert "error is unknown" in found.note


@pytest.mark.parametrize(
    ("times", "reason"),
    [
        ((None, None), "no times of day"),
        (("00:00", "00:00"), "between start_hour and end_hour"),
        (("10:00", "10:30"), "one hourly band"),
    ],
)
def test_without_usable_times_there_is_a_reason_and_no_price(times, reason):
    found = price(of_loans([("2012-03-01", times[0], 2), ("2012-03-01", times[1], 3)]))
    assert found.hourly_price_bp is None
    assert reason in found.note


def test_bands_that_never_share_a_day_give_no_price_and_not_a_price_of_zero():
    models = of_loans([("2012-03-01", "09:00", 2.1), ("2012-03-02", "15:00", 2.0)])
    assert "On no day" in price(models).note
    for table in ("price", "price_by_month", "term_structure"):
        assert set(models.rows(f"select hourly_price_bp from marts.intraday_{table}")) == {(None,)}


def test_only_unsecured_overnight_trades_count():
    def trade(time, rate, maturity="2012-03-05", start=None, instrument="deposit"):
        return {
            "trade_date": "2012-03-02",
            "traded_at": f"2012-03-02 {time}",
            "start_date": start,
            "maturity_date": maturity,
            "rate": rate,
            "instrument": instrument,
        }

    models = with_loans(Models(), []).given(
        "raw.trades",
        [
            trade("09:00:00", "2.02"),
            trade("11:00:00", "2.00"),
            trade("11:00:00", "9", maturity="2012-03-09"),
            trade("11:00:00", "9", maturity="2012-03-06", start="2012-03-05"),
            trade("11:00:00", "9", instrument="repo"),
        ],
    )
    found = price(studied(models))
    assert (found.source, found.hourly_price_bp, found.deals) == ("trades", approx(1), 2)


def test_a_day_of_one_band_is_refused():
    with pytest.raises(RoundlotError, match="at least two hours"):
        parse_settings('preset = "nok"\n[intraday]\nend_hour = 10')


@pytest.mark.pipeline
def test_the_planted_price_is_found(reference_market):
    with roundlot.connect(reference_market) as warehouse:
        query = "select hourly_price_bp, direct_low_bp, direct_high_bp from marts.intraday_price"
        [(found, low, high)] = warehouse.sql(query).fetchall()
    assert found == approx(0.565, abs=0.1)
    assert 0.45 < low < 0.565 < high < 0.65
