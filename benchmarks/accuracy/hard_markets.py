"""Simulated markets with the habits of real ones, each in another mix. Each uses a preset alone.

- crisis (eur): The habits of simulation/habits.py.
- dollar-crisis (usd): Most rates are in sixteenths or thirty-seconds, with a standard deviation of
  up to 0.6 points within a day.
- dense (eur): 12 banks make 3,500 payments and 80 deals a day, well under the policy rate.
- thin (nok): There are six deals a day to learn from.
- near-zero, negative (usd, eur): Interest is tiny, or goes the other way.
- untimed (gbp): Payments have no time, and their ids no order within a day.
- facilities (nok): Two deals in five are facilities or rollovers.
- no-loans (eur): It has round payments, swaps and cash moved out and back, and no loan.
- payments-alone (gbp): No series and no list of banks is loaded.
"""

import shutil
from dataclasses import replace
from datetime import date

from roundlot import simulation
from roundlot.simulation.habits import Habits, Phase
from roundlot.simulation.markets import Market
from roundlot.simulation.patterns import PATTERNS
from roundlot.simulation.writing import resized, write_shape

TRUE_BANKS = "true_banks.csv"


def _mix(*numbers):
    """Plain, split, rollover, term, tranches, parts, bundled, netted, facility, other account."""
    return dict(zip(PATTERNS, numbers, strict=True))


_CRISIS = simulation.MARKETS["crisis"]
_UNTIMED = Market(
    preset="gbp",
    ibor="GBP_LIBOR",
    first_day=date(2007, 6, 1),
    days=100,
    banks=16,
    payments_per_day=1_400,
    loans_per_day=35,
    policy=((0, 5.5), (0.24, 5.75)),
    median_payment=1e6,
    median_loan=70e6,
    habits=Habits(
        patterns=_mix(52, 6, 4, 8, 9, 8, 4, 3, 2, 4),
        ticks={"0.01": 45, "0.005": 20, "1/32": 20, "1/16": 15},
        phases=(Phase(0.45, 0.06, 0.03), Phase(0.55, 0.6, 0.18), Phase(1, 0.15, 0.1)),
        share_odd_lots=0.25,
        share_other_basis=0.2,
        share_whole_units=0.06,
        arithmetic_of="lender",
        second_accounts=3,
        stress_jump=1.5,
        stress_from=0.7,
        timed=False,
    ),
)

