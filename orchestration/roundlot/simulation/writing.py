"""Writes a simulated market into a warehouse folder.

Payments are made and written a day at a time, so only the loans are held in memory.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from roundlot.core.errors import RoundlotError
from roundlot.simulation import records
from roundlot.simulation.deals import Deals
from roundlot.simulation.habits import Habits
from roundlot.simulation.lending import HOURLY_PRICE, NOBODY, plant_loans, settle
from roundlot.simulation.markets import MARKETS, Market
from roundlot.simulation.reported_deals import reported_deals, true_trades
from roundlot.simulation.settlement import Settlement, decimals
from roundlot.simulation.trade_reports import lei_of, write_reports
from roundlot.simulation.world import STRESS_JUMP, World

NOTE = "SIMULATED.txt"
TRUE_LOANS, TRUE_LEGS, TRUE_NIGHTS = "true_loans.csv", "true_legs.csv.gz", "true_nights.csv.gz"
TRUE_STRESS, TRUE_TRADES = "true_stress.csv", "true_trades.csv"
_CSV_LIMIT = 1_000_000

_SETTINGS = """\
# A simulated market: no bank, payment or rate in this folder is real.
preset = "{preset}"

[market]
simulated = true

[benchmarks.TERM]
source = "trades"
rule = "window"
tenors = ["1M", "3M", "6M"]
lag_days = 10
maturity_days = 5
min_principal = 25_000_000
"""


@dataclass(frozen=True)
class Written:
    """What a simulation holds, and what a good analysis should find in it."""

    payments: int
    loans: int
    days: int
    banks: int
    stressed_bank: str
    low_quoting_bank: str


def write_market(
    root: Path,
    market: str = "norway",
    seed: int = 1,
    days: int | None = None,
    banks: int | None = None,
    payments_per_day: int | None = None,
    daily_files: bool = False,
    trade_reports: bool = False,
) -> Written:
    """Write settings, inbox files and the true loans. The same arguments give the same files.

    Payments come in a file a month, or a day: as CSV, or as Parquet if there are over a million.
    With `trade_reports`, the trades are the panel banks' auth.013 reports, and not a broker's list.
    """
    if market not in MARKETS:
        raise RoundlotError(f'Unknown market "{market}". Choose from {", ".join(MARKETS)}.')
    shape = resized(MARKETS[market], days, banks, payments_per_day)
    return write_shape(root, market, shape, seed, daily_files, trade_reports)


def write_shape(
    root: Path,
    name: str,
    shape: Market,
    seed: int,
    daily_files: bool = False,
    trade_reports: bool = False,
) -> Written:
    """As `write_market`, for a market that need not be one of `MARKETS`."""
    if seed < 0:
        raise RoundlotError("The seed must be 0 or more.")
    _refuse_to_overwrite(root)
    world = World(shape, seed)
    deals = Deals(world, shape.habits) if shape.habits else None
    if deals is None:
        loans = plant_loans(world)
        interest, legs = settle(world, loans)
    else:
        loans, legs = deals.agreed_loans(), deals.legs()

    # The labels come first, so that even a folder left half written says what it is.
    root.mkdir(parents=True, exist_ok=True)
    note = (
        _note(world, name)
        + f"- {TRUE_TRADES} lists the deals behind the reports.\n" * trade_reports
    )
    (root / NOTE).write_text(note, encoding="utf-8")
    (root / "roundlot.toml").write_text(_SETTINGS.format(preset=shape.preset), encoding="utf-8")
    settlement = Settlement(world, legs)
    large = shape.days * shape.payments_per_day > _CSV_LIMIT
    settlement.write(root / "inbox" / "payments", as_parquet=large, daily_files=daily_files)
    quotes = records.panel_quotes(world)
    tables = {
        "banks": records.banks(world),
        "series": records.series(world, quotes),
        "panel_reports": records.panel_reports(world, loans),
        "panel_quotes": quotes,
        "trades": records.trades(world, loans),
    }
    if trade_reports:
        del tables["trades"]
        tables["banks"]["lei"] = tables["banks"]["bank"].map(lei_of)
        reported = reported_deals(world, loans if deals is None else deals.balances())
        write_reports(world, reported, root / "inbox" / "trades")
        true_trades(world, reported).to_csv(root / TRUE_TRADES, index=False)
    for dataset, frame in tables.items():
        (root / "inbox" / dataset).mkdir(exist_ok=True)
        frame.to_csv(root / "inbox" / dataset / f"{dataset}.csv", index=False)
    if deals is None:
        loans, legs = loans.assign(interest=interest), legs.assign(id=settlement.leg_ids)
        _true_loans(world, loans, legs).to_csv(root / TRUE_LOANS, index=False)
    else:
        # The time of writing would otherwise go into the file.
        packing = {"method": "gzip", "mtime": 0}
        deals.true_legs(settlement.leg_ids).to_csv(
            root / TRUE_LEGS, index=False, compression=packing
        )
        deals.true_nights().to_csv(root / TRUE_NIGHTS, index=False, compression=packing)
        _true_stress(world).to_csv(root / TRUE_STRESS, index=False)
    return Written(
        payments=settlement.payments,
        loans=len(loans if deals is None else deals),
        days=shape.days,
        banks=shape.banks,
        stressed_bank=str(world.names[world.stressed_bank]),
        low_quoting_bank=str(world.names[world.low_quoter]),
    )


def resized(usual: Market, days: int | None, banks: int | None, payments: int | None) -> Market:
    market = replace(
        usual,
        days=usual.days if days is None else days,
        banks=usual.banks if banks is None else banks,
        payments_per_day=usual.payments_per_day if payments is None else payments,
    )
    for what, value, least, most in (
        ("days", market.days, 2, 10_000),
        ("banks", market.banks, 7, 5_000),
        ("payments a day", market.payments_per_day, 100, 5_000_000),
    ):
        if not least <= value <= most:
            raise RoundlotError(f"A simulation takes {least} to {most:,} {what}, not {value:,}.")
    # Lending grows more slowly than the number of payments.
    growth = (market.payments_per_day / usual.payments_per_day) ** 0.7
    return replace(market, loans_per_day=usual.loans_per_day * growth)


def _refuse_to_overwrite(root: Path) -> None:
    truth = (TRUE_LOANS, TRUE_LEGS, TRUE_NIGHTS, TRUE_STRESS, TRUE_TRADES)
    named = (root / name for name in ("roundlot.toml", *truth, NOTE, "warehouse.duckdb"))
    inbox = (path for path in (root / "inbox").rglob("*") if not path.is_dir())
    found = next((path for path in (*named, root / "store") if path.exists()), next(inbox, None))
    if found:
        raise RoundlotError(
            f"{root} already holds {found.relative_to(root)}, and simulated data must neither "
            "replace your files nor mix with them. Name a new folder with --dir."
        )


def _true_loans(world: World, loans: pd.DataFrame, legs: pd.DataFrame) -> pd.DataFrame:
    def ids(role: str) -> pd.Series:
        return legs[legs["role"] == role].set_index("loan")["id"].astype("Int64")

    return pd.DataFrame(
        {
            "kind": loans["kind"],
            "lender": world.names[loans["lender"].to_numpy()],
            "borrower": world.names[loans["borrower"].to_numpy()],
            "start_date": world.dates[loans["day"].to_numpy()],
            "maturity_date": world.dates[loans["end"].to_numpy()],
            "principal": decimals(loans["principal"].to_numpy(np.int64)).to_pylist(),
            "interest": decimals(loans["interest"].to_numpy(np.int64)).to_pylist(),
            "rate": loans["rate"],
            "own_account": loans["customer"] == NOBODY,
            "start_payment_id": ids("start"),
            "repayment_id": ids("repayment"),
        }
    )


def _true_stress(world: World) -> pd.DataFrame:
    first_days = world.dates[world.stress[:1]]
    return pd.DataFrame({"bank": world.names[world.stressed_bank], "first_date": first_days})


def _note(world: World, market: str) -> str:
    habits = world.market.habits
    return f"""\
