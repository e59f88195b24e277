"""The benchmarks that a run computes, and the studies of them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, field_validator, model_validator

from roundlot.core.calendars import business_days
from roundlot.settings.benchmark_rules import (
    DEALS,
    DEFAULT_MIN_CONFIDENCE,
    INFERRED,
    RULES,
    SMALLEST_PANEL,
    Amount,
    Benchmark,
    Days,
    DealTenor,
    Decay,
    Instrument,
    Method,
    Period,
    maturity_window,
    with_inherited_keys,
)
from roundlot.settings.compounding import Compounding
from roundlot.settings.section import Section, settings_table

if TYPE_CHECKING:
    from roundlot.settings.model import Settings

_CURRENCY_OF_QUOTES = {"EURIBOR": "EUR", "NIBOR": "NOK", "STIBOR": "SEK", "CIBOR": "DKK"}


class DealStudy(Section):
    """Which deals a study reads. Secured deals price another risk, so they are left out."""

    enabled: bool = True
    maturity_days: Days | None = None
    instruments: tuple[Instrument, ...] = Field(default=("deposit", "cd", "cp"), min_length=1)
    min_confidence: Decimal = Field(default=DEFAULT_MIN_CONFIDENCE, ge=0, le=1)


class WindowStudy(DealStudy):
    tenors: tuple[DealTenor, ...] = ("1M", "3M", "6M")
    lags: tuple[Days, ...] = (2, 5, 10, 15, 20)
    min_principals: tuple[Amount, ...] = Field(
        default=(Decimal(25_000_000), Decimal(100_000_000)), min_length=1
    )
    decays: tuple[Decay, ...] = Field(default=(Decimal(1), Decimal("0.933")), min_length=1)
    maturity_windows: tuple[Days, ...] = (0, 2, 5, 10)
    """Other values of `maturity_days`, which are tried at the reference lag."""
    turn_tenors: tuple[DealTenor, ...] = ("ON", "1W")
    """Studied for their premia over a turn, beside `tenors`, whose terms all span a month end."""
    reference_tenor: DealTenor = "3M"
    reference_lag: Days = 10
    month_end_days: int = Field(default=3, ge=1, le=10, strict=True)

    @model_validator(mode="after")
    def _reference_is_studied(self) -> Self:
        if self.reference_tenor not in self.tenors or self.reference_lag not in self.lags:
            raise ValueError(
                f"Noise is given relative to {self.reference_tenor} at lag {self.reference_lag}. "
                'Add that to "tenors" and "lags", or set "reference_tenor" and "reference_lag".'
            )
        return self


class Corroboration(DealStudy):
    lag_days: Days = 10
    min_principal: Amount = Decimal(0)
    min_deals: int = Field(default=5, ge=2, le=10**6, strict=True)
    standard_errors: Decimal = Field(default=Decimal(3), gt=0, le=100)
    min_gap_bp: Decimal = Field(default=Decimal(5), ge=0, le=10_000)


class BenchmarkSettings(Section):
    benchmarks: dict[str, Benchmark] = Field(default_factory=dict)
    """The enabled ones only."""
    window_study: WindowStudy = Field(default_factory=WindowStudy)
    corroboration: Corroboration = Field(default_factory=Corroboration)
    compounding: dict[str, Compounding] = Field(default_factory=dict)

    @field_validator("benchmarks", mode="before")
    @classmethod
    def _drop_disabled(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if any(not name.strip() for name in given):
            raise ValueError("A benchmark needs a name, as in [benchmarks.NOWA].")
        return {
            name: with_inherited_keys(keys)
            for name, keys in given.items()
            if not (isinstance(keys, dict) and keys.get("enabled") is False)
        }


def _methods(settings: Settings) -> Iterator[tuple[str, str, Period]]:
    """The label, benchmark and period of each method. The last method's label is the name."""
    for name, benchmark in settings.benchmarks.items():
        *earlier, last = benchmark.periods
        yield from ((f"{name}\tuntil {each.last_date}", name, each) for each in earlier)
        yield name, name, last


def _days_to_show(settings: Settings, method: Method) -> int:
    """For how many business days after the next an overnight sample can still gain loans."""
    longest = dict.fromkeys(("netted", "facility"), settings.learnt.max_business_days - 1)
    longest["rollover"] = settings.rollover.max_business_days - 1
    if len(method.fixed_tenors) == 1:
        longest["term"] = 250
    kinds = method.loan_kinds if method.source in INFERRED else ()
    return max((longest.get(kind, 0) for kind in kinds), default=0)


