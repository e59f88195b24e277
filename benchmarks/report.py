"""Time and weigh the report on ten simulated years, against a report on one.

python -m benchmarks.report --keep FOLDER

Building the two warehouses takes minutes. With --keep they are built once.
"""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

from tests.support.commands import start

DAYS_A_YEAR = 252
# The report reads no payments, so fewer of them only shorten the build.
PAYMENTS_PER_DAY = 150


def roundlot(*arguments):
    """The tests' helper of this name forks from a warm process, which would leave the start out."""
    with start(*arguments) as process:
        said, _ = process.communicate()
    if process.returncode:
        sys.exit(said)


def measure(folder, *options):
    """Seconds, seconds of CPU and bytes, with the start of the process included."""

    def cpu():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    output = folder / "measured.html"
    began, used = time.perf_counter(), cpu()
    roundlot("report", "--dir", folder, "--output", output, *options)
    return time.perf_counter() - began, cpu() - used, output.stat().st_size


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, nargs="+", default=[1, 10])
    parser.add_argument("--keep", type=Path, help="Where to keep the warehouses.")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        first = None
        print("years  report      seconds  CPU s     MB  time and size, to the first row")
        for years in arguments.years:
            folder = (arguments.keep or Path(scratch)) / f"{years}_years"
            if not folder.exists():
                size = ("--days", years * DAYS_A_YEAR, "--payments-per-day", PAYMENTS_PER_DAY)
                roundlot("simulate", "--dir", folder, *size)
            if not (folder / "warehouse.duckdb").exists():
                roundlot("run", "--dir", folder)
            for name, options in (("named", ()), ("anonymised", ("--anonymise",))):
                seconds, cpu, size = min(measure(folder, *options) for _ in range(3))
                first = first or (seconds, size)
                print(
                    f"{years:5}  {name:10}  {seconds:7.2f}  {cpu:5.2f}  {size / 1e6:5.2f}  "
                    f"{seconds / first[0]:.1f}, {size / first[1]:.1f}"
                )


if __name__ == "__main__":
    main()
