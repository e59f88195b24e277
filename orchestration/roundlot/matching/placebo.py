"""What the placebo shows of the odds, for each family of candidates.

A placebo is a payment whose amount has been moved, so any match that it makes is an accident.
Amounts are moved by a few cents, units or thousands, which cannot be interest. Days are not moved,
because two busy banks exchange the same round sums every day, and a true repayment would match on
the wrong day too.
"""

import numpy as np
import pandas as pd
from scipy.special import expit

from roundlot.matching.habits import Floats, Ints, codes, totals

_CORRECTIONS = np.linspace(-8, 4, 121)
"""The factors that the placebo may put on the odds, as logarithms."""
# Until the placebo shows otherwise, one deal in a thousand is priced off any tick.
_OFF_TICK, _OFF_TICK_WEIGHT = 0.001, 1.0


class Placebo:
    def __init__(self, candidates: pd.DataFrame, key_round_to: Ints, group: Ints) -> None:
        self._group, self._real = group, (candidates["placebo"] == 0).to_numpy()
        self._placebos = float(candidates["placebos"].iloc[0])
        # Accidents on round amounts follow other laws, so they have corrections of their own.
        grain = np.digitize(key_round_to, [100, 100_000])
        self._family = codes(candidates["pattern"], candidates["kind"], grain)
        self._is_learnt = candidates["is_learnt"].to_numpy()
        self._is_plain = (candidates["payments"] == 2).to_numpy()
        self._length = codes(np.digitize(candidates["business_days"], [2, 4, 11, 31]))
        self._off_tick = np.full(self._length.max() + 1, _OFF_TICK)
        self._counted = np.zeros(len(group))
        """For each placebo, the accidents that it stands for in one placebo's worth of payments."""
        self._if_off_tick = np.zeros(len(group))
        self.accidents = np.zeros(len(group))

    def off_tick_deals(self, evidence: dict[str, Floats], probability: Floats) -> Floats:
        """The log-odds lost to deals that come back with about the market's interest, on no tick.

        The home leg of a currency swap is one. It fits a tick by chance, and so do its placebos,
        which tells how many such deals there are for each loan of that length.
        """
        exactness = np.maximum(evidence["exactness"], 0)
        own = np.sum(list(evidence.values()), axis=0)
        if self._placebos and self._counted.any():
            seen = np.bincount(self._length, self._counted * self._if_off_tick)
            chances = np.bincount(self._length, probability * self._is_plain * np.exp(-exactness))
            weight = _OFF_TICK_WEIGHT / self._placebos
            self._off_tick = (seen / self._placebos + _OFF_TICK * weight) / (chances + weight)
        against = own + np.log(self._off_tick[self._length]) - exactness
        self._if_off_tick = expit(against) * self._is_plain
        return -np.logaddexp(0, against) * self._is_plain

    def corrections(self, odds: Floats, weight: Floats, log_free: Floats) -> Floats:
        """For each candidate, the factor on its family's odds that best tells real from placebo.

        If the odds w are right, then for each accident there are w loans among the real matches
        that score alike, and one match in each placebo. A normal prior keeps the logarithm near 0.
        """
        real, family, placebos = self._real, self._family, self._placebos
        best = _best_of_each(self._group, odds)
        self._counted = np.zeros(len(odds))
        self._counted[best] = (weight * np.exp(log_free) * ~real)[best]
        correction = np.zeros(family.max() + 1)
        score = np.log(np.maximum(totals(self._group, odds), 1e-30))
        for number in range(len(correction)) if placebos else ():
            rows = best[family[best] == number]
            levels, level = np.unique(np.round(score[rows].clip(-25, 60), 1), return_inverse=True)
            reals = np.bincount(level, real[rows], len(levels))
            moved = np.bincount(level, weight[rows] * ~real[rows], len(levels))
            loans = np.exp(levels + _CORRECTIONS[:, None])
            fit = reals * np.log1p(loans) - (reals + moved) * np.log(1 + loans + placebos)
            correction[number] = _CORRECTIONS[np.argmax(fit.sum(axis=1) - _CORRECTIONS**2 / 2)]
        # Of the learnt candidates only the likely become loans, so only such placebos count.
        listed = ~self._is_learnt | (score + correction[family] > 0)
        self.accidents = self._counted * listed / (placebos or 1)
        return correction[family]


def _best_of_each(group: Ints, odds: Floats) -> Ints:
    """The first row of each group that has its highest odds."""
    highest, best = np.zeros(group.max() + 1), np.full(group.max() + 1, len(group))
    np.maximum.at(highest, group, odds)
    rows = np.flatnonzero(~(odds < highest[group]))
    np.minimum.at(best, group[rows], rows)
    return best
