"""Sharing the search for facilities among processes, for a long history of quiet days.

Their arrays are too short for threads to gain anything. A process holds no file, and if the run is
killed it ends with its share.
"""

import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from roundlot.core.errors import RoundlotError
from roundlot.core.processes import PYTHON, python_environment
from roundlot.matching.cores import Cores
from roundlot.matching.learnt.facilities import facility_searches
from roundlot.matching.learnt.found import Found
from roundlot.matching.learnt.payments import Day, Payments

LEAST_DAYS, LEAST_PAYMENTS = 60, 50_000
"""A smaller share takes less time than starting a process."""
# Each process has a copy of them all.
_MOST_PAYMENTS = 5_000_000


def shares_of(payments: Payments, cores: Cores) -> int:
    """How many processes are worth having, this one included."""
    days, rows = len(payments.sought), len(payments.cents)
    if rows > _MOST_PAYMENTS:
        return 1
    return max(min(cores.count, days // LEAST_DAYS, rows // LEAST_PAYMENTS), 1)


@contextmanager
def shared_out(
    payments: Payments, found: Found, most_nights: int, shares: int
) -> Iterator[Sequence[Day]]:
    """Gives this process's days. What the others have found on theirs is added at the end."""
    days = payments.sought
    if shares == 1:
        yield days
        return
    bounds = [len(days) * share // shares for share in range(1, shares + 1)]
    request = pickle.dumps((payments, most_nights))
    with ThreadPoolExecutor(shares - 1) as pool:
        answers = pool.map(partial(_asked, request), bounds[:-1], bounds[1:])
        yield days[: bounds[0]]
        for answer in answers:
            found.absorb(pickle.loads(answer))


def _asked(request: bytes, first: int, end: int) -> bytes:
    done = subprocess.run(
        [*PYTHON, "-c", f"from {__name__} import serve; serve({first}, {end})"],
        input=request,
        capture_output=True,
        env=python_environment(),
    )
    if done.returncode:
        raise RoundlotError(
            f"A process that searched for facilities ended with status {done.returncode}. "
            f"With [engine] threads = 1 there is none.\n{done.stderr.decode(errors='replace')}"
        )
    return done.stdout


def serve(first: int, end: int) -> None:
    # Whatever a library prints must not get into the answer.
    answer, sys.stdout = sys.stdout.buffer, sys.stderr
    payments, most_nights = pickle.load(sys.stdin.buffer)
    found = Found(payments)
    for search in facility_searches(payments, found, most_nights, payments.sought[first:end]):
        search()
    pickle.dump(found.findings(), answer)
    answer.flush()
