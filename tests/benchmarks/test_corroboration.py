import random

import pytest

from tests.benchmarks.market import benchmark, deal, later, quotes, with_trades

DAYS = [later("2012-01-02", n) for n in range(250)]
# What each bank pays over the market, and how far its quotes lie from that.
PREMIUMS = [0, 0.02, -0.03, 0.25, 0.05, 0.01, 0]
LOWBALLER, DEAR_BUT_HONEST, FOR_A_WHILE, NEVER_BORROWS = "B01", "B03", "B04", "B06"


@pytest.fixture(scope="module")
def panel():
    rng = random.Random(3)
    trades, submitted, level = [], [], 2.0
    for n, today in enumerate(DAYS):
        level += rng.gauss(0, 0.01) - (0.5 if n == 60 else 0)
        rates = [level + premium + rng.gauss(0, 0.01) for premium in PREMIUMS]
        rates[1] -= 0.15
        rates[4] -= 0.15 if 150 <= n < 190 else 0
        submitted += quotes("NIBOR", today, [round(rate, 2) for rate in rates])
        for bank in rng.sample(range(6), 4):
            rate = round(rng.gauss(level + PREMIUMS[bank], 0.04), 2)
            trades.append(
                deal(today, rng.choice([25, 50, 200]), rate, "3M", borrower=f"B{bank:02}")
            )
    submitted += quotes("EURIBOR", DAYS[0], [0.5])
    models = with_trades(benchmark("EURIBOR", "panel_quotes", "euribor"), trades)
    return models.given("raw.panel_quotes", submitted)


def test_the_bank_that_quotes_15_bp_under_its_borrowing_is_flagged_and_no_other(panel):
    [flagged] = panel.rows("from marts.bank_corroboration where flagged")
    assert (flagged.bank, flagged.gap_bp) == (LOWBALLER, pytest.approx(-15, abs=1.5))
    outcome = panel.expectations("bank_corroboration")["quotes_agree_with_borrowing"]
    assert f"{LOWBALLER} quotes NIBOR 3M" in outcome.detail and "under" in outcome.detail


def test_honest_banks_have_no_flagged_day_even_when_the_market_jumps(panel):
    flagged = panel.rows("select distinct bank from marts.quote_corroboration where flagged")
    assert sorted(flagged) == [(LOWBALLER,), (FOR_A_WHILE,)]


def test_an_episode_shows_on_its_days(panel):
    days = panel.rows(f"from marts.quote_corroboration where flagged and bank = '{FOR_A_WHILE}'")
    assert set(DAYS[160:180]) <= {row.date for row in days} <= set(DAYS[140:200])


def test_a_bank_that_never_borrows_is_untested(panel):
    [row] = panel.rows(f"from marts.bank_corroboration where bank = '{NEVER_BORROWS}'")
    assert (row.tested, row.flagged, row.gap_bp) == (False, False, None)


def test_a_foreign_benchmark_is_not_set_beside_the_markets_deals(panel):
    assert panel.rows("select distinct benchmark from marts.bank_corroboration") == [("NIBOR",)]


def test_a_published_fixing_is_set_beside_the_two_sided_rate():
    trades = [deal(DAYS[n], 50, 2 + n % 2 / 50, "3M") for n in range(40)]
    published = [
        {"series": "NIBOR_3M", "date": DAYS[n], "value": 2.01 if n < 20 else 1.81}
        for n in range(40)
    ]
    models = with_trades("[corroboration]\nlag_days = 2", trades).given("raw.series", published)
    found = {row.date: row for row in models.rows("from marts.fixing_corroboration")}
    honest, low = found[DAYS[10]], found[DAYS[30]]
    assert (honest.transaction_rate, honest.deals) == (pytest.approx(2.008), 5)
    assert (honest.gap_bp, honest.flagged) == (pytest.approx(0.2), False)
    assert (low.gap_bp, low.flagged, low.complete) == (pytest.approx(-19.8), True, True)
    assert not found[DAYS[38]].complete