MARKETS = {
    "crisis": _CRISIS,
    "dollar-crisis": Market(
        preset="usd",
        ibor="USD_LIBOR",
        first_day=date(2008, 7, 15),
        days=100,
        banks=50,
        payments_per_day=2_200,
        loans_per_day=60,
        policy=((0, 2.0), (0.6, 1.5), (0.74, 1.0)),
        median_payment=4e5,
        median_loan=80e6,
        habits=Habits(
            patterns=_mix(62, 3, 5, 6, 10, 6, 3, 2, 1, 2),
            ticks={"1/16": 45, "1/32": 20, "1/8": 10, "0.01": 25},
            phases=(
                Phase(0.42, 0.02, 0.07),
                Phase(0.45, 0.7, 0.6),
                Phase(0.6, -0.3, 0.45),
                Phase(0.8, -0.65, 0.15),
            ),
            share_odd_lots=0.5,
            share_other_basis=0.04,
            share_whole_units=0.06,
            second_accounts=3,
            stress_jump=2.5,
            stress_from=0.54,
        ),
    ),
    "dense": Market(
        preset="eur",
        ibor="EURIBOR",
        first_day=date(2011, 7, 1),
        days=70,
        banks=12,
        payments_per_day=3_500,
        loans_per_day=80,
        policy=((0, 1.25), (0.12, 1.5)),
        median_payment=6e5,
        share_round_lots=0.08,
        median_loan=50e6,
        habits=Habits(
            patterns=_mix(55, 4, 4, 9, 5, 4, 8, 4, 2, 5),
            ticks={"0.01": 55, "0.005": 30, "0.001": 15},
            phases=(Phase(0, -0.15, 0.08), Phase(0.5, -0.55, 0.14), Phase(1, -0.5, 0.12)),
            share_odd_lots=0.2,
            share_other_basis=0.15,
            share_whole_units=0.15,
            second_accounts=4,
            stress_jump=1.5,
        ),
    ),
    "thin": Market(
        preset="nok",
        ibor="NIBOR",
        first_day=date(2013, 1, 2),
        days=160,
        banks=18,
        payments_per_day=600,
        loans_per_day=6,
        policy=((0, 1.5),),
        habits=Habits(
            patterns=_mix(46, 7, 8, 10, 5, 5, 4, 5, 5, 5),
            ticks={"0.01": 85, "0.005": 15},
            phases=(Phase(0, 0.02, 0.03),),
            share_odd_lots=0.4,
            share_other_basis=0.25,
            share_whole_units=0.2,
            second_accounts=2,
            stress_jump=1.5,
        ),
    ),
    "near-zero": Market(
        preset="usd",
        ibor="USD_LIBOR",
        first_day=date(2011, 8, 1),
        days=100,
        banks=30,
        payments_per_day=1_600,
        loans_per_day=35,
        policy=((0, 0.125),),
        median_payment=4e5,
        median_loan=120e6,
        habits=Habits(
            patterns=_mix(58, 5, 7, 7, 6, 4, 4, 3, 3, 3),
            ticks={"0.01": 65, "0.005": 20, "0.001": 10, "1/32": 5},
            phases=(Phase(0, -0.03, 0.025),),
            share_odd_lots=0.3,
            share_other_basis=0.07,
            share_whole_units=0.1,
            second_accounts=3,
            stress_jump=1.5,
        ),
    ),
    "negative": Market(
        preset="eur",
        ibor="EURIBOR",
        first_day=date(2019, 6, 3),
        days=100,
        banks=45,
        payments_per_day=1_500,
        loans_per_day=35,
        policy=((0, -0.4), (0.77, -0.5)),
        median_payment=5e5,
        median_loan=60e6,
        habits=Habits(
            patterns=_mix(48, 8, 6, 12, 4, 5, 5, 6, 3, 3),
            ticks={"0.01": 45, "0.005": 30, "0.001": 25},
            phases=(Phase(0, -0.02, 0.035),),
            share_odd_lots=0.3,
            share_other_basis=0.1,
            share_whole_units=0.05,
            arithmetic_of="lender",
            second_accounts=5,
            stress_jump=1.5,
            positive_rates=False,
        ),
    ),
    "untimed": _UNTIMED,
    "facilities": Market(
        preset="nok",
        ibor="NIBOR",
        first_day=date(2009, 9, 1),
        days=100,
        banks=24,
        payments_per_day=1_300,
        loans_per_day=22,
        policy=((0, 1.25), (0.42, 1.5), (0.77, 1.75)),
        median_loan=90e6,
        habits=Habits(
            patterns=_mix(42, 2, 18, 3, 2, 2, 2, 5, 22, 2),
            ticks={"0.01": 80, "0.05": 20},
            phases=(Phase(0, 0, 0.01),),
            share_odd_lots=0.15,
            share_other_basis=0.05,
            share_whole_units=0.05,
            second_accounts=2,
            stress_jump=1.75,
        ),
    ),
    "no-loans": replace(
        _CRISIS,
        days=80,
        banks=20,
        payments_per_day=2_500,
        habits=replace(_CRISIS.habits, patterns={}, stress_jump=0),
    ),
    "payments-alone": replace(
        _UNTIMED, banks=32, habits=replace(_UNTIMED.habits, arithmetic_of="borrower", timed=True)
    ),
}


def write_market(root, market, seed=1, days=None, banks=None, payments_per_day=None):
    shape = resized(MARKETS[market], days, banks, payments_per_day)
    written = write_shape(root, market, shape, seed)
    (root / "roundlot.toml").write_text(f'preset = "{shape.preset}"\n[market]\nsimulated = true\n')
    for dataset in ("panel_reports", "panel_quotes", "trades"):
        shutil.rmtree(root / "inbox" / dataset)
    if market == "payments-alone":
        leave_payments_alone(root)
    return written


def leave_payments_alone(root):
    """Empty the inbox of all else. The list of banks is kept outside it, for the score's groups."""
    for banks in (root / "inbox" / "banks").glob("*.csv"):
        banks.rename(root / TRUE_BANKS)
    for dataset in (root / "inbox").iterdir():
        if dataset.name != "payments":
            shutil.rmtree(dataset)
