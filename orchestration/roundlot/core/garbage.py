"""Sparing the garbage collector the millions of lasting objects that Dagster and dbt make."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_rarely() -> None:
    """At Python's default threshold, collecting among them takes a fifth of a small run."""
    gc.set_threshold(200_000, 20, 20)


@contextmanager
def lasting_objects() -> Iterator[None]:
    """What is made meanwhile, as by an import, is not looked at again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
