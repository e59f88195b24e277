"""The deals of a market with habits, as the tables that the rest of the simulation reads."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import pandas as pd

from roundlot.simulation.desks import Desks
from roundlot.simulation.habits import Habits
from roundlot.simulation.lending import NOBODY
from roundlot.simulation.patterns import PATTERNS, Balance, Deal, Flow
from roundlot.simulation.world import World

HABIT_SEPARATOR = "+"


class Deals:
    def __init__(self, world: World, habits: Habits) -> None:
        self.world = world
        struck = _strike(Desks(world, habits))
        self._deals = pd.DataFrame(
            [
                (deal.pattern, _habits_of(deal), *_parties(deal), deal.balances[-1].end)
                for deal in struck
            ],
            columns=["pattern", "habit", "lender", "borrower", "dealt", "last_day"],
        ).astype(dict.fromkeys(["lender", "borrower", "dealt", "last_day"], np.int64))
        self._deals["settled"] = self._deals["last_day"] < world.market.days
        flows = self._rows([deal.flows for deal in struck], Flow._fields)
        self._flows = flows[flows["day"] < world.market.days]
        self._balances = self._rows([deal.balances for deal in struck], Balance._fields)

    def __len__(self) -> int:
        return len(self._deals)

    def _rows(
        self, by_deal: Sequence[Sequence[Flow | Balance]], fields: tuple[str, ...]
    ) -> pd.DataFrame:
        rows = [(deal, *row) for deal, each in enumerate(by_deal) for row in each]
        types = {name: float if name == "rate" else np.int64 for name in ("deal", *fields)}
        return pd.DataFrame(rows, columns=list(types)).astype(types).join(self._deals, on="deal")

    def legs(self) -> pd.DataFrame:
        """One row for each payment within the sample."""
        flows = self._flows
        back = flows["to_lender"] > 0
        return flows[["day", "second"]].assign(
            sender=flows["borrowers_account"].where(back, flows["lenders_account"]),
            receiver=flows["lenders_account"].where(back, flows["borrowers_account"]),
            cents=flows["to_lender"].abs(),
            originator=NOBODY,
            beneficiary=NOBODY,
        )

    def agreed_loans(self) -> pd.DataFrame:
        """One row for each rate that was agreed, as banks and brokers would report it."""
        agreed = self._balances.query(f"is_new == 1 and day < {self.world.market.days}")
        kinds = {"term": "term", "rollover": "rollover", "facility": "rollover"}
        kind = [kinds.get(pattern, "overnight") for pattern in agreed["pattern"]]
        return agreed.assign(kind=kind, customer=NOBODY)

    def balances(self) -> pd.DataFrame:
        """One row for each term of a deal. A loan that is rolled has one for each night."""
        within = self._balances[self._balances["day"] < self.world.market.days]
        return within.assign(kind=within["pattern"], customer=NOBODY)

    def true_legs(self, payment_ids: np.ndarray) -> pd.DataFrame:
        flows = self._named(self._flows).assign(payment_id=payment_ids)
        flows["deal"] += 1
        return flows[["payment_id", "deal", "habit", "lender", "borrower", "settled"]]

    def true_nights(self) -> pd.DataFrame:
        owed = self._balances[self._balances["settled"]]
        nights = self._named(owed.loc[owed.index.repeat(owed["end"] - owed["day"])])
        day = nights["day"] + nights.groupby(level=0).cumcount()
        return nights.assign(
            date=self.world.dates[day.to_numpy()],
            principal=nights["principal"] // 100,
            overnight=nights["pattern"] != "term",
        )[["date", "lender", "borrower", "principal", "rate", "overnight"]]

    def _named(self, rows: pd.DataFrame) -> pd.DataFrame:
        names = self.world.names
        return rows.assign(
            lender=names[rows["lender"].to_numpy()], borrower=names[rows["borrower"].to_numpy()]
        )


def _parties(deal: Deal) -> tuple[int, int, int]:
    return deal.terms.lender, deal.terms.borrower, deal.terms.dealt


def _strike(desks: Desks) -> list[Deal]:
    world, rng, mix = desks.world, desks.rng, desks.habits.patterns
    if not mix:
        return []
    per_day = rng.poisson(world.market.loans_per_day * world.activity[: world.market.days])
    days = np.repeat(np.arange(world.market.days), per_day)
    lenders, borrowers = world.pairs(rng, len(days), lending=True)
    patterns = rng.choice(list(mix), len(days), p=np.array(list(mix.values())) / sum(mix.values()))
    deals = []
    for day, lender, borrower, pattern in zip(
        days.tolist(), lenders.tolist(), borrowers.tolist(), patterns.tolist(), strict=True
    ):
        if pattern == "other account" and min(lender, borrower) >= world.second_accounts:
            pattern = "plain"
        deal = Deal(desks, desks.terms(lender, borrower, day), pattern)
        PATTERNS[pattern](deal)
        # A small loan near zero may earn nothing once it is rounded, and is not worth making.
        if sum(flow.to_lender for flow in deal.flows):
            deals.append(deal)
    return deals


def _habits_of(deal: Deal) -> str:
    """Its pattern, and each way in which it departs from the preset's rule."""
    world, terms, first = deal.desks.world, deal.terms, deal.balances[0]
    rule, rate = world.settings.overnight, float(first.rate)
    if deal.pattern == "term":
        start, end = np.array([first.day]), np.array([first.end])
        reference = world.term_rate(start, world.calendar_days(start, end))[0]
        in_band = abs(rate - reference) <= world.settings.term.half_width
    else:
        spread = round(rate - world.policy[first.day], 6)
        in_band = float(rule.floor.spread) <= spread <= float(rule.ceiling.spread)
    departures = {
        deal.pattern: deal.pattern != "plain",
        "outside the band": not in_band,
        "stressed borrower": deal.desks.is_stressed(terms.borrower, terms.day),
        "other tick": any(each.rate % Fraction(rule.rate_tick) for each in deal.balances),
        "odd lot": any(each.principal % (world.lot * 100) for each in deal.balances),
        "other basis": terms.basis != world.basis,
        "whole units": terms.unit != 1,
    }
    return HABIT_SEPARATOR.join(name for name in departures if departures[name]) or "plain"
