"""Where a value lies along an axis, from 0 to 1, and which values get a label."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from roundlot.report import formats

# What fits under a chart on a phone.
_MOST_TICKS = 6
_MOST_LETTERS = 44


@dataclass(frozen=True)
class Axis:
    place: Callable[[Any], float]
    ticks: Sequence[tuple[float, str]]
    slot: float = 0
    """The distance between neighbouring bars."""


def number_axis(values: Sequence[float], from_zero: bool = False) -> Axis:
    """From one round number to another."""
    low, high = min(values), max(values)
    if from_zero:
        low, high = min(low, 0), max(high, 0)
    if high - low <= 1e-9 * max(1, abs(high)):
        margin = abs(high) / 10 if abs(high) > 1e-9 else 1
        low, high = low if from_zero else low - margin, high + margin
    power = math.floor(math.log10((high - low) / _MOST_TICKS))
    for step in (size * 10.0**power for size in (1, 2, 5, 10, 20)):
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        if last - first <= _MOST_TICKS:
            break
    show = _tick_format(step, max(abs(first), abs(last)) * step)
    return Axis(
        lambda value: (float(value) / step - first) / (last - first),
        [((n - first) / (last - first), show(n * step)) for n in range(first, last + 1)],
    )


def _tick_format(step: float, largest: float) -> Callable[[float], str]:
    sizes = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))
    size, suffix = next((each for each in sizes if largest >= each[0]), (1, ""))
    show = formats.number(max(0, -math.floor(math.log10(step / size) + 1e-9)), unit=suffix)
    return lambda value: show(value / size) if value else "0"


def date_axis(dates: Sequence[date], for_bars: bool = False) -> Axis:
    days = sorted({each.toordinal() for each in dates})
    slot = min((after - before for before, after in pairwise(days)), default=1)
    margin = slot / 2 if for_bars or len(days) == 1 else 0
    start, length = days[0] - margin, days[-1] - days[0] + 2 * margin

    def place(value: date) -> float:
        return (value.toordinal() - start) / length

    monthly = all(each.day == 1 for each in dates)
    ticks = _date_ticks(date.fromordinal(days[0]), date.fromordinal(days[-1]), monthly)
    return Axis(place, [(place(day), label) for day, label in ticks], slot / length)


def _date_ticks(first: date, last: date, monthly: bool) -> list[tuple[date, str]]:
    if (last - first).days < 75 and not monthly:
        step = next(step for step in (1, 2, 7, 14, 21) if (last - first).days // step < 4)
        days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1, step))
        return [(day, formats.day(day)[: None if day == first else -5]) for day in days]
    months = range(first.year * 12 + first.month - (first.day == 1), last.year * 12 + last.month)
    for step in (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 24000):
        starts = [date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
        if len(starts) <= (_MOST_TICKS if step >= 12 else _MOST_TICKS - 1):
            break
    if step >= 12:
        return [(day, str(day.year)) for day in starts]
    return [
        (day, formats.month(day)[: None if day == starts[0] or day.month == 1 else 3])
        for day in starts
    ]


def category_axis(categories: Sequence[str]) -> Axis:
    """In order of first appearance."""
    names = list(dict.fromkeys(categories))
    places = {name: (at + 0.5) / len(names) for at, name in enumerate(names)}
    every = math.ceil(len(names) * (max(map(len, names)) + 1) / _MOST_LETTERS)
    return Axis(
        places.__getitem__, [(places[name], name) for name in names[::every]], 1 / len(names)
    )