Everything in this folder is simulated. No bank, payment, quote or rate is real.
Market "{market}", seed {world.seed}.

{_planted_with_habits(world, habits) if habits else _planted(world)}"""


def _planted_with_habits(world: World, habits: Habits) -> str:
    names = world.names
    trouble = "".join(
        f"- From {date}, {names[world.stressed_bank]} pays {habits.stress_jump:g} points over "
        f"the market, as {TRUE_STRESS} says.\n"
        for date in world.dates[world.stress[:1]]
    )
    return f"""\
{TRUE_LEGS} lists each payment of the deals that were planted, with the deal's habits.
{TRUE_NIGHTS} lists each night's balance and rate, for the deals that end by the last day.
Roundlot never reads them.

Also planted:
- Overnight rates fall by {HOURLY_PRICE * 100:g} bp an hour.
- {names[world.low_quoter]} quotes {records.UNDERSTATEMENT * 100:g} bp under the market.
{trouble}"""


def _planted(world: World) -> str:
    names, stress = world.names, world.dates[world.stress]
    return f"""\
true_loans.csv lists the loans that were planted. Roundlot never reads it.
A loan without a repayment_id matures after the last day.

Also planted:
- Overnight rates fall by {HOURLY_PRICE * 100:g} bp an hour.
- {names[1]} and {names[2]} lend for customers too, and leave that out of their reports.
- {names[world.low_quoter]} quotes {records.UNDERSTATEMENT * 100:g} bp under its cost of borrowing.
- From {stress[0]} to {stress[-1]}, {names[world.stressed_bank]} pays \
{STRESS_JUMP * 100:g} bp more, and all its lenders but one leave.
"""
