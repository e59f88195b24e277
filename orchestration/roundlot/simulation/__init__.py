"""Seeded, simulated markets whose true loans are known. Nothing here is real data."""

from roundlot.simulation.markets import MARKETS
from roundlot.simulation.writing import Written, write_market

__all__ = ["MARKETS", "Written", "write_market"]
