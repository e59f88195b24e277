"""How far the step under way has got, for a terminal to show."""

from collections.abc import Callable
from typing import NamedTuple


class Position(NamedTuple):
    done: int
    total: int
    doing: str = ""


listeners: list[Callable[[Position], None]] = []
_reached = [Position(0, 0)]


def advance(done: int, total: int, doing: str = "") -> None:
    _reached[0] = Position(done, total, doing)
    within("")


def within(detail: str) -> None:
    """Where it is in the part that was last named."""
    done, total, doing = _reached[0]
    for listener in listeners:
        listener(Position(done, total, f"{doing} {detail}".strip()))
