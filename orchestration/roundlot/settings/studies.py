"""The studies and the report."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, model_validator

from roundlot.settings.benchmark_rules import Instrument
from roundlot.settings.section import Section, settings_table

if TYPE_CHECKING:
    from roundlot.settings.model import Settings


class Intraday(Section):
    start_hour: int = Field(default=9, ge=0, le=22, strict=True)
    end_hour: int = Field(default=18, ge=2, le=24, strict=True)
    """The hour at which the last band ends."""
    instruments: tuple[Instrument, ...] = Field(default=("deposit", "cd", "cp"), min_length=1)
    """Which trades count. Secured deals price another risk."""

    @model_validator(mode="after")
    def _has_two_bands(self) -> Self:
        if self.end_hour - self.start_hour < 2:
            raise ValueError("end_hour must be at least two hours after start_hour.")
        return self


class Reliability(Section):
    customers: bool = True
    """Whether inferred loans count that a bank made or took for a customer."""
    lending: Literal["bank", "panel"] = "bank"
    """Whose reported volume of the day explains a gap in table 10."""


class Report(Section):
    anonymise: bool = False
    """Whether every report is anonymised, also the one that a run writes."""


class StudySettings(Section):
    intraday: Intraday = Field(default_factory=Intraday)
    reliability: Reliability = Field(default_factory=Reliability)
    report: Report = Field(default_factory=Report)


@settings_table("intraday_hours", hour="INTEGER")
def _intraday_hours(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The hours at which the bands of the intraday study start."""
    for hour in range(settings.intraday.start_hour, settings.intraday.end_hour):
        yield (hour,)


@settings_table("intraday_instruments", instrument="VARCHAR")
def _intraday_instruments(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The kinds of trade that the intraday study reads."""
    for instrument in dict.fromkeys(settings.intraday.instruments):
        yield (instrument,)


@settings_table("reliability", benchmark="VARCHAR", customers="BOOLEAN")
def _reliability(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """Which loans count, and the benchmark that says when the reports make a market rate."""
    names = [name for name, each in settings.benchmarks.items() if each.rule == "nowa-2011"]
    yield min(names, default=None), settings.reliability.customers


TABLES = (_intraday_hours, _intraday_instruments, _reliability)
