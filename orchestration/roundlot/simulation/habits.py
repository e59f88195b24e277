"""How a market departs from the published rule, as data.

The habits, as the truth names them. The first four lines apply to deals of every pattern.

- outside the band, stressed borrower: A price that the preset's band excludes; a deal of the bank
  in trouble.
- other tick: Each lender favours one of the market's ticks, and sometimes uses another.
- odd lot: Small banks lend multiples of 50,000 or 100,000.
- other basis, whole units: Some banks count 365 days for 360, or round interest to whole units.
- split, rollover, term: As in the other markets.
- tranches, parts: The principal goes out, or comes back, in two to four payments. The last part
  carries the interest.
- bundled: Two to four loans of one day, each at its own rate, come back as one payment.
- netted: For up to ten nights, each at a new rate, only the difference between repayment and new
  loan is paid.
- facility: For up to 15 nights the balance moves in round sums. Simple or compound interest comes
  with the last of it. The rate is constant, or follows the policy rate.
- other account: The repayment comes from, or goes to, a second account in the bank's group.

In the crisis market the other payments use odd lots and second accounts too, so neither gives a
loan away. No deal has zero interest, and none began before the first day. Quotes and certificates
leave out the spread that the crisis adds for each borrower, so corroboration may flag more banks
than the one that quotes low.

The truth has three files, in place of true_loans.csv:

- true_legs.csv.gz, a row per payment of a deal: payment_id, deal, habit (several are joined by +),
  lender, borrower, and settled, which is false if the deal runs past the last day.
- true_nights.csv.gz, a row per settled deal and business day: date, lender, borrower, principal,
  rate, and overnight, which is false for term loans.
- true_stress.csv, a row per bank in trouble: bank, first_date.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Phase(NamedTuple):
    """The price of overnight money at one point of the sample. It is linear between phases."""

    passed: float
    """The share of the sample that has passed."""
    gap: float
    """The market's rate less the policy rate, in percentage points."""
    deviation: float
    """The standard deviation of one day's rates."""


@dataclass(frozen=True)
class Habits:
    patterns: Mapping[str, float]
    """The relative number of deals that settle in each way that `patterns.py` knows."""
    ticks: Mapping[str, float]
    """The relative use of each tick, which is written as a decimal or a fraction of a point."""
    phases: tuple[Phase, ...]
    share_odd_lots: float = 0
    """The share of banks, from the smallest, that lend multiples of 50,000 or 100,000."""
    share_other_basis: float = 0
    share_whole_units: float = 0
    arithmetic_of: Literal["borrower", "lender"] = "borrower"
    """Whose day basis and rounding a deal follows."""
    second_accounts: int = 0
    """So many of the largest banks have another account in their group."""
    stress_jump: float = 0
    """What the bank in trouble pays over the market, in percentage points."""
    stress_from: float = 0.6
    """The share of the sample that has passed when its trouble starts. It lasts to the end."""
    positive_rates: bool = True
    timed: bool = True
