"""The time that `roundlot.find_loans` takes on a folder's inbox, given as frames."""

import timeit
from pathlib import Path

import pandas as pd

from roundlot import find_loans


def time_find_loans(root: Path) -> float:
    """The better of two calls, since an installation's first one also parses the models."""
    frames = {
        name: pd.concat(map(pd.read_csv, sorted((root / "inbox" / name).iterdir())))
        for name in ("payments", "series", "banks")
    }
    settings = root / "roundlot.toml"
    return min(timeit.repeat(lambda: find_loans(settings=settings, **frames), number=1, repeat=2))
