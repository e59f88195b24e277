"""Time the benchmark models on simulated trades, against one plain daily mean of the same trades.

python -m benchmarks.fixings --days 5000 --deals 5000
"""

import argparse
import resource
import tempfile
import time

from tests.support.models import FILES, Models

SETTINGS = """
preset = "nok"
[benchmarks.MEAN]
source = "trades"
rule = "nowa-2020"
[benchmarks.MEDIAN]
source = "trades"
rule = "weighted-median"
[benchmarks.TERM]
source = "trades"
rule = "window"
decay = 0.933
min_volume = 500_000_000
"""

# One deal in fifty is a term deal. There are 100 banks, of which 16 quote, and 30 rates a day.
TRADES = """
select
    today.date as trade_date,
    deal::varchar as trade_id,
    if(deal % 50 > 0, tomorrow.date, today.date + to_months([1, 3, 6][1 + deal // 50 % 3]))::date
        as maturity_date,
    'B' || hash(deal, today.date, 1) % 100 as lender,
    'B' || hash(deal, today.date, 2) % 100 as borrower,
    (1 + hash(deal, today.date, 3) % 200) * 1000000 as principal,
    2 + hash(deal, today.date, 4) % 30 / 100 as rate,
    'deposit' as instrument
from (from settings.business_days where date >= '2004-01-01' order by date limit {days}) as today
inner join settings.business_days as tomorrow on today.day_number + 1 = tomorrow.day_number
cross join range({deals}) as deals (deal)
"""
QUOTES = """
select date, 'NIBOR' as benchmark, tenor, 'B' || bank as bank, 2.1 + bank / 200 as rate
from (select distinct trade_date as date from raw.trades)
cross join range(16) as banks (bank)
cross join unnest(['1M', '3M', '6M']) as tenors (tenor)
"""
MARTS = {
    "Fixings and their inputs": ["fixings", "fixing_inputs", "missing_fixings"],
    "Influence": ["contributor_influence"],
    "Window study": [name for name, path in FILES.items() if path.match("marts/windows/*")],
    "Corroboration": [name for name, path in FILES.items() if path.match("marts/corroboration/*")],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=250)
    parser.add_argument("--deals", type=int, default=1000, help="a day")
    parser.add_argument("--memory", default="2GB")
    given = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        models = Models(f'{SETTINGS}\n[engine]\nmemory_limit = "{given.memory}"')
        models.connection.execute("set temp_directory = ?", [scratch])
        models.given("raw.trades", TRADES.format(days=given.days, deals=given.deals))
        models.given("raw.panel_quotes", QUOTES)
        models.build("int_deals")

        started = time.perf_counter()
        models.rows("""
            select trade_date, sum(principal::double * rate) / sum(principal)
            from raw.trades group by trade_date
        """)
        plain = time.perf_counter() - started
        print(f"{given.days * given.deals:,} simulated trades; a plain daily mean: {plain:.2f} s")
        for step, marts in MARTS.items():
            started = time.perf_counter()
            for mart in marts:
                models.build(mart)
            seconds = time.perf_counter() - started
            print(f"{step:<26}{seconds:7.1f} s {seconds / plain:7.0f} times the plain mean")
        [(inputs,)] = models.rows("select count(*) from marts.fixing_inputs")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"{inputs:,} inputs; peak memory {peak:.1f} GB")


if __name__ == "__main__":
    main()
