"""Roundlot: a warehouse for the interbank money market."""

from roundlot.api import build_curves, connect, find_loans, read, run
from roundlot.core.errors import RoundlotError

__version__ = "0.1.0"
__all__ = ["RoundlotError", "__version__", "build_curves", "connect", "find_loans", "read", "run"]
