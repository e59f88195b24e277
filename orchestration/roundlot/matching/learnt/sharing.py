"""Sharing the search for facilities among processes, for a long history of quiet days.

Their arrays are too short for threads to gain anything. A process holds no file, and if the run is
killed it ends with its share.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial

from roundlot.core.errors import RoundlotError
from roundlot.core.processes import PYTHON, python_environment
from roundlot.matching.cores import Cores
from roundlot.matching.learnt.facilities import moves_by_day, search_facilities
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


def search_in_shares(
    payments: Payments, found: Found, most_nights: int, shares: int, beside: Callable[[], object]
) -> None:
    """This process does what is `beside` while the others start, and then the first share."""
    size = -(-len(payments.sought) // shares)
    own, *others = (payments.sought[at : at + size] for at in range(0, len(payments.sought), size))

    def here() -> None:
        beside()
        _search(payments, found, most_nights, own)

    requests = [pickle.dumps((payments, most_nights, days)) for days in others]
    _, *answers = Cores(shares).run([here, *(partial(_asked, each) for each in requests)])
    for answer in answers:
        found.absorb(pickle.loads(answer))


def _search(payments: Payments, found: Found, most_nights: int, days: Sequence[Day]) -> None:
    moves = moves_by_day(payments, found, most_nights)
    for day in days:
        search_facilities(payments, found, moves, most_nights, day)


def _asked(request: bytes) -> bytes:
    done = subprocess.run(
        [*PYTHON, "-c", f"from {__name__} import serve; serve()"],
        input=request,
        capture_output=True,
        env=python_environment() | {"OPENBLAS_NUM_THREADS": "1"},
    )
    if done.returncode:
        raise RoundlotError(
            f"A process that searched for facilities ended with status {done.returncode}. "
            f"With [engine] threads = 1 there is none.\n{done.stderr.decode(errors='replace')}"
        )
    return done.stdout


def serve() -> None:
    # Whatever a library prints must not get into the answer.
    answer, sys.stdout = sys.stdout.buffer, sys.stderr
    payments, most_nights, days = pickle.load(sys.stdin.buffer)
    found = Found(payments)
    _search(payments, found, most_nights, days)
    pickle.dump(found.findings(), answer)
    answer.flush()
