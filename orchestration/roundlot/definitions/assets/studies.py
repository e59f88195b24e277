"""The regressions, which read the marts that dbt has built."""

from collections.abc import Iterator
from dataclasses import astuple

from roundlot.definitions.stage import stage
from roundlot.store.database import Warehouse
from roundlot.studies import intraday, reliability
from roundlot.studies.intraday_direct import direct_price
from roundlot.studies.predictive import predictive
from roundlot.studies.regression import Fit
from roundlot.studies.tables import INTRADAY_PRICE, REGRESSIONS, TURN_PREMIA
from roundlot.studies.turns import turn_premia

_LENDING_DAYS = """
select days.bank, days.rate_gap_bp, banks.total_assets, banks.domestic,
    days.reported_volume as bank_lending,
    (sum(days.reported_volume) over (partition by days.date))::double as panel_lending
from marts.reliability_days as days left join marts.banks using (bank)
qualify days.lending = 'both' order by days.bank, days.date
"""
_TURN_DAYS = """
select cells.*, 100 * policy.policy_rate::double as policy_bp
from intermediate.int_turn_days as cells
asof left join intermediate.int_policy_rates as policy on cells.trade_date >= policy.date
"""
_SOURCES = """
select
    source,
    sum(if(hour is null, 0, deals)), sum(if(studied, deals, 0)), sum(if(studied, 0, deals))
from intermediate.int_intraday_bands group by source order by source
"""
_READ = (
    "marts.banks",
    "marts.reliability_days",
    "marts.reliability_by_bank",
    "marts.intraday_rates",
    "intermediate.int_intraday_bands",
    "intermediate.int_intraday_days",
    "marts.funding_spreads",
    "marts.series",
)


def run_regressions(warehouse: Warehouse) -> None:
    """Test inferred rates against reported ones, price an hour of money, and predict series."""
    fits, prices = list(_reliability_fits(warehouse)), []
    rates = warehouse.read("marts.intraday_rates")
    days = warehouse.read("select * from intermediate.int_intraday_days order by all")
    for source, timed, studied, left_out in warehouse.rows(_SOURCES):
        found = intraday.hourly_price(source, rates[rates["source"] == source], timed)
        fits.append(found.fit)
        figures = (found.price_bp, found.std_error_bp, found.first_hour, found.last_hour)
        direct = direct_price(days[days["source"] == source])
        prices.append(
            (
                *(source, *figures, studied, left_out, found.fit.note, *astuple(direct.start)),
                *(*astuple(direct.repayment)[:2], *astuple(direct.duration)[:2]),
                *(direct.days, direct.note),
            )
        )
    if studies := warehouse.settings.predictive:
        fits += predictive(studies, *map(warehouse.read, ("marts.funding_spreads", "marts.series")))
    warehouse.write(INTRADAY_PRICE, prices)
    warehouse.write(REGRESSIONS, (row for fit in fits for row in fit.rows()))


def _reliability_fits(warehouse: Warehouse) -> Iterator[Fit]:
    if panel := warehouse.rows("select bank from marts.reliability_by_bank order by bank"):
        days = warehouse.read(_LENDING_DAYS)
        yield from reliability.rate_bias(days, [bank for (bank,) in panel])
        lending = days[f"{warehouse.settings.reliability.lending}_lending"]
        yield reliability.rate_error_drivers(days.assign(lending=lending))


def measure_turns(warehouse: Warehouse) -> None:
    """Estimate what a deal pays for a term over a month, quarter or year end."""
    rows = (
        (*key, *astuple(premium))
        for key, cells in warehouse.read(_TURN_DAYS).groupby(["source", "tenor"])
        for premium in turn_premia(cells)
    )
    warehouse.write(TURN_PREMIA, list(rows))


STUDIES = stage([REGRESSIONS, INTRADAY_PRICE], _READ, "studies", "Running regressions")(
    run_regressions
)
TURNS = stage(
    [TURN_PREMIA],
    ("intermediate.int_turn_days", "intermediate.int_policy_rates"),
    "studies",
    "Measuring turn premia",
)(measure_turns)
