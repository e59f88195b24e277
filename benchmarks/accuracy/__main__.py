"""How many of the true loans of simulated markets are found, and how many matches are wrong.

    python -m benchmarks.accuracy [MARKET or FOLDER ...] [--seeds 1 2 3] [--hard] [--other-habits]

A folder needs a roundlot.toml, an inbox, and either true_loans.csv or true_legs.csv.gz and
true_nights.csv.gz; it is copied, not changed. The exit status is 1 if a market misses a target:
those of targets.py or, with true_loans.csv, 98% precision, 95% recall and confidence within
2 points.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.accuracy import hard_markets, other_habits, targets
from benchmarks.accuracy.deal_scoring import deal_scores
from benchmarks.accuracy.flag_scoring import flag_scores
from benchmarks.accuracy.scoring import scores
from benchmarks.accuracy.twins import twin_scores
from roundlot import simulation
from roundlot.simulation.writing import TRUE_LEGS, TRUE_LOANS, TRUE_STRESS
from tests.support.models import Models

SHARES = ("share_right", "mean_confidence", "precision", "recall")
EASY = ["norway", "zero-rate", "negative-rate", "busy"]
WRITERS = {
    market: source.write_market
    for source in (simulation, other_habits, hard_markets)
    for market in source.MARKETS
}


def copy_folder(folder, root):
    for source in folder.rglob("*"):
        target = root / source.relative_to(folder)
        if source.is_file() and "store" not in target.relative_to(root).parts:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)


def judge_loans(models, root):
    table = scores(models, root)
    total = table.loc["all kinds"]
    met = total.precision >= 0.98 and total.recall >= 0.95
    met = met and abs(total.mean_confidence - total.share_right) <= 0.02
    percent = dict.fromkeys(SHARES, "{:.1%}".format)
    return met, table.to_string(formatters=percent, na_rep="", index_names=False)


def judge_deals(models, root):
    alone = not (root / "inbox" / "series").exists()
    found = deal_scores(models, root)
    figures = targets.judge(found, alone)
    if found.deals and found.believed_loans:
        figures += [
            targets.Figure("twins", f"{name} {each.precision:.1%}/{each.recall:.1%}", True)
            for name, each in twin_scores(models).items()
        ]
    if (root / TRUE_STRESS).is_file() and not alone:
        figures += targets.judge_flags(flag_scores(models, root))
    return all(figure.met for figure in figures), "\n".join(targets.lines(figures))


def measure(market, seed, sizes, given):
    """Whether the market meets its targets, and its figures as text."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        if market in WRITERS:
            WRITERS[market](root, market, seed, **sizes)
        else:
            copy_folder(Path(market), root)
        if given.stressed:
            (root / TRUE_STRESS).write_text(f"bank,first_date\n{','.join(given.stressed)}\n")
        if given.payments_alone:
            hard_markets.leave_payments_alone(root)
        models = Models.from_folder(root)
        with models.connection:
            return (judge_deals if (root / TRUE_LEGS).is_file() else judge_loans)(models, root)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("markets", nargs="*", help=f"folders, or of {', '.join(WRITERS)}")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--hard", action="store_true", help="add the markets with habits")
    parser.add_argument("--other-habits", action="store_true", help="add the second simulator")
    parser.add_argument("--payments-alone", action="store_true", help="load no series or banks")
    parser.add_argument(
        "--stressed", nargs=2, metavar=("BANK", "DATE"), help="who is in trouble, and from when"
    )
    for size in ("--days", "--banks", "--payments-per-day"):
        parser.add_argument(size, type=int, help="default: the market's")
    given = parser.parse_args()
    markets = given.markets or EASY * (not given.hard)
    markets += [*hard_markets.MARKETS] * given.hard + [*other_habits.MARKETS] * given.other_habits
    sizes = {name: vars(given)[name] for name in ("days", "banks", "payments_per_day")}
    sizes = {name: size for name, size in sizes.items() if size is not None}
    for market in markets:
        has_truth = any((Path(market) / name).is_file() for name in (TRUE_LOANS, TRUE_LEGS))
        if market not in WRITERS and not has_truth:
            parser.error(f"{market} is no market, and no folder with {TRUE_LOANS} or {TRUE_LEGS}")
        if sizes and (market not in WRITERS or market in other_habits.MARKETS):
            parser.error(f"{market} has one size only")
    missed = False
    for market in markets:
        for seed in given.seeds if market in WRITERS else [None]:
            met, figures = measure(market, seed, sizes, given)
            missed |= not met
            label = "simulated" if seed is None else f"simulated, seed {seed}"
            print(f"\n{market} ({label}): {'met' if met else 'MISSED'}\n{figures}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
