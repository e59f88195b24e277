"""Keeping NumPy's linear algebra to one thread."""

import os


def one_thread_for_algebra() -> None:
    """It holds for this process if NumPy is not imported yet, and for those that it starts.

    Roundlot's matrices are narrow, so further threads only spin on cores that DuckDB could use.
    They also make a sum's last digits depend on the number of cores.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