def _calendar_name(settings: Settings, benchmark: Method) -> str:
    if benchmark.calendar is None or set(benchmark.calendar) == set(settings.market.calendar):
        return "market"
    return "+".join(sorted(set(benchmark.calendar)))


def _in_market_currency(settings: Settings, quotes: str) -> bool:
    """False for a well-known foreign benchmark, which the market's deals say nothing about."""
    libor = re.fullmatch(r"([A-Z]{3})[-_ ]?LIBOR", quotes)
    currency = libor[1] if libor else _CURRENCY_OF_QUOTES.get(quotes)
    return currency in (None, settings.market.currency)


_BENCHMARK_COLUMNS = {
    "benchmark": "VARCHAR",
    "source": "VARCHAR",
    "rule": "VARCHAR",
    "decimals": "INTEGER",
    "calendar": "VARCHAR",
    "has_own_calendar": "BOOLEAN",
    "trim": "DECIMAL(7,6)",
    "tenors": "VARCHAR[]",
    "lenders": "VARCHAR",
    "listed_lenders": "VARCHAR[]",
    "borrowers": "VARCHAR",
    "listed_borrowers": "VARCHAR[]",
    "kinds": "VARCHAR[]",
    "instruments": "VARCHAR[]",
    "forward_starts": "BOOLEAN",
    "customers": "BOOLEAN",
    "counterparty_sectors": "VARCHAR[]",
    "dated_by": "VARCHAR",
    "adjust_by": "VARCHAR",
    "min_confidence": "DOUBLE",
    "min_overnight_confidence": "DOUBLE",
    "min_principal": "DECIMAL(18,2)",
    "min_volume": "DECIMAL(18,2)",
    "min_contributors": "INTEGER",
    "lag_days": "INTEGER",
    "max_lag_days": "INTEGER",
    "decay": "DOUBLE",
    "two_sided": "BOOLEAN",
    "quotes": "VARCHAR",
    "corroborate": "BOOLEAN",
    "republish": "BOOLEAN",
    "final_after": "INTEGER",
    "days_to_show": "INTEGER",
    "name": "VARCHAR",
    "first_date": "DATE",
    "last_date": "DATE",
}


def _resolved(settings: Settings, name: str, period: Period) -> dict[str, Any]:
    benchmark = period.method
    quoted = benchmark.source == "panel_quotes"
    quotes = (benchmark.quotes or name).strip().upper()
    confidence = benchmark.min_confidence
    row = dict(benchmark) | {
        "name": name,
        "first_date": period.first_date,
        "last_date": period.last_date,
        "days_to_show": _days_to_show(settings, benchmark),
        "calendar": _calendar_name(settings, benchmark),
        "has_own_calendar": benchmark.calendar is not None,
        "tenors": list(benchmark.fixed_tenors) or None,
        "kinds": list(benchmark.loan_kinds) if benchmark.source in INFERRED else None,
        "instruments": list(benchmark.instruments or ()) or None,
        "counterparty_sectors": list(benchmark.counterparty_sectors or ()) or None,
        "dated_by": benchmark.dating,
        "min_confidence": float(DEFAULT_MIN_CONFIDENCE if confidence is None else confidence),
        "min_overnight_confidence": float(confidence or 0),
        "decay": float(benchmark.decay),
        "quotes": quotes if quoted else None,
    }
    usual = RULES[benchmark.rule].defaults.get("min_contributors")
    if settings.market.simulated and benchmark.republish and benchmark.min_contributors == usual:
        row["min_contributors"] = SMALLEST_PANEL
    if benchmark.corroborate is None:
        row["corroborate"] = quoted and _in_market_currency(settings, quotes)
    for side in ("lenders", "borrowers"):
        listed = isinstance(row[side], tuple)
        row[f"listed_{side}"] = list(row[side]) if listed else None
        row[side] = "listed" if listed else row[side]
    return row


