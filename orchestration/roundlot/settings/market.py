"""The market: its currency, calendar, clock and policy rate."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, time
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import ByteSize, Field, TypeAdapter, field_validator

from roundlot.core.calendars import business_days
from roundlot.settings.section import Calendar, Currency, Section, SeriesName, settings_table

if TYPE_CHECKING:
    from roundlot.settings.model import Settings


class Market(Section):
    currency: Currency
    calendar: Calendar
    timezone: str
    day_opens: time | None = None
    """When, on the evening before, the settlement system's business day begins."""
    extra_holidays: tuple[date, ...] = ()
    day_bases: tuple[Literal[360, 365], ...] = Field(min_length=1)
    policy_series: SeriesName
    simulated: bool = False

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(f'"{name}" is no time zone, such as "Europe/Oslo".') from None
        return name


class Checks(Section):
    warn_only: tuple[str, ...] = ()
    """Expectations that warn where they would block."""
    on_error: Literal["stop", "hold-dataset"] = "stop"
    """Whether a refused file or a failed check stops everything, or only its dataset's news."""


class Engine(Section):
    name: Literal["duckdb", "spark"] = "duckdb"
    """What runs the models that read every payment."""
    memory_limit: str = Field(default="2GB", pattern=r"^[1-9]\d*(\.\d+)? ?[MGT]i?B$")
    """What DuckDB may hold in memory before it spills to disk."""
    threads: int | None = Field(default=None, ge=1)
    batch_payments: int | None = Field(default=None, ge=1)
    """How many payments' days a model takes at a time. Left out, it suits the memory."""

    @property
    def payments_per_batch(self) -> int:
        return self.batch_payments or max(self.memory_bytes // 80, 1)

    @property
    def memory_bytes(self) -> int:
        return int(TypeAdapter(ByteSize).validate_python(self.memory_limit))


class Spark(Section):
    master: str = Field(default="local[*]", min_length=1)
    storage: Path | None = None
    """A folder that this machine and every worker mount at the same path."""
    wait_seconds: int = Field(default=120, ge=1)
    """How long the cluster may take to offer its first worker."""
    options: dict[str, str | int | bool] = Field(default_factory=dict)

    @property
    def is_local(self) -> bool:
        return self.master.partition("[")[0] == "local"


class MarketSettings(Section):
    market: Market
    checks: Checks = Field(default_factory=Checks)
    engine: Engine = Field(default_factory=Engine)
    spark: Spark = Field(default_factory=Spark)


@settings_table(
    "market", currency="VARCHAR", timezone="VARCHAR", policy_series="VARCHAR", simulated="BOOLEAN"
)
def _market(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The market's currency, time zone and policy series, in one row."""
    market = settings.market
    yield market.currency, market.timezone, market.policy_series, market.simulated


@settings_table("day_bases", day_basis="INTEGER", preference="INTEGER")
def _day_bases(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The lengths of a year that interest may be counted on. The lowest preference wins."""
    for preference, basis in enumerate(dict.fromkeys(settings.market.day_bases), start=1):
        yield basis, preference


@settings_table("business_days", date="DATE", day_number="INTEGER")
def _business_days(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The market's business days, numbered in order so that lags are subtractions."""
    days = business_days(settings.market.calendar, extra_holidays=settings.market.extra_holidays)
    return zip(days, range(len(days)), strict=True)


@settings_table("checks", warn_only="VARCHAR")
def _checks(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The expectations that warn where they would block."""
    for name in sorted(set(settings.checks.warn_only)):
        yield (name,)


TABLES = (_checks, _market, _day_bases, _business_days)
