"""How much of a score is lost to twins: payments with the same day, banks and amount.

A loan that takes a twin of its own payment has the right terms, and is still scored as missed.
The published rule must take the earliest twin, and may take a repayment that belongs to another
kind of deal. So no matcher that keeps it can score 100%, and the oracles here show what one could.
"""

import random
from collections import Counter, defaultdict
from typing import NamedTuple

from benchmarks.accuracy.deal_scoring import LEAST_CONFIDENCE

_TWINS = """
select payment_id, concat_ws(' ', value_date, sender, receiver, amount) from raw.payments
order by payment_id
"""
_TRUE = """
select deal, payment_id, group_of(lender) || '>' || group_of(borrower), settled from true_legs
order by deal, payment_id
"""
_CLAIMED = """
select payment_id, claims.lender || '>' || claims.borrower, claims.kind, claims.confidence,
    loans.repayment_id
from claims join marts.loans as loans using (loan_id) order by payment_id
"""


class Score(NamedTuple):
    precision: float
    recall: float


class Truth:
    """`legs` are (deal, payment, direction, settled). `twins` gives equal payments one name."""

    def __init__(self, legs, twins):
        self.twins, self.direction, self.deals, self.settled = twins, {}, defaultdict(list), set()
        for deal, payment, direction, settled in legs:
            self.direction[payment] = direction
            self.deals[deal].append(payment)
            if settled:
                self.settled.add(deal)

    def strict(self, claims):
        """`claims` has the direction of lending that each payment is claimed for."""
        right = sum(self.direction.get(payment) == each for payment, each in claims.items())
        found = sum(all(leg in claims for leg in self.deals[deal]) for deal in self.settled)
        return Score(right / len(claims), found / len(self.settled))

    def as_one(self, claims):
        """With each wrong claim moved to a true twin, if one is unclaimed."""
        unclaimed = defaultdict(list)
        for legs in sorted(self.deals.values(), key=lambda legs: len(set(legs) - claims.keys())):
            for leg in legs:
                if leg not in claims:
                    unclaimed[self.twins[leg], self.direction[leg]].append(leg)
        moved = {}
        for payment, direction in claims.items():
            spare = unclaimed[self.twins[payment], direction]
            is_right = self.direction.get(payment) == direction
            moved[payment if is_right or not spare else spare.pop(0)] = direction
        return self.strict(moved)

    def oracle(self, overnight, knows_twins, seed=1):
        """The score of one who knows every deal's days and amounts, and keeps the overnight loans.

        Those are (payment, direction, repayment). It believes the ones that have a true repayment,
        and then claims each deal whose amounts are still free.
        """
        held = {payment for payment, _, _ in overnight}
        claims = {paid: way for paid, way, back in overnight if self.direction.get(back) == way}
        free, rng = defaultdict(list), random.Random(seed)
        for payment, name in self.twins.items():
            if payment not in held:
                free[name].append(payment)
        repayments = {back for _, _, back in overnight}
        for deal in sorted(self.settled):
            legs = self.deals[deal]
            needs = Counter(self.twins[leg] for leg in legs)
            if repayments & set(legs) or any(len(free[name]) < n for name, n in needs.items()):
                continue
            for leg in legs:
                equal = free[self.twins[leg]]
                true = [each for each in equal if each in self.direction] * knows_twins
                payment = leg if leg in true else rng.choice(true or equal)
                equal.remove(payment)
                claims[payment] = self.direction[leg]
        return self.strict(claims)


def twin_scores(models):
    """By name. `deal_scores` must have been called on the models."""
    truth = Truth(models.rows(_TRUE), dict(models.rows(_TWINS)))
    claimed = models.rows(_CLAIMED)
    believed = {paid: way for paid, way, _, sure, _ in claimed if sure >= LEAST_CONFIDENCE}
    overnight = [(paid, way, back) for paid, way, kind, _, back in claimed if kind == "overnight"]
    return {
        "counted as one": truth.as_one(believed),
        "oracle that guesses the twin": truth.oracle(overnight, knows_twins=False),
        "oracle that knows it": truth.oracle(overnight, knows_twins=True),
    }
