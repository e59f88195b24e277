import math
import random
import statistics

import pytest

from tests.benchmarks.market import MILLION, benchmark, deal, later, with_loans, with_trades

DAYS = [later("2012-01-02", n) for n in range(500)]
DISPERSION, DAILY_MOVE = 0.06, 0.02
CELL = "min_principal = 25000000 and decay = 1"


@pytest.fixture(scope="module")
def study():
    """3M has four equal deals a day around a random walk. 1M is dearer at quarter ends."""
    rng = random.Random(11)
    trades, level = [], 3.0
    for start in DAYS:
        level += rng.gauss(0, DAILY_MOVE)
        trades += [deal(start, 50, round(rng.gauss(level, DISPERSION), 4), "3M") for _ in range(4)]
        quarter_end = start.month % 3 == 0 and later(start, 3).month != start.month
        trades.append(deal(start, rng.choice([10, 30, 200]), 2.2 if quarter_end else 2, "1M"))
    trades.append(deal(DAYS[0], 500, 1, "3M", instrument="repo"))
    keys = 'tenors = ["1M"]\nlag_days = 5\ndecay = 0.933\nmin_principal = 25_000_000'
    return with_trades(benchmark("TERM", "trades", "window", keys), trades)


def test_noise_falls_with_the_root_of_the_number_of_equal_deals(study):
    rows = study.rows(f"from marts.window_noise where tenor = '3M' and {CELL} order by lag_days")
    assert [row.lag_days for row in rows] == [2, 5, 10, 15, 20]
    for row in rows:
        assert row.median_noise == pytest.approx(1 / math.sqrt(4 * (row.lag_days + 1)))
        assert row.relative_noise == pytest.approx(math.sqrt(11 / (row.lag_days + 1)))


def test_every_cell_has_a_row_and_an_empty_one_has_no_noise(study):
    rows = study.rows("from marts.window_noise")
    assert len(rows) == 3 * 5 * 2 * 2
    assert {(row.median_noise, row.share_empty) for row in rows if row.tenor == "6M"} == {(None, 1)}


def test_the_study_agrees_with_a_benchmark_of_the_same_settings(study):
    cell = study.rows("""
        select date, noise, rate from marts.window_days
        where (tenor, lag_days, min_principal, decay) = ('1M', 5, 25000000, 0.933) and deals > 0
        order by date
    """)
    fixings = study.rows("select date, noise, unrounded_rate from marts.fixings order by date")
    assert cell == [(on, pytest.approx(noise), pytest.approx(rate)) for on, noise, rate in fixings]


def test_statistics_describe_counts_and_sizes(study):
    rows = study.rows(
        f"from marts.window_statistics where lag_days = 10 and tenor = '3M' and {CELL}"
    )
    found = {row.measure: row for row in rows}
    counts = [4 * min(n + 1, 11) for n in range(500)]
    assert found["deals"].mean == pytest.approx(statistics.mean(counts))
    assert found["deals"].std_dev == pytest.approx(statistics.stdev(counts))
    assert (found["principal"].observations, found["principal"].p90) == (2000, 50 * MILLION)


def test_staleness_and_noise_recover_what_was_planted(study):
    rows = study.rows(f"from marts.window_staleness where tenor = '3M' and {CELL}")
    for row in rows:
        days = row.lag_days + 1
        walk = DAILY_MOVE * math.sqrt(sum((n / days) ** 2 for n in range(days)))
        assert row.staleness_bp == pytest.approx(100 * walk, rel=0.2)
        assert row.noise_bp == pytest.approx(100 * DISPERSION / math.sqrt(4 * days), rel=0.1)
    assert [row.lag_days for row in rows if row.is_best_lag] == [2]


def test_deals_struck_at_a_quarter_end_are_found_dearer_where_that_was_planted(study):
    effects = study.rows("""
        select period, round(rate_effect_bp, 6) from marts.window_calendar_effects
        where tenor = '1M' and min_principal = 25000000
    """)
    assert dict(effects) == {"quarter_end": 20, "month_end": 0, "other": 0}


def test_windows_that_cannot_be_seen_yet_do_not_count():
    loans = [deal(start, 50, 2, "1M", kind="term") for start in DAYS[:30]]
    loans += [deal(start, 50, 2, "1M", kind="term", confidence=0.2) for start in DAYS[:30]]
    models = with_loans("", loans, DAYS[0], DAYS[55])
    [row] = models.rows(f"from marts.window_noise where tenor = '1M' and lag_days = 20 and {CELL}")
    assert (row.source, row.share_empty) == ("loans", 0)
    assert row.median_noise == pytest.approx(1 / math.sqrt(21))


def test_a_wider_maturity_window_and_a_second_side_add_the_deals_that_they_should():
    trades = [deal(start, 50, 2, "3M", off) for start in DAYS[:80] for off in (0, -2, 4, 5, -9, 11)]
    rows = with_trades("", trades).rows(
        "from marts.window_variants where tenor = '3M' and min_principal = 25000000"
    )
    a_day = {0: 1, 2: 2, 5: 4, 10: 5}
    assert [(row.two_sided, row.maturity_days) for row in rows] == [
        (both, days) for both in (False, True) for days in a_day
    ]
    for row in rows:
        deals = a_day[row.maturity_days] * (21 if row.two_sided else 11)
        assert row.median_noise == pytest.approx(1 / math.sqrt(deals))
        assert row.relative_noise == pytest.approx(math.sqrt(44 / deals))
        assert row.days == (70 if row.two_sided else 80)
