"""Real market data and the reference market, which may not be redistributed with the project."""

import os
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
ROOT = Path(os.environ.get("ROUNDLOT_TEST_DATA", CHECKOUT.parent / "shared" / "data"))


def shared(relative):
    """A path in the test data. Without the data the test is skipped, or in CI it fails."""
    if not ROOT.is_dir():
        reason = "the test data is absent: set ROUNDLOT_TEST_DATA to its folder"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return ROOT / relative
