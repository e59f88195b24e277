"""A seeded, simulated market so thin and untidy that every rule meets its special cases."""

import random
from datetime import timedelta
from decimal import Decimal

from tests.benchmarks.market import MILLION, benchmark, deal, later, policy

TABLES = [
    *("fixings", "missing_fixings", "fixing_inputs", "contributor_influence"),
    *("fixing_corroboration", "quote_corroboration", "bank_corroboration"),
    *("window_days", "window_noise", "window_statistics", "window_staleness"),
    *("window_calendar_effects", "intraday_rates", "bank_days"),
]
_WINDOW = 'tenors = ["1W", "1M"]\nlag_days = 2\n'
SETTINGS = "".join(
    [
        'preset = "nok"\n[corroboration]\nlag_days = 2\nmin_deals = 2\n',
        '[window_study]\ntenors = ["1W", "1M"]\nlags = [1, 3]\n',
        'reference_tenor = "1M"\nreference_lag = 3\n',
        benchmark("CUT-REPORTS", "panel_reports", "nowa-2011", 'trim = 0.2\nlenders = "panel"'),
        benchmark("MID-REPORTS", "panel_reports", "weighted-median", "min_contributors = 3"),
        benchmark(
            "EURIBOR",
            "panel_quotes",
            "euribor",
            'quotes = "NIBOR"\nlenders = "panel"\nmin_contributors = 8\nrepublish = true',
        ),
        benchmark("LIBOR", "panel_quotes", "libor", 'quotes = "NIBOR"\ncalendar = "london"'),
        benchmark("WIDE", "panel_quotes", "nibor", 'quotes = "NIBOR"\ntrim = 0.45'),
        benchmark("FEW", "panel_quotes", "nibor", 'quotes = "NIBOR"\nmin_contributors = 7'),
        benchmark("CARRIED", "trades", "nowa-2020"),
        benchmark("MEAN", "trades", "weighted-mean", 'borrowers = ["B1", "B2", "B3"]'),
        benchmark("TRIMMED", "trades", "trimmed-weighted-mean", 'calendar = "london"'),
        benchmark("MEDIAN", "trades", "weighted-median", "min_volume = 300_000_000"),
        benchmark("WIDENED", "trades", "window", f"{_WINDOW}min_volume = 1e9\nmax_lag_days = 7"),
        benchmark("BOTH-SIDES", "trades", "window", f"{_WINDOW}two_sided = true\ndecay = 0.9"),
        benchmark("CUT-WINDOW", "trades", "window", f"{_WINDOW}trim = 0.1\ndecay = 0.5"),
    ]
)
LATER_SETTINGS = "".join(
    [
        benchmark("STARTED", "trades", "window", f'{_WINDOW}dated_by = "start"'),
        benchmark("MOVED", "trades", "window", f"{_WINDOW}counterparty_sectors = ['S122']"),
        '[[benchmarks.MOVED.changes]]\nfrom = 2021-03-25\nadjust_by = "NIBOR_{tenor}"\n',
        '[[benchmarks.MOVED.changes]]\nfrom = 2021-04-08\nadjust_by = "NOK_POLICY_RATE"\n',
        'dated_by = "start"\ntwo_sided = true\n',
    ]
)
"""With keys that the first release did not have."""


def market(seed, days):
    """The rows of each raw table. The days span Easter, and a holiday in London alone."""
    chance = random.Random(seed)
    dates = [later("2021-03-22", n) for n in range(days)]
    banks = [f"B{n}" for n in range(1, 18)]

    def rate():
        return Decimal(chance.randrange(-3, 9)) / 100

    trades, reports, quotes = [], [], []
    for number, day in enumerate(dates):
        # Five thin days in a row come every twelve.
        overnight = chance.randrange(3) if number % 12 > 6 else chance.randrange(4, 16)
        for tenor in ["ON"] * overnight + chance.choices(["1W", "1M", "3M"], k=chance.randrange(6)):
            off = chance.choice([0, 0, 0, 1, 7]) if tenor != "ON" else 0
            trade = deal(day, chance.choice([5, 100, 100, 200, 400]), rate(), tenor, off)
            trade["lender"], trade["borrower"] = chance.sample([*banks[:6], None], 2)
            trade["trade_date"] = later(day, -chance.choice([0, 0, 0, 0, 2]))
            if chance.random() < 0.1:
                trade["start_date"] = day - timedelta(1)
            trade["traded_at"] = f"{trade['trade_date']} {chance.randrange(8, 18):02}:30:00"
            trades.append(trade | {"trade_id": f"T{len(trades)}"})
        for kind in ("traded", "estimate"):
            for bank in chance.sample(banks[:8], chance.randrange(6)):
                volume = chance.choice([20, 50, 100, 100]) * MILLION if kind == "traded" else None
                row = {"date": day, "bank": bank, "kind": kind, "volume": volume, "rate": rate()}
                reports.append(row)
        for tenor in ("1W", "1M"):
            for bank in chance.sample(banks, chance.randrange(18)):
                row = {"date": day, "benchmark": "NIBOR", "tenor": tenor, "bank": bank}
                quotes.append(row | {"rate": rate()})
    left = later(dates[0], 9)
    published = [{"series": "NIBOR_1M", "date": day, "value": rate()} for day in dates[::2]]
    return {
        "trades": trades,
        "panel_reports": reports,
        "panel_quotes": quotes,
        "series": policy(("2021-01-04", "0"), ("2021-04-07", "0.25")) + published,
        "banks": [
            {"bank": bank, "panel": bank != "B2", "panel_to": left if bank == "B3" else None}
            for bank in banks
        ],
    }


def differences(rows, expected):
    """Rows, in order, that are not the same. Floats may differ in their last digits."""

    def same(one, other):
        if isinstance(one, float) and isinstance(other, float):
            return abs(one - other) <= 1e-9 * max(1, abs(other))
        return one == other

    def ordered(table):
        return sorted(
            table, key=lambda row: [str(v) for v in row if not isinstance(v, float)] + [str(row)]
        )

    if len(rows) != len(expected):
        return [f"{len(rows)} rows, not {len(expected)}"]
    pairs = zip(ordered(rows), ordered(expected), strict=True)
    return [(one, other) for one, other in pairs if not all(map(same, one, other))]
