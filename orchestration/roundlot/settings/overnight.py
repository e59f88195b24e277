"""What counts as an overnight loan."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from math import gcd
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, model_validator

from roundlot.settings.section import Section, SeriesName, settings_table

if TYPE_CHECKING:
    from roundlot.settings.model import Settings


class Bound(Section):
    """One edge of the band: a series, `lag` business days back, plus `spread`."""

    series: SeriesName | None = None
    """Left out, it is the market's policy series."""
    lag: int = Field(default=0, ge=0, le=250)
    spread: Decimal = Field(default=Decimal(0), ge=-100, le=100, decimal_places=6)


class Overnight(Section):
    lot: Decimal = Field(ge=1, le=10**12, decimal_places=2)
    min_principal: Decimal = Field(ge=0, le=10**15, decimal_places=2)
    rate_tick: Decimal = Field(gt=0, le=1, decimal_places=6)
    tolerance: Decimal = Field(default=Decimal("0.01"), gt=0, le=1000, decimal_places=4)
    floor: Bound
    ceiling: Bound

    @model_validator(mode="after")
    def _band_is_open(self) -> Self:
        floor, ceiling = self.floor, self.ceiling
        same_base = (floor.series, floor.lag) == (ceiling.series, ceiling.lag)
        if same_base and floor.spread > ceiling.spread:
            raise ValueError("The floor lies above the ceiling, so no rate could match.")
        return self


class OvernightSettings(Section):
    overnight: Overnight


@settings_table(
    "overnight",
    lot="DECIMAL(18,2)",
    min_principal="DECIMAL(18,2)",
    rate_tick="DECIMAL(12,6)",
    tolerance="DECIMAL(12,4)",
    common_tick="DECIMAL(12,6)",
)
def _overnight(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The lot, minimum, tick and tolerance of overnight matching, in one row."""
    rule = settings.overnight
    # The largest tick that the rates of every pass are a multiple of.
    ticks = [rule.rate_tick, settings.term.rate_tick] if settings.term.enabled else [rule.rate_tick]
    common_tick = Decimal(gcd(*(int(tick * 10**6) for tick in ticks))) / 10**6
    yield rule.lot, rule.min_principal, rule.rate_tick, rule.tolerance, common_tick


@settings_table(
    "band_edges", edge="VARCHAR", series="VARCHAR", lag_days="INTEGER", spread="DECIMAL(12,6)"
)
def _band_edges(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The floor and the ceiling of the band that overnight rates must lie in."""
    rule = settings.overnight
    for edge, bound in (("floor", rule.floor), ("ceiling", rule.ceiling)):
        yield edge, bound.series or settings.market.policy_series, bound.lag, bound.spread


TABLES = (_overnight, _band_edges)
