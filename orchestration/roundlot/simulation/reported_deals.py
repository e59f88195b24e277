"""The deals that a simulated market's panel banks have to report, and what becomes of each.

Deals between two panel banks are reported by both, and 2% of those disagree. One report in twenty
is corrected later. For every 100 loans, 2 go unreported, and the reports add 8 that settle
elsewhere, 3 that are cancelled and 2 in another currency. The banks get LEIs, and all other input
stays the same.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from roundlot.simulation.lending import HOUR, NOBODY, loan_sizes
from roundlot.simulation.records import certificates
from roundlot.simulation.world import World

SETTLED_HERE, FOR_A_CUSTOMER, UNREPORTED = "settled here", "for a customer", "unreported"
FLOATING, CERTIFICATE = "floating rate", "certificate"
ELSEWHERE, CANCELLED, FOREIGN = "settled elsewhere", "cancelled", "other currency"


@dataclass(frozen=True)
class Shares:
    """Of the loans that settle here."""

    elsewhere: float = 0.08
    cancelled: float = 0.03
    foreign: float = 0.02
    unreported: float = 0.02
    with_uti: float = 0.6
    revised: float = 0.05
    disputed: float = 0.02


SHARES = Shares()


def reported_deals(world: World, loans: pd.DataFrame) -> pd.DataFrame:
    """One row per deal with a panel bank in it. `fate` says how it is reported and settled."""
    rng = world.random("reported deals")
    floating = (loans["kind"] == "rollover") & loans.get("floating", False)
    fate = np.select(
        [loans["customer"] != NOBODY, floating, rng.random(len(loans)) < SHARES.unreported],
        [FOR_A_CUSTOMER, FLOATING, UNREPORTED],
        SETTLED_HERE,
    )
    unpaid = {ELSEWHERE: SHARES.elsewhere, CANCELLED: SHARES.cancelled, FOREIGN: SHARES.foreign}
    deals = pd.concat(
        [
            loans.assign(fate=fate),
            *(
                _without_payments(world, rng, round(share * len(loans))).assign(fate=name)
                for name, share in unpaid.items()
            ),
            certificates(world, rng).assign(fate=CERTIFICATE, customer=NOBODY),
        ]
    )[["day", "end", "dealt", "lender", "borrower", "principal", "rate", "customer", "fate"]]
    deals = deals[deals["lender"].isin(world.panel) | deals["borrower"].isin(world.panel)]
    deals = deals.sort_values(["day", "dealt"], kind="stable", ignore_index=True)
    told = deals["fate"] != UNREPORTED
    by_lender = told & deals["lender"].isin(world.panel) & (deals["fate"] != FOR_A_CUSTOMER)
    by_borrower = told & deals["borrower"].isin(world.panel)
    two_sided = by_lender & by_borrower & deals["fate"].isin([SETTLED_HERE, ELSEWHERE])
    return deals.assign(
        by_lender=by_lender,
        by_borrower=by_borrower,
        has_uti=rng.random(len(deals)) < SHARES.with_uti,
        disputed=two_sided & (rng.random(len(deals)) < SHARES.disputed),
    )


def _without_payments(world: World, rng: np.random.Generator, count: int) -> pd.DataFrame:
    day = rng.integers(world.market.days, size=count)
    lender, borrower = world.pairs(rng, count, lending=True)
    rate = world.overnight[day] + world.credit_spread[borrower] + rng.normal(0, 0.015, count)
    return pd.DataFrame(
        {
            "day": day,
            "end": day + 1,
            "dealt": rng.integers(9 * HOUR, 17 * HOUR, count),
            "lender": lender,
            "borrower": borrower,
            "principal": loan_sizes(world, rng, count),
            "rate": world.on_tick(rate),
            "customer": NOBODY,
        }
    )


def true_trades(world: World, deals: pd.DataFrame) -> pd.DataFrame:
    lender = deals["lender"].to_numpy()
    return pd.DataFrame(
        {
            "deal": deals.index + 1,
            "fate": deals["fate"],
            "lender": np.where(lender == NOBODY, "", world.names[lender]),
            "borrower": world.names[deals["borrower"].to_numpy()],
            "start_date": world.dates[deals["day"].to_numpy()],
            "maturity_date": world.dates[deals["end"].to_numpy()],
            "principal": [f"{cents // 100}.{cents % 100:02}" for cents in deals["principal"]],
            "rate": deals["rate"],
            **{name: deals[name] for name in ("by_lender", "by_borrower", "disputed")},
        }
    )