@settings_table("benchmarks", **_BENCHMARK_COLUMNS)
def _benchmarks(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """Each method of each enabled benchmark, which the rules compute as a benchmark of its own.

    `benchmark` is the method's label, and `name` what is published from first_date to last_date.
    """
    for label, name, period in _methods(settings):
        row = _resolved(settings, name, period) | {"benchmark": label}
        yield tuple(row[column] for column in _BENCHMARK_COLUMNS)


@settings_table("benchmark_tenors", benchmark="VARCHAR", tenor="VARCHAR", maturity_days="INTEGER")
def _benchmark_tenors(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The tenors of each benchmark on loans or trades, and how far off a deal may mature."""
    for label, _, period in _methods(settings):
        if period.method.source in DEALS:
            for tenor in period.method.fixed_tenors:
                yield label, tenor, maturity_window(tenor, period.method.maturity_days)


@settings_table("night_kinds", kind="VARCHAR")
def _night_kinds(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The kinds of loan whose nights some benchmark reads."""
    methods = (period.method for *_, period in _methods(settings))
    kinds = {kind for each in methods if each.source == "nights" for kind in each.loan_kinds}
    yield from ((kind,) for kind in sorted(kinds))


@settings_table("benchmark_calendars", calendar="VARCHAR", date="DATE", day_number="INTEGER")
def _benchmark_calendars(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The business days of the calendars that benchmarks name, other than the market's."""
    names = {_calendar_name(settings, period.method) for *_, period in _methods(settings)}
    for name in sorted(names - {"market"}):
        for number, day in enumerate(business_days(name.split("+"))):
            yield name, day, number


@settings_table(
    "window_study",
    tenor="VARCHAR",
    lag_days="INTEGER",
    min_principal="DECIMAL(18,2)",
    decay="DOUBLE",
    is_reference="BOOLEAN",
    maturity_days="INTEGER",
    instruments="VARCHAR[]",
    min_confidence="DOUBLE",
    month_end_days="INTEGER",
    reference_lag="INTEGER",
    maturity_windows="INTEGER[]",
)
def _window_study(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The cells of the window study."""
    study = settings.window_study
    cells = product(study.tenors, study.lags, study.min_principals, study.decays)
    for tenor, lag, size, decay in dict.fromkeys(cells) if study.enabled else ():
        windows = (study.maturity_days, *study.maturity_windows)
        yield (
            *(tenor, lag, size, float(decay)),
            (tenor, lag) == (study.reference_tenor, study.reference_lag),
            maturity_window(tenor, study.maturity_days),
            list(study.instruments),
            float(study.min_confidence),
            study.month_end_days,
            study.reference_lag,
            sorted({maturity_window(tenor, days) for days in windows}),
        )


@settings_table(
    "turn_study",
    tenor="VARCHAR",
    maturity_days="INTEGER",
    min_principal="DECIMAL(18,2)",
    instruments="VARCHAR[]",
    min_confidence="DOUBLE",
)
def _turn_study(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """The deals in which the premium for a term over a month, quarter or year end is measured."""
    study = settings.window_study
    for tenor in dict.fromkeys((*study.turn_tenors, *study.tenors)) if study.enabled else ():
        given = study.maturity_days if tenor in study.tenors else None
        yield (
            *(tenor, maturity_window(tenor, given), min(study.min_principals)),
            *(list(study.instruments), float(study.min_confidence)),
        )


@settings_table(
    "corroboration",
    lag_days="INTEGER",
    month_maturity_days="INTEGER",
    week_maturity_days="INTEGER",
    instruments="VARCHAR[]",
    min_confidence="DOUBLE",
    min_principal="DECIMAL(18,2)",
    min_deals="INTEGER",
    standard_errors="DOUBLE",
    min_gap_bp="DOUBLE",
)
def _corroboration(settings: Settings) -> Iterator[tuple[Any, ...]]:
    """Which deals quotes are set beside, and what gap is flagged. No row when switched off."""
    rule = settings.corroboration
    if rule.enabled:
        yield (
            rule.lag_days,
            maturity_window("1M", rule.maturity_days),
            maturity_window("1W", rule.maturity_days),
            list(rule.instruments),
            float(rule.min_confidence),
            rule.min_principal,
            rule.min_deals,
            float(rule.standard_errors),
            float(rule.min_gap_bp),
        )


TABLES = (
    _benchmarks,
    _benchmark_tenors,
    _night_kinds,
    _benchmark_calendars,
    _window_study,
    _turn_study,
    _corroboration,
)
