"""The direct fit, on simulated markets whose hourly price is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from roundlot.studies.intraday_direct import direct_price
from tests.support.models import Models
from tests.support.studies import studied

PRICE = 0.565


def loans(seed, per_day, days, late_price):
    """The level wanders, some days are rough, and those who deal late tend to repay late."""
    rng = np.random.default_rng(seed)
    day = np.repeat(np.arange(days), rng.poisson(per_day, days))
    dealt = 9 + 8.8 * rng.beta(1.8, 1.4, len(day))
    repaid = 4 + dealt / 3 + rng.uniform(0, 6, len(day))
    noise = rng.standard_t(5, len(day)) * rng.lognormal(0, 0.5, days)[day]
    bp = rng.normal(0, 3, days).cumsum()[day] - PRICE * dealt + late_price * repaid + noise
    start = pd.Timestamp("1990-01-01") + pd.to_timedelta(day, "D")
    return pd.DataFrame(
        {
            "kind": "overnight",
            "start_date": start.date,
            "maturity_date": (start + pd.Timedelta(days=1)).date,
            "started_at": start + pd.to_timedelta((3600 * dealt).round(), "s"),
            "repaid_at": start + pd.to_timedelta((3600 * (24 + repaid)).round(), "s"),
            "rate": bp.round() / 100,
            "lender": "A",
            "principal": 10**8,
            "for_customer": False,
        }
    )


@pytest.fixture(scope="module")
def models():
    return Models()


@pytest.mark.slow
@pytest.mark.parametrize(("per_day", "late_price"), [(3, 0), (5, PRICE), (15, 0)])
def test_it_is_unbiased_and_its_interval_covers(models, per_day, late_price):
    markets, days = 400, 60
    models.given("int_loans", loans(per_day, per_day, markets * days, late_price))
    sums = models.sql("from intermediate.int_intraday_days order by date").df()
    fits = [direct_price(each).start for _, each in sums.groupby(sums.index * markets // len(sums))]
    assert np.mean([fit.estimate for fit in fits]) == approx(PRICE, abs=0.01)
    assert 0.90 <= np.mean([fit.low <= PRICE <= fit.high for fit in fits]) <= 0.98


def test_it_equals_least_squares_with_a_dummy_for_each_day(models):
    given = loans(1, 5, 28, 0.3)
    [found] = studied(models.given("int_loans", given)).rows("from marts.intraday_price")
    midnight = pd.to_datetime(given["start_date"])
    dealt, repaid = ((given[at] - midnight) / pd.Timedelta(hours=1) for at in given.columns[3:5])

    def slopes(*hours):
        design = np.column_stack([*hours, pd.get_dummies(given["start_date"], dtype=float)])
        return np.linalg.lstsq(design, 100 * given["rate"])[0][: len(hours)].tolist()

    assert [found.direct_price_bp, found.repayment_price_bp] == approx(slopes(-dealt, repaid))
    assert [found.duration_price_bp] == approx(slopes(repaid - dealt))
    monthly = models.rows("select direct_price_bp from marts.intraday_price_by_month")
    assert monthly == [(approx(found.direct_price_bp),)]


def test_a_priced_repayment_does_not_pass_into_the_price_where_some_times_are_missing(models):
    given = loans(2, 15, 200, 1)
    given.loc[given.index % 5 < 2, "repaid_at"] = pd.NaT
    [some] = studied(models.given("int_loans", given)).rows("from marts.intraday_price")
    assert PRICE - 0.1 < some.direct_low_bp < PRICE < some.direct_high_bp
    assert "no time of repayment, and are left out" in some.direct_note
    [(monthly,)] = models.rows("select avg(direct_price_bp) from marts.intraday_price_by_month")
    assert monthly == approx(PRICE, abs=0.05)


@pytest.mark.parametrize(("every", "note"), [(10**6, "No deal has"), (4, "Most deals have no")])
def test_a_fit_without_times_of_repayment_says_what_it_assumes(models, every, note):
    given = loans(2, 15, 200, 0)
    given.loc[given.index % every < every - 1, "repaid_at"] = pd.NaT
    [found] = studied(models.given("int_loans", given)).rows("from marts.intraday_price")
    assert found.direct_low_bp < PRICE < found.direct_high_bp < PRICE + 0.1
    assert found.direct_note.startswith(note)
    assert (found.repayment_price_bp is None) == (every > len(given))


def test_a_few_days_give_no_error_and_single_deals_no_price(models):
    given = loans(3, 5, 4, 0)
    [few] = studied(models.given("int_loans", given)).rows("from marts.intraday_price")
    assert few.direct_price_bp is not None and few.direct_low_bp is None
    assert "needs 5 days" in few.direct_note
    models.given("int_loans", given.drop_duplicates("start_date"))
    [single] = studied(models).rows("from marts.intraday_price")
    assert single.direct_price_bp is None and "No day has deals at two" in single.direct_note
