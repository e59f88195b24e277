"""Times Roundlot beside what analysts write today, on the same simulated TARGET2 payments.

    python -m benchmarks.payments [--sizes 250000 2000000 21000000 210000000] [--dir FOLDER]

A size is spread over 61 days, or over more where a day would be busier than TARGET2's. Above
50 million payments the peers would take hours, and Roundlot runs alone. Each contestant has a
process of its own, so that its peak memory is its own. One that takes under 10 s counts with
the best of three tries. Whole runs include starting Python.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

from benchmarks.payments.processes import MAXRSS_PER_GB, alone
from benchmarks.warming import warm_up

DAYS, BUSIEST_DAY, MOST_FOR_PEERS = 61, 344_000, 50_000_000
QUICK_SECONDS = 10
CONTESTANTS = {
    "one_scan": "One scan of the Parquet",
    "plain_overnight": "Plain join, overnight",
    "plain_term": "Plain join, term",
    "filtered_joins": "Both, small payments dropped",
    "pandas_overnight": "pandas merge, overnight",
    "roundlot_candidates": "Roundlot, overnight and term",
}


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


def report(label, cost, note=""):
    print(f"  {label:32}{cost.seconds:9.2f} s{cost.gigabytes:7.2f} GB  {note}", flush=True)
    return cost


def whole_run(label, root):
    with TemporaryFile("w+") as said:
        started = time.perf_counter()
        command = [sys.executable, "-m", "roundlot", "run", "--dir", root]
        process = subprocess.Popen(command, stdout=said, stderr=said)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode:
            said.seek(0)
            sys.exit(f"{label} failed:\n{said.read()}")
    cost = Cost(time.perf_counter() - started, usage.ru_maxrss / MAXRSS_PER_GB)
    return report(label, cost, f"{usage.ru_utime + usage.ru_stime:.0f} s of CPU")


def without_learning(root):
    with TemporaryDirectory(dir=root.parent) as other:
        shutil.copytree(root, other, copy_function=os.link, dirs_exist_ok=True)
        settings = Path(other, "roundlot.toml")
        settings.unlink()
        settings.write_text((root / settings.name).read_text() + "\n[learnt]\nenabled = false\n")
        return whole_run("First run, learnt patterns off", other)


def show_profile(root):
    (steps, models), _ = alone("profile", "slowest", root)
    for label, parts in (("Steps", steps[:5]), ("Models", models[:10])):
        print(f"    {label}:", ", ".join(f"{name} {seconds:.1f} s" for name, seconds in parts))


def race(root):
    alone("contestants", "write_spans", root)
    seconds, agreed = {}, {}
    for name, label in CONTESTANTS.items():
        tries = [alone("contestants", name, root)]
        while len(tries) < 3 and tries[0][0][0] < QUICK_SECONDS:
            tries.append(alone("contestants", name, root))
        (seconds[name], found), peak = min(tries, key=lambda tried: tried[0][0])
        counts = ", ".join(f"{len(pairs):,} {kind}" for kind, pairs in found.items())
        report(label, Cost(seconds[name], peak), counts)
        for kind, pairs in found.items():
            if not pairs or agreed.setdefault(kind, pairs) != pairs:
                sys.exit(f"{label} does not find the plain join's {kind} candidates.")
    (loans, differing), _ = alone("loans", "compare", root, agreed["overnight"])
    if differing:
        sys.exit(f"{differing:,} overnight loans differ between the run and the plain join.")
    print(
        f"  All found the same candidates, and the run published their {loans:,} overnight loans."
    )
    return seconds


def judge(label, value, target=None, at_least=False):
    verdict = ""
    if target:
        met = value >= target if at_least else value <= target
        verdict = f"{'met' if met else 'MISSED'}: at {'least' if at_least else 'most'} {target:.3g}"
    print(f"  {label:48}{value:8.2f}  {verdict}", flush=True)


def norwegian_run(root):
    """Made beside each run that is held against it, since a machine's speed may drift."""
    shutil.rmtree(root, ignore_errors=True)
    alone("markets", "write_norway", root)
    return whole_run("The Norwegian sample", root).seconds


def measure(root, size):
    days = max(DAYS, round(size / BUSIEST_DAY))
    (payments, last_day), _ = alone("markets", "write_target2", root, days, size // days)
    print(f"\n{payments:,} simulated payments on {days} days", flush=True)
    unlearnt = without_learning(root)
    first = whole_run("First run", root)
    show_profile(root)
    last_day = last_day.rename(root / "inbox" / "payments" / last_day.name)
    # A run waits for a file that has only just been written.
    time.sleep(2)
    before = norwegian_run(root.with_name("norway"))
    again = whole_run("One more day", root)
    show_profile(root)
    norway = (before + norwegian_run(root.with_name("norway"))) / 2
    last_day.unlink()
    # Smaller sizes have no targets.
    aimed = size / days > 0.9 * BUSIEST_DAY
    if size <= MOST_FOR_PEERS:
        seconds = race(root)
        plain = seconds["plain_overnight"] + seconds["plain_term"]
        own = seconds["roundlot_candidates"]
        judge("Plain joins / Roundlot's candidates", plain / own, aimed and 25, at_least=True)
        judge("Filtered joins / Roundlot's candidates", seconds["filtered_joins"] / own)
        judge("pandas, overnight alone / Roundlot's candidates", seconds["pandas_overnight"] / own)
        judge("Roundlot's candidates / one scan", own / seconds["one_scan"], aimed and 5)
        judge("First run / plain joins", first.seconds / plain, aimed and 1)
        judge("The same, with the learnt patterns off", unlearnt.seconds / plain, aimed and 0.75)
    judge("One more day / the Norwegian sample", again.seconds / norway, aimed and 1.2)
    judge("Peak memory of a run, in GB", max(first.gigabytes, again.gigabytes), aimed and 4)
    return days, first


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=[250_000, 2_000_000, 21_000_000])
    parser.add_argument("--dir", type=Path, help="where to put the payments while it runs")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores. The targets are set for 21 million payments on two.")
    warm_up()
    with TemporaryDirectory(dir=options.dir) as scratch:
        root = Path(scratch, "market")
        before = norwegian_run(root)
        seconds, _ = alone("library", "time_find_loans", root)
        judge("find_loans / a first run", seconds / ((before + norwegian_run(root)) / 2), 0.5)
        full_size = None
        for size in sorted(options.sizes):
            shutil.rmtree(root)
            days, first = measure(root, size)
            if days > DAYS and full_size:
                label = f"First run on {days} days / on {DAYS}"
                judge(label, first.seconds / full_size.seconds, 1.2 * days / DAYS)
            elif round(size / BUSIEST_DAY) == DAYS:
                full_size = first


if __name__ == "__main__":
    main()
