import pytest

from tests.benchmarks.market import day, deal, policy, with_trades

TODAY = "2021-03-02"
GOOD = [deal(TODAY, 50, rate) for rate in (1.9, 2, 2.05, 2.1, 2.2)]
FAULTS = {
    "trades_mature_after_start": [*GOOD, deal(TODAY, 50, 2, maturity_date=day(TODAY))],
    "trade_principals_positive": [*GOOD, deal(TODAY, -50, 2)],
    "trade_principals_in_units": [deal(TODAY, 0.00005, 2)],
    "trade_rates_plausible": [*GOOD, deal(TODAY, 50, 205)],
    "trade_rates_in_percent": [deal(TODAY, 50, 0.0205)],
    "trade_rates_like_their_day": [*GOOD, deal(TODAY, 50, 0.0205)],
    "trades_start_after_the_deal": [*GOOD, deal(TODAY, 50, 2, trade_date=day("2021-03-03"))],
    "trades_between_two_banks": [*GOOD, deal(TODAY, 50, 2, lender="B")],
    "trades_start_on_business_days": [*GOOD, deal("2021-05-17", 50, 2)],
}


@pytest.fixture(scope="module")
def failing():
    models = with_trades("", GOOD).given("raw.series", policy(("2021-01-01", "2")))

    def run(trades):
        models.given("raw.trades", [{"source_row": n} | each for n, each in enumerate(trades)])
        return {
            name for name, outcome in models.expectations("trades").items() if not outcome.passed
        }

    return run


def test_good_trades_pass(failing):
    assert failing(GOOD) == set()


@pytest.mark.parametrize("name", FAULTS)
def test_each_expectation_fails_on_its_fault(failing, name):
    assert name in failing(FAULTS[name])
