"""Precision and recall by kind of loan, beside the published rule's, on simulated markets.

    python -m benchmarks.accuracy [MARKET or FOLDER ...] [--seeds 1 2 3] [--other-habits]

A folder needs a roundlot.toml, an inbox and a true_loans.csv; it is copied, not changed.
The exit status is 1 if a market misses 98% precision, 95% recall or confidence within 2 points.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.accuracy import other_habits
from benchmarks.accuracy.scoring import scores
from roundlot import simulation
from tests.support.models import Models

SHARES = ("share_right", "mean_confidence", "precision", "recall")


def measure(market, seed):
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        if market in simulation.MARKETS:
            simulation.write_market(root, market, seed)
        elif market in other_habits.MARKETS:
            other_habits.write_market(root, market, seed)
        else:
            for source in Path(market).rglob("*"):
                target = root / source.relative_to(market)
                if source.is_file() and "store" not in target.relative_to(root).parts:
                    target.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(source, target)
        models = Models.from_folder(root)
        table = scores(models, root)
        models.connection.close()
        return table


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "markets", nargs="*", default=["norway", "zero-rate", "negative-rate", "busy"]
    )
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--other-habits", action="store_true", help="add the second simulator")
    given = parser.parse_args()
    missed = False
    for market in given.markets + list(other_habits.MARKETS) * given.other_habits:
        seeded = market in simulation.MARKETS or market in other_habits.MARKETS
        if not seeded and not (Path(market) / "true_loans.csv").is_file():
            parser.error(f"{market} is neither a market nor a folder with true_loans.csv")
        for seed in given.seeds if seeded else [None]:
            table = measure(market, seed)
            total = table.loc["all kinds"]
            met = total.precision >= 0.98 and total.recall >= 0.95
            met = met and abs(total.mean_confidence - total.share_right) <= 0.02
            missed |= not met
            label = f"simulated, seed {seed}" if seeded else "simulated"
            print(f"\n{market} ({label}): {'met' if met else 'MISSED'}")
            percent = dict.fromkeys(SHARES, "{:.1%}".format)
            print(table.to_string(formatters=percent, na_rep="", index_names=False), flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
