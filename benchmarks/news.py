"""Time whole runs on simulated data, as ratios to the import of the stack.

    python -m benchmarks.news [report] [panel] [payments]

Each run is a fresh process, as a user starts it. Use an otherwise idle machine with Linux.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import duckdb

from benchmarks.warming import warm_up
from roundlot.core.calendars import business_days
from roundlot.core.sqltext import literal
from roundlot.simulation import write_market
from roundlot.store.inbox import QUIET_SECONDS

IMPORT = "import dagster, dagster_dbt, dbt.cli.main, great_expectations"
TENORS = ["1W", "2W", "3W", *(f"{months}M" for months in range(1, 13))]

# A rate that wanders over the years, rises with the tenor, and differs by bank and day.
QUOTES = """
select
    date, 'EURIBOR' as benchmark, tenor, 'BANK' || lpad(bank::varchar, 3, '0') as bank,
    (
        2.5 + 1.5 * sin((date - date '2004-01-01') / 500) + list_position($tenors, tenor) / 50
        + hash(date, tenor, bank) % 12 / 100
    )::decimal(5, 2) as rate
from unnest($days) as days (date), unnest($tenors) as tenors (tenor), range(1, 41) as banks (bank)
order by all
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_gb: float


def resident_bytes(pid: int) -> int:
    """The memory of a process and all its descendants."""
    parents, pages = {}, {}
    for path in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            fields = (path / "stat").read_text().rpartition(")")[2].split()
            parents[int(path.name)], pages[int(path.name)] = int(fields[1]), int(fields[21])
    tree = [pid]
    for member in tree:
        tree.extend(child for child, parent in parents.items() if parent == member)
    return sum(pages.get(member, 0) for member in tree) * os.sysconf("SC_PAGE_SIZE")


def measure(*arguments: str | Path) -> Cost:
    """Run Python to its end. Memory is that of all its processes, sampled ten times a second."""
    before, started, peak = os.times(), time.perf_counter(), 0
    with TemporaryFile("w+") as said:
        process = subprocess.Popen([sys.executable, *arguments], stdout=said, stderr=said)
        while process.poll() is None:
            peak = max(peak, resident_bytes(process.pid))
            time.sleep(0.1)
        seconds, after = time.perf_counter() - started, os.times()
        said.seek(0)
        output = said.read()
    if process.returncode or "Nothing is new" in output:
        raise subprocess.SubprocessError(f"The run did not publish:\n{output}")
    cpu = after.children_user + after.children_system
    return Cost(seconds, cpu - before.children_user - before.children_system, peak / 1e9)


def run(folder: Path) -> Cost:
    time.sleep(QUIET_SECONDS)
    return measure("-m", "roundlot", "run", "--dir", folder)


def deliver(files: Sequence[Path], folder: Path, dataset: str) -> Iterator[Cost]:
    """One run for each file."""
    for file in files:
        file.rename(folder / "inbox" / dataset / file.name)
        yield run(folder)


def imports() -> Iterator[Cost]:
    while True:
        yield measure("-c", IMPORT)


def compare(label: str, costs: Iterable[Cost], bases: Iterable[Cost], limit: float) -> None:
    """The two take turns, since a machine's speed may drift. Each counts with its median."""
    cost, base = (
        Cost(*map(statistics.median, zip(*each, strict=True)))
        for each in zip(*zip(costs, bases, strict=False), strict=True)
    )
    print(
        f"{label:<48}{cost.seconds:7.1f} s{cost.cpu_seconds:7.1f} s CPU{cost.peak_gb:6.2f} GB"
        f"{cost.seconds / base.seconds:7.2f} times {base.seconds:.1f} s, at most {limit}",
        flush=True,
    )


def one_report_file(root: Path, repeats: int) -> None:
    folder = root / "small"
    write_market(folder, "norway", days=60)
    [reports] = (folder / "inbox" / "panel_reports").iterdir()
    header, *rows = reports.read_text().splitlines(keepends=True)
    last_days = sorted({row[:10] for row in rows})[-repeats:]
    reports.write_text(header + "".join(row for row in rows if row[:10] not in last_days))
    files = [root / f"reports_{day}.csv" for day in last_days]
    for day, file in zip(last_days, files, strict=True):
        file.write_text(header + "".join(row for row in rows if row.startswith(day)))
    run(folder)
    costs = deliver(files, folder, "panel_reports")
    compare("One report file, in a small market", costs, imports(), 1.6)


def long_panel(root: Path, repeats: int) -> None:
    def write(path: Path, days: Sequence[date]) -> Path:
        parameters = {"days": list(days), "tenors": TENORS}
        duckdb.execute(f"copy ({QUOTES}) to {literal(path)}", parameters)
        return path

    folder = root / "panel"
    inbox = folder / "inbox" / "panel_quotes"
    inbox.mkdir(parents=True)
    (folder / "roundlot.toml").write_text('preset = "eur"\n[market]\nsimulated = true\n')
    for year in range(2004, 2016):
        days = business_days("target", date(year, 1, 1), date(year, 12, 31))
        write(inbox / f"quotes_{year}.csv", days)
    next_days = business_days("target", date(2016, 1, 1), date(2016, 12, 31))[:repeats]
    files = [write(root / f"quotes_{day}.csv", [day]) for day in next_days]
    compare("40 banks, 15 tenors, 12 years: the first run", [run(folder)], imports(), 6)
    compare("One more day on it", deliver(files, folder, "panel_quotes"), imports(), 2.2)


def payments_history(root: Path, days: int, per_day: int, repeats: int) -> Iterator[Cost]:
    """After its first run, the runs for the further days."""
    folder = root / f"payments_{days}"
    write_market(folder, days=days + repeats, payments_per_day=per_day, daily_files=True)
    with (folder / "roundlot.toml").open("a") as settings:
        # Both histories must be longer than the longest loan.
        settings.write("\n[term]\nmax_days = 92\n")
    last_days = sorted((folder / "inbox" / "payments").iterdir())[-repeats:]
    files = [file.rename(root / f"{days}_{file.name}") for file in last_days]
    run(folder)
    return deliver(files, folder, "payments")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="report, panel or payments; by default all")
    parser.add_argument("--repeats", type=int, default=3, help="new days, of which the median")
    parser.add_argument("--payments-per-day", type=int, default=2000)
    given = parser.parse_args()
    known = {"report", "panel", "payments"}
    cases = set(given.cases) or known
    if cases - known or given.repeats < 1:
        parser.error("Choose from report, panel and payments, and repeat at least once.")

    warm_up()
    with TemporaryDirectory() as scratch:
        root = Path(scratch)
        if "report" in cases:
            one_report_file(root, given.repeats)
        if "panel" in cases:
            long_panel(root, given.repeats)
        if "payments" in cases:
            short = payments_history(root, 100, given.payments_per_day, given.repeats)
            long = payments_history(root, 1000, given.payments_per_day, given.repeats)
            compare("One more day on 1,000 days of payments, to 100", long, short, 1.3)


if __name__ == "__main__":
    main()
