"""The odds that a candidate's payments are one loan, against their being unrelated.

They are the number of such loans to be expected, divided by the number of other payments to be
expected in the place of each leg: between those banks, on that day, of exactly that amount.
Features are taken to be independent among loans, so the log-odds are a sum of named parts. Each
feature has a weak prior that the data overrules.

The number of loans comes from the market's habits: who lends to whom, sizes, kinds, tenors, the
distance from that day's and that borrower's price, the hour of each leg, the time between legs, and
the customers named. The number of other payments comes from how busy the two banks are, and how
common that size, roundness and exact amount are.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from roundlot.matching.amounts import Amounts
from roundlot.matching.cores import Cores
from roundlot.matching.habits import Flags, Floats, Gap, Habit, Ints, codes, sums, totals
from roundlot.matching.prices import Prices

# A loan has the same shape whether a fixed rule or a learnt habit found it.
_PRIOR_SHAPES = {
    "one payment back": 0.55,
    "term": 0.2,
    "interest apart": 0.1,
    "compounded": 0.05,
    "paid daily": 0.05,
    **dict.fromkeys(("tranches", "parts", "bundled", "netted"), 0.01),
    **dict.fromkeys(("simple facility", "compounded facility"), 0.005),
}
# For each loan, this much cash is taken to move out and back with no interest.
_CASH_RETURNED = 0.25
# This share of repayments is taken to have no true candidate, as for loans older than the feed.
_ORPHANS = 0.01
# The same interest day after day shows that some loan is rolled over, and little of which one.
_MOST_FOR_A_REPEAT = 3


def _columns(frame: pd.DataFrame) -> dict[str, Any]:
    """As arrays. Text stays as it is held, in which it is far quicker to compare."""
    return {
        str(name): column.to_numpy() if pd.api.types.is_numeric_dtype(column) else column.array
        for name, column in frame.items()
    }


class Odds:
    """Reads the rows of `int_candidate_evidence` and `int_leg_evidence` for one period."""

    def __init__(
        self,
        candidates: pd.DataFrame,
        legs: pd.DataFrame,
        group: Ints,
        ticks: list[float],
        cores: Cores,
    ) -> None:
        of = _columns(candidates)
        kind, shape = of["kind"], of["shape"]
        of |= {"is_term": kind == "term", "is_facility": kind == "facility"}
        of |= {"is_bundled": shape == "bundled", "is_split": shape == "interest apart"}
        of |= {"is_compounded": shape == "compounded", "is_rollover": kind == "rollover"}
        of |= {"lender": codes(of["lender"]), "borrower": codes(of["borrower"])}
        self._of, self._leg = of, _columns(legs)
        self._days = float(of["period_days"][0])
        self._group, self._cores = group, cores
        self._start, self._repayment = (np.flatnonzero(legs["position"] == n) for n in (1, 2))
        self._prices, self._amounts, self._amount_paid, self._pair, *_ = cores.run(
            [
                lambda: Prices(self._leg, of, group, ticks),
                lambda: Amounts(self._leg, of, group),
                lambda: codes(legs["payment"], legs["cents"]),
                lambda: Habit(group, of["lender"], of["borrower"]),
                lambda: self._learn_times(int(of["seed"][0])),
                lambda: self._learn_parties(
                    candidates["start_parties"], candidates["repayment_parties"]
                ),
                self._learn_terms,
            ]
        )

    def _learn_terms(self) -> None:
        group, of = self._group, self._of
        self._shape_prior = np.asarray(of["shape"].map(_PRIOR_SHAPES, na_action=None), np.float64)
        self._shape = Habit(group, of["shape"])
        # Short loans are the more common, and half of the term loans have a standard tenor.
        nights, term = of["business_days"], of["is_term"]
        standard = of["days_off_tenor"][term] == 0
        tenors = Habit(group[term], of["tenor"][term], of["days_off_tenor"][term])
        self._lengths = [(term, tenors, 0.1 / nights[term] + 0.05 * standard)]
        for kind in ("rollover", "netted", "facility"):
            rows = of["kind"] == kind
            self._lengths.append((rows, Habit(group[rows], nights[rows]), 0.4 / nights[rows]))
        self._counts = []
        for shape in ("tranches", "parts", "bundled"):
            rows = of["shape"] == shape
            count = of["payments"][rows]
            self._counts.append((rows, Habit(group[rows], count), 0.5 ** (count - 2)))
        # A long loan could be seen on fewer of the period's days.
        unseen = np.maximum(nights - 1 - of["days_before"], 0)
        self._share_seen = np.maximum(1 - unseen / self._days, 0.1)

    def _learn_times(self, seed: int) -> None:
        leg, of = self._leg, self._of
        second, owner, role = leg["second"], leg["candidate"], leg["role"]
        self._hours = []
        is_interest = role == "interest"
        for legs in (
            leg["is_outward"] & ~is_interest,
            ~leg["is_outward"] & ~is_interest,
            is_interest,
        ):
            timed = np.flatnonzero(legs & ~np.isnan(second))
            self._hours.append((timed, Habit(self._group[owner[timed]], second[timed] // 1800)))
        started, repaid = second[self._start], second[self._repayment]
        self._gaps = [(np.arange(len(started)), Gap(self._group, started, repaid, seed))]
        # Any further payment is compared with the start or the repayment, whichever goes its way.
        anchor = np.where(leg["is_outward"] & ~is_interest, started[owner], repaid[owner])
        further = np.flatnonzero((leg["position"] > 2) & (of["shape"] != "paid daily")[owner])
        is_netted = of["kind"] == "netted"
        sets = codes(of["is_facility"][owner[further]], is_netted[owner[further]], role[further])
        for number in np.unique(sets):
            legs = further[sets == number]
            gap = Gap(self._group[owner[legs]], anchor[legs], second[legs], seed)
            self._gaps.append((owner[legs], gap))

    def _learn_parties(self, started: pd.Series, repaid: pd.Series) -> None:
        """A loan for a customer tends to name it on both legs. Two unrelated payments seldom do."""
        named_out, named_back = (started != "|").to_numpy(), (repaid != "|").to_numpy()
        same = (started == repaid).to_numpy() & named_out
        self._parties = Habit(self._group, named_out, named_back, same)
        self._named = (named_out, named_back, same)
        shares = repaid[named_back].value_counts(normalize=True)
        self._share_same = np.zeros(len(started))
        self._share_same[named_out] = started[named_out].map(shares).fillna(0)

    def evidence(self, probability: Floats) -> dict[str, Floats]:
        """The parts of each candidate's log-odds, if the loans are as `probability` has them."""
        leg, owner = self._leg, self._leg["candidate"]

        def total(owners: Ints, logarithms: Floats) -> Floats:
            return sums(owners, logarithms, len(probability))

        parts = (
            *(self._prices.chances, self._amounts.log_chances, self._other_payments),
            *(self._times_of_day, self._times_between, self._patterns, self._customers),
        )
        (near, exactness), (size, other_sums), others, hours, gaps, patterns, customers = (
            self._cores.run(partial(part, probability) for part in parts)
        )
        others = np.log(others)
        loans = (probability.sum() + 1) / self._days
        loans = np.log(loans * self._pair.share(probability, leg["share_pair"][self._start])) + size
        priced = ~np.isnan(leg["rate"])
        price, exactness = np.log(near) - others[priced], np.log(exactness)
        exactness -= np.maximum(price + exactness - _MOST_FOR_A_REPEAT, 0) * self._prices.repeats
        return {
            "banks_and_size": loans - others[self._start],
            "pattern": np.log(patterns),
            "length": np.log(self._shares(self._lengths, probability) / self._share_seen),
            "price": total(self._prices.owner, price),
            "exactness": total(self._prices.owner, exactness),
            "other_payments": other_sums - total(owner, others * (~priced & (leg["position"] > 1))),
            "time_of_day": total(owner, hours),
            "time_between": gaps,
            "customers": np.log(customers),
            "other_deals": self._other_deals(loans, others - hours),
        }

    def _times_of_day(self, probability: Floats) -> Floats:
        """The log-odds of each leg's half hour."""
        owner, by_chance = self._leg["candidate"], self._leg["share_half_hour"]
        hours = np.zeros(len(owner))
        for legs, habit in self._hours:
            hours[legs] = np.log(habit.ratio(probability[owner[legs]], by_chance[legs]))
        return hours

    def _times_between(self, probability: Floats) -> Floats:
        gaps = [(rows, np.log(gap.ratio(probability[rows]))) for rows, gap in self._gaps]
        return np.sum([sums(rows, each, len(probability)) for rows, each in gaps], axis=0)

    def _other_deals(self, loans: Floats, others: Floats) -> Floats:
        """A payment may be cash moved back, or belong to a loan that has no candidate.

        That is a doubt about the payment, so it weighs alike on every candidate that needs it.
        """
        of, owner, repaid = self._of, self._leg["candidate"], self._amount_paid[self._repayment]
        # An orphan's interest may be any amount that a few times this rate or term would give.
        orphans = _ORPHANS / (5 * np.abs(of["rate"]) * 100 * of["days"] + 10)
        orphans /= np.where(of["is_rollover"], of["days"], 1)
        # Compound interest is no amount that simple interest gives, and few loans have it.
        orphans *= np.where(of["is_compounded"], _PRIOR_SHAPES["compounded"], 1)
        plain = ~of["is_split"] & ~of["is_facility"]
        most = np.full(self._amount_paid.max() + 1, -np.inf)
        np.maximum.at(most, repaid[plain], (loans + np.log(orphans))[plain])
        legs = np.flatnonzero(np.isfinite(most)[self._amount_paid])
        odds = most[self._amount_paid[legs]] - others[legs]
        doubt = sums(owner[legs], np.logaddexp(0, odds), len(loans))
        returned = loans + np.log(_CASH_RETURNED) - others[self._start] - others[self._repayment]
        return -doubt - np.logaddexp(0, returned) * of["is_split"]

    def _patterns(self, probability: Floats) -> Floats:
        of = self._of
        share = self._shape.share(probability, self._shape_prior) * of["stands_for"]
        crosses = (probability[of["to_other_account"]].sum() + 0.5) / (probability.sum() + 10)
        share *= np.where(of["to_other_account"], crosses, 1)
        return share * self._shares(self._counts, probability)

    @staticmethod
    def _shares(habits: list[tuple[Flags, Habit, Floats]], probability: Floats) -> Floats:
        share = np.ones(len(probability))
        for rows, habit, prior in habits:
            share[rows] = habit.share(probability[rows], prior)
        return share

    def _customers(self, probability: Floats) -> Floats:
        def as_seen(named: Flags) -> Floats:
            share = (probability[named].sum() + 0.5) / (probability.sum() + 1)
            return np.where(named, share, 1 - share)

        named_out, named_back, same = self._named
        agree = np.clip(self._share_same, 0.01, 0.99)
        both = np.where(named_out & named_back, np.where(same, agree, 1 - agree), 1)
        return self._parties.ratio(probability, as_seen(named_out) * as_seen(named_back) * both)

    def _other_payments(self, probability: Floats) -> Floats:
        """For each leg, how many payments a day that are no loans have its banks and amount.

        The smooth estimate is raised where the very amount recurs: first in the whole system, then
        between these banks. Each step is the mean of a Poisson rate with an exponential prior.
        """
        leg = self._leg
        in_loans = probability[leg["candidate"]]
        own = totals(leg["payment"], in_loans) * leg["itself"]

        def recurring(count: str, amount: str) -> Floats:
            loans_elsewhere = totals(leg[amount], in_loans) - own
            # Round amounts recur anyway, and false chains of them would explain each other away.
            loans_elsewhere[(leg["position"] > 2) & (leg["round_to"] >= 10_000)] = 0
            return np.maximum(leg[count] - leg["itself"] - loans_elsewhere, 0)

        usual = leg["usual_amount"]
        usual = usual * (1 + recurring("same_amount", "amount")) / (1 + usual) * leg["share_pair"]
        return usual * (1 + recurring("same_pair_amount", "pair_amount")) / (1 + usual) / self._days
