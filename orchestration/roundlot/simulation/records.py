"""What banks, brokers and publishers record of a simulated market."""

import numpy as np
import pandas as pd

from roundlot.simulation.lending import HOUR, NOBODY, loan_sizes
from roundlot.simulation.world import DAYS_BEFORE, TENOR_DAYS, World

UNDERSTATEMENT = 0.15
"""How far one bank quotes below what it pays, in percentage points."""


def banks(world: World) -> pd.DataFrame:
    number = np.arange(world.market.banks)
    listed = pd.DataFrame(
        {
            "bank": world.names,
            "name": [f"Simulated bank {each + 1}" for each in number],
            "panel": np.isin(number, world.panel),
            "domestic": ~np.isin(number % 10, (1, 2, 7)),
            "total_assets": np.ceil(world.size * 6e6).astype(np.int64) * 1_000_000,
        }
    )
    if not world.second_accounts:
        return listed
    listed["group"] = listed["bank"].where(number < world.second_accounts)
    second = listed[: world.second_accounts].assign(
        bank=world.accounts[world.market.banks :],
        name=listed["name"] + ", second account",
        panel=False,
    )
    return pd.concat([listed, second])


def panel_quotes(world: World) -> pd.DataFrame:
    """Each quoting bank names its own cost of borrowing, but for one that names less."""
    grid = np.meshgrid(
        np.arange(world.market.days), np.arange(len(TENOR_DAYS)), world.quoting, indexing="ij"
    )
    day, tenor, bank = (axis.ravel() for axis in grid)
    rate = world.term_rate(day, np.array(list(TENOR_DAYS.values()))[tenor])
    rate += world.credit_spread[bank] + world.random("quotes").normal(0, 0.012, len(day))
    return pd.DataFrame(
        {
            "date": world.dates[day],
            "benchmark": world.market.ibor,
            "tenor": np.array(list(TENOR_DAYS))[tenor],
            "bank": world.names[bank],
            "rate": np.round(rate - UNDERSTATEMENT * (bank == world.low_quoter), 2) + 0.0,
        }
    )


def series(world: World, quotes: pd.DataFrame) -> pd.DataFrame:
    """The policy rate, and the fixings that the quotes give without the highest and the lowest."""
    days = world.market.days
    hundredths = np.round(quotes["rate"].to_numpy() * 100).reshape(days, len(TENOR_DAYS), -1)
    scale = {"NIBOR": 1, "EURIBOR": 10}.get(world.market.ibor, 1000)
    mean = np.sort(hundredths)[..., 1:-1].mean(axis=-1) * scale
    fixings = np.sign(mean) * np.floor(np.abs(mean) + 0.5) / (100 * scale) + 0.0
    policy = pd.DataFrame(
        {
            "date": np.concatenate([world.dates_before, world.dates[:days]]),
            "series": world.settings.market.policy_series,
            "value": np.pad(world.policy[:days], (DAYS_BEFORE, 0), "edge"),
        }
    )
    published = (
        pd.DataFrame(
            {"date": world.dates[:days], "series": f"{world.market.ibor}_{tenor}", "value": values}
        )
        for tenor, values in zip(TENOR_DAYS, fixings.T, strict=True)
    )
    return pd.concat([policy, *published])


def panel_reports(world: World, loans: pd.DataFrame) -> pd.DataFrame:
    """Lending on the banks' own account, and their estimates on days with too little of it."""
    own = loans[
        (loans["kind"] != "term")
        & (loans["customer"] == NOBODY)
        & loans["lender"].isin(world.panel)
    ]
    traded = (
        own.assign(volume=own["principal"] // 100, earned=own["principal"] // 100 * own["rate"])
        .groupby(["day", "lender"], as_index=False)[["volume", "earned"]]
        .sum()
    )
    traded = traded.assign(kind="traded", rate=(traded["earned"] / traded["volume"]).round(4))
    totals = traded.groupby("day")["volume"].agg(["size", "sum"])
    enough = totals.index[(totals["size"] >= 3) & (totals["sum"] >= 250e6)]
    thin = np.setdiff1d(np.arange(world.market.days), enough)
    day, bank = np.repeat(thin, len(world.panel)), np.tile(world.panel, len(thin))
    guess = world.overnight[day] + world.random("estimates").normal(0, 0.015, len(day))
    estimates = pd.DataFrame(
        {"day": day, "lender": bank, "kind": "estimate", "rate": guess.round(2)}
    )
    reports = pd.concat([traded, estimates]).sort_values(["day", "lender", "kind"])
    return pd.DataFrame(
        {
            "date": world.dates[reports["day"].to_numpy()],
            "bank": world.names[reports["lender"].to_numpy()],
            "kind": reports["kind"].to_numpy(),
            "volume": reports["volume"].astype("Int64").array,
            "rate": reports["rate"].to_numpy() + 0.0,
        }
    )


def trades(world: World, loans: pd.DataFrame) -> pd.DataFrame:
    """The loans that went through a broker, and the quoting banks' certificates of deposit."""
    rng = world.random("trades")
    brokered = loans[(loans["kind"] != "rollover") & (rng.random(len(loans)) < 0.7)]
    deals = pd.concat([brokered.assign(instrument="deposit"), certificates(world, rng)])
    deals = deals.sort_values(["day", "dealt"], kind="stable")
    day, end, dealt, lender, borrower = (
        deals[name].to_numpy() for name in ("day", "end", "dealt", "lender", "borrower")
    )
    return pd.DataFrame(
        {
            "trade_date": world.dates[day],
            "trade_id": [f"T{number + 1}" for number in range(len(deals))],
            "traded_at": world.dates[day] + dealt.astype("timedelta64[s]"),
            "maturity_date": world.dates[end],
            "lender": np.where(lender == NOBODY, "", world.names[lender]),
            "borrower": world.names[borrower],
            "principal": deals["principal"].to_numpy() // 100,
            "rate": deals["rate"].to_numpy(),
            "instrument": deals["instrument"].to_numpy(),
        }
    )


def certificates(world: World, rng: np.random.Generator) -> pd.DataFrame:
    """Sold to investors through a securities system, so they leave no trace in the payments."""
    day = np.repeat(np.arange(world.market.days), rng.poisson(6, world.market.days))
    count = len(day)
    issuer = rng.choice(world.quoting, count)
    end = world.maturity(day, rng.choice([1, 3, 6], count, p=[0.35, 0.4, 0.25]))
    rate = world.term_rate(day, world.calendar_days(day, end)) + world.credit_spread[issuer]
    return pd.DataFrame(
        {
            "day": day,
            "end": end,
            "dealt": rng.integers(9 * HOUR, 16 * HOUR, count),
            "lender": NOBODY,
            "borrower": issuer,
            "principal": loan_sizes(world, rng, count, 10),
            "rate": world.on_tick(rate + rng.normal(0, 0.025, count)),
            "instrument": "cd",
        }
    )
