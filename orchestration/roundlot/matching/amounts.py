"""The chance of the round sums in a loan: its principal, and how it is cut up or moved."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import gammaln

from roundlot.matching.habits import Floats, Habit, Ints, codes, sums
from roundlot.matching.learnt.conventions import round_to


class Sizes:
    """The share of each exact amount, drawn towards that of amounts as large and as round."""

    def __init__(self, group: Ints, cents: Ints) -> None:
        magnitude, grain = np.floor(np.log(cents) * 2), round_to(cents)
        span = np.exp((magnitude + 1) / 2) - np.exp(magnitude / 2)
        self._amounts = np.maximum(0.9 * span / grain, 1)
        digits = np.floor(np.log10(cents / grain))
        self._magnitude, self._digits = Habit(group, magnitude), Habit(group, digits)
        self._digits_prior = 0.5 ** (digits + 1)
        self._class, self._exact = Habit(group, magnitude, grain), Habit(group, cents)

    def share(self, weight: Floats) -> Floats:
        prior = self._magnitude.share(weight, 1 / 25) * self._digits.share(
            weight, self._digits_prior
        )
        return self._exact.share(weight, self._class.share(weight, prior) / self._amounts)


class Amounts:
    def __init__(self, leg: Mapping[str, NDArray], of: Mapping[str, NDArray], group: Ints) -> None:
        self._count = len(group)
        owner, role, cents = leg["candidate"], leg["role"], leg["cents"]
        is_drawing, is_part = role == "drawing", role == "part"
        is_start, bundled, moved = (
            leg["position"] == 1,
            of["is_bundled"][owner],
            of["is_facility"][owner],
        )

        # Each loan of a bundle has a size of its own, and so has each renewal that changes.
        self._renews = np.flatnonzero(leg["renewed_cents"] > 0)
        self._same = leg["renewed_cents"][self._renews] == leg["night_cents"][self._renews]
        changed = self._renews[~self._same]
        starts = np.flatnonzero(is_start)
        more = np.concatenate([np.flatnonzero(is_drawing & bundled), changed])
        principal = np.where(of["is_bundled"], cents[starts], of["principal_cents"])
        later = np.where(leg["renewed_cents"][more] > 0, leg["renewed_cents"][more], cents[more])
        self._sized, self._renewing = owner[np.concatenate([starts, more])], owner[self._renews]
        self._sizes = Sizes(group[self._sized], np.concatenate([principal, later]))

        moves = np.flatnonzero((is_drawing | is_part) & moved)
        self._moving, self._moves = owner[moves], Sizes(group[owner[moves]], cents[moves])
        draws, pays = (
            np.bincount(owner[moves], each[moves], self._count) for each in (is_drawing, is_part)
        )
        stays = (of["business_days"] - 1 - draws - pays) * of["is_facility"]
        self._nights = np.column_stack([draws, pays, stays])

        pieces = np.flatnonzero((is_drawing | is_part) & ~moved & ~bundled)
        self._cut, whole = owner[pieces], of["principal_cents"][owner[pieces]]
        grain = round_to(cents[pieces])
        coarseness = np.log10(grain / round_to(whole)).round().clip(-3, 1)
        # Fifty is often cut finer than tens, and 137 seldom finer than ones.
        digits = np.minimum(np.floor(np.log10(whole / round_to(whole))), 2)
        self._coarseness = Habit(group[self._cut], coarseness, digits)
        self._digits = Habit(group[self._cut], digits)
        self._fraction = Habit(
            group[self._cut], is_part[pieces], np.ceil(cents[pieces] / whole * 10)
        )
        self._ways = np.maximum(0.9 * whole / 10 / grain, 1)
        # The order of the pieces is no part of what is seen.
        several = np.bincount(self._cut, minlength=self._count)
        several += (
            np.bincount(owner[is_drawing & bundled], minlength=self._count) + of["is_bundled"]
        )
        self._orders = gammaln(several + 1)
        # A sum is often cut into equal pieces, and then only one of them is a choice.
        alike = np.flatnonzero(is_start | is_drawing | is_part)
        repeats = np.zeros(len(owner), bool)
        repeats[alike] = pd.Series(codes(owner[alike], cents[alike])).duplicated()
        self._is_equal = repeats[pieces] | (cents[pieces] * (several[self._cut] + 1) == whole)

    def log_chances(self, probability: Floats) -> tuple[Floats, Floats]:
        """Of the first principal, and of all other sums."""

        def total(owner: Ints, chance: Floats) -> Floats:
            return sums(owner, np.log(chance), self._count)

        sizes = self._sizes.share(probability[self._sized])
        others = self._orders + total(self._sized[self._count :], sizes[self._count :])

        weight = probability[self._renewing]
        same = (weight[self._same].sum() + 1) / (weight.sum() + 3)
        others += total(self._renewing, np.where(self._same, same, 1 - same))

        others += total(self._moving, self._moves.share(probability[self._moving]))
        nights = probability @ self._nights + 1
        others += self._nights @ np.log(nights / nights.sum())

        weight = probability[self._cut]
        equal = (weight[self._is_equal].sum() + 1) / (weight.sum() + 4)
        weight = weight * ~self._is_equal
        coarseness = self._coarseness.share(weight, 0.2 / 3) / self._digits.share(weight, 1 / 3)
        pieces = coarseness * self._fraction.share(weight, 0.05) * 2 / self._ways
        pieces = np.where(self._is_equal, equal, (1 - equal) * pieces)
        return np.log(sizes[: self._count]), others + total(self._cut, pieces)
