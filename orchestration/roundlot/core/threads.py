"""Keeping NumPy's linear algebra to one thread."""

import os
from collections.abc import MutableMapping


def one_thread_for_algebra(environment: MutableMapping[str, str] = os.environ) -> None:
    """It holds for a process that has not imported NumPy yet, and for those that it starts.

    Roundlot's matrices are narrow, so further threads only spin on cores that DuckDB could use.
    They also make a sum's last digits depend on the number of cores.
    """
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")
