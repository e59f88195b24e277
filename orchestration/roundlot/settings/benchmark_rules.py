"""One benchmark: its source, its rule, and the keys that each rule reads."""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, Field, field_validator, model_validator

from roundlot.core.tenors import months_and_days
from roundlot.settings.section import Calendar, Section, Tenor, nearest

Source = Literal["panel_reports", "panel_quotes", "loans", "nights", "trades"]
LoanKind = Literal[
    "overnight", "split", "rollover", "one_night", "netted", "facility", "term", "zero_rate"
]
Instrument = Literal["deposit", "cd", "cp", "repo", "call", "frn", "other"]
Amount = Annotated[Decimal, Field(ge=0, le=10**15, decimal_places=2)]
Decay = Annotated[Decimal, Field(gt=0, le=1)]
Days = Annotated[int, Field(ge=0, le=250, strict=True)]

INFERRED = ("loans", "nights")
DEALS = (*INFERRED, "trades")
_VOLUMES = ("panel_reports", *DEALS)
_QUOTES = ("panel_quotes",)

DEFAULT_MIN_CONFIDENCE = Decimal("0.5")
SMALLEST_PANEL = 2
"""The minimum where a rule runs on a panel other than its administrator's."""


@dataclass(frozen=True)
class Rule:
    sources: tuple[str, ...]
    defaults: dict[str, Any] = field(default_factory=dict)


RULES = {
    "nowa-2011": Rule(
        ("panel_reports",), {"decimals": 2, "min_contributors": 3, "min_volume": 250_000_000}
    ),
    "weighted-mean": Rule(_VOLUMES, {"decimals": 2}),
    "nowa-2020": Rule(
        DEALS,
        {"decimals": 2, "min_contributors": 3, "min_volume": 10**9, "min_principal": 10**7},
    ),
    "trimmed-weighted-mean": Rule(_VOLUMES, {"decimals": 3, "trim": Decimal("0.25")}),
    "weighted-median": Rule(_VOLUMES, {"decimals": 2}),
    "nibor": Rule(_QUOTES, {"decimals": 2, "min_contributors": 2}),
    "euribor": Rule(_QUOTES, {"decimals": 3, "trim": Decimal("0.15"), "min_contributors": 12}),
    "libor": Rule(_QUOTES, {"decimals": 5, "min_contributors": 5}),
    "window": Rule(
        ("loans", "trades"), {"decimals": 5, "lag_days": 10, "tenors": ("1M", "3M", "6M")}
    ),
}

_SOURCES_OF_KEY = {
    "borrowers": DEALS,
    "maturity_days": DEALS,
    "tenors": (*DEALS, *_QUOTES),
    "min_principal": _VOLUMES,
    "min_volume": _VOLUMES,
    "kinds": INFERRED,
    "min_confidence": INFERRED,
    "customers": INFERRED,
    "dated_by": DEALS,
    "forward_starts": ("trades",),
    "counterparty_sectors": ("trades",),
    "quotes": _QUOTES,
    "corroborate": _QUOTES,
    "republish": _QUOTES,
}
_WINDOW_KEYS = ("lag_days", "max_lag_days", "decay", "two_sided", "adjust_by")
_LONGEST_MONTHS = 600


def _deal_tenor(tenor: str) -> str:
    if tenor != "ON" and tenor[0] not in "123456789":
        raise ValueError(f'"{tenor}" is no length of a loan. Use ON, or one such as 1W or 3M.')
    if months_and_days(tenor)[0] > _LONGEST_MONTHS:
        raise ValueError(f'"{tenor}" is too long. A loan\'s tenor can be 50Y at most.')
    return tenor


def _sector(code: str) -> str:
    if not (plain := re.sub(r"[\s.]", "", code).upper()):
        raise ValueError('A sector needs a code, such as "S122" for banks.')
    return plain


def _series_pattern(name: str) -> str:
    if not name.strip() or set("{}") & set(name.replace("{tenor}", "")):
        raise ValueError(
            f'"{name}" names no series. Give one such as "NOK_OIS_3M", or "NOK_OIS_{{tenor}}" '
            "for each tenor's own."
        )
    return name.strip()


DealTenor = Annotated[Tenor, AfterValidator(_deal_tenor)]
Sector = Annotated[str, AfterValidator(_sector)]


class Method(Section):
    """How a benchmark is fixed, with its rule's defaults filled in."""

    enabled: bool = True
    source: Source
    rule: str
    decimals: int = Field(default=5, ge=0, le=10, strict=True)
    calendar: Calendar | None = None
    trim: Decimal | None = Field(default=None, ge=0, lt=Decimal("0.5"), decimal_places=6)
    tenors: tuple[Tenor, ...] | None = Field(default=None, min_length=1)
    lenders: Literal["all", "panel"] | tuple[str, ...] = "all"
    borrowers: Literal["all", "panel"] | tuple[str, ...] = "all"
    kinds: tuple[LoanKind, ...] | None = Field(default=None, min_length=1)
    instruments: tuple[Instrument, ...] | None = Field(default=None, min_length=1)
    forward_starts: bool | None = None
    """Unless set, term tenors admit them and ON does not."""
    customers: bool = True
    """Whether loans count that a bank made or took for a customer."""
    counterparty_sectors: tuple[Sector, ...] | None = Field(default=None, min_length=1)
    """Each admits the codes that begin with it."""
    dated_by: Literal["trade", "start"] | None = None
    """The day to which a trade belongs. Unless set, a window takes the day of the deal."""
    min_confidence: Decimal | None = Field(default=None, ge=0, le=1)
    min_principal: Amount = Decimal(0)
    min_volume: Amount = Decimal(0)
    min_contributors: int = Field(default=0, ge=0, le=10_000, strict=True)
    maturity_days: Days | None = None
    lag_days: Days = 0
    max_lag_days: Days = 250
    decay: Decay = Decimal(1)
    two_sided: bool = False
    adjust_by: Annotated[str, AfterValidator(_series_pattern)] | None = None
    """The series whose change since the day of a deal is added to its rate."""
    quotes: str | None = Field(default=None, min_length=1)
    """The name under which the quotes are filed, where it is not the benchmark's own."""
    corroborate: bool | None = None
    republish: bool = False
    """Whether a panel below its minimum publishes its last rate again."""
    final_after: Days | None = None

    @model_validator(mode="before")
    @classmethod
    def _with_rule_defaults(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("rule"), str):
            rule = RULES.get(given["rule"], Rule(()))
            # The fallback belongs to the administrator's minimum, and not to one that a user sets.
            defaults = dict(rule.defaults)
            if rule.sources == _QUOTES and "min_contributors" not in given:
                defaults["republish"] = True
                if given["rule"] not in str(given.get("quotes", given["rule"])).lower():
                    defaults["min_contributors"] = SMALLEST_PANEL
            return defaults | given
        return given

    @field_validator("rule")
    @classmethod
    def _known_rule(cls, rule: str) -> str:
        if rule not in RULES:
            raise ValueError(
                f'Unknown rule "{rule}". Did you mean "{nearest(rule, RULES)}"? '
                f"The rules are {', '.join(RULES)}."
            )
        return rule

    @field_validator("lenders", "borrowers", mode="before")
    @classmethod
    def _banks(cls, given: Any) -> Any:
        if given in ("all", "panel"):
            return given
        if isinstance(given, list | tuple) and given and all(isinstance(b, str) for b in given):
            return tuple(bank.strip().upper() for bank in given)
        raise ValueError(f'Give "all", "panel" or a list of bank ids in quotes, not {given!r}.')

    @model_validator(mode="after")
    def _source_feeds_rule(self) -> Self:
        sources = RULES[self.rule].sources
        if self.source not in sources:
            fitting = [name for name, rule in RULES.items() if self.source in rule.sources]
            raise ValueError(
                f'The rule "{self.rule}" cannot run on the source "{self.source}". '
                f"It needs {' or '.join(sources)}; {self.source} can feed {', '.join(fitting)}."
            )
        return self

    @model_validator(mode="after")
    def _every_key_has_an_effect(self) -> Self:
        """A key that changes nothing would let the user believe in a filter that is not there."""
        fields = type(self).model_fields
        # These only say what holds anyway, as when an example's source is changed.
        implied = {"kinds": self._kinds_of_tenors, "tenors": ("ON",)}
        for key in sorted(self.model_fields_set):
            if getattr(self, key) in (fields[key].default, implied.get(key)):
                continue
            if key in _WINDOW_KEYS and self.rule != "window":
                raise ValueError(f'"{key}" applies only to rule = "window". Remove it.')
            if self.source not in (sources := _SOURCES_OF_KEY.get(key, (self.source,))):
                raise ValueError(
                    f'"{key}" applies only to the source {" or ".join(sources)}. Remove it.'
                )
        if self.source != "trades" and "deposit" not in (self.instruments or ["deposit"]):
            raise ValueError(
                f'Only trades name their instrument, and {self.source} count as "deposit", '
                'so these "instruments" would leave nothing.'
            )
        return self

    @model_validator(mode="after")
    def _sample_is_possible(self) -> Self:
        if self.source not in DEALS:
            return self
        for tenor in self.fixed_tenors:
            _deal_tenor(tenor)
        if self.rule == "nowa-2020" and self.fixed_tenors != ("ON",):
            raise ValueError('"nowa-2020" is an overnight rule. Remove "tenors".')
        if self.source == "nights" and self.fixed_tenors != ("ON",):
            raise ValueError('The source "nights" gives an overnight rate. Remove "tenors".')
        if self.max_lag_days < self.lag_days:
            raise ValueError('"max_lag_days" must be at least "lag_days".')
        return self

    @property
    def fixed_tenors(self) -> tuple[str, ...]:
        """Empty for quotes without `tenors`: then each tenor that is quoted is fixed."""
        if self.tenors:
            return tuple(dict.fromkeys(self.tenors))
        return () if self.source == "panel_quotes" else ("ON",)

    @property
    def dating(self) -> str | None:
        """An inferred loan is taken to be struck on the day that it starts."""
        if self.source not in DEALS:
            return None
        return self.dated_by or ("trade" if self.rule == "window" else "start")

    @property
    def _kinds_of_tenors(self) -> tuple[str, ...]:
        if self.source == "nights":
            return tuple(kind for kind in get_args(LoanKind) if kind not in ("term", "zero_rate"))
        by_tenor = ("overnight" if tenor == "ON" else "term" for tenor in self.fixed_tenors)
        return tuple(dict.fromkeys(by_tenor))

    @property
    def loan_kinds(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.kinds or self._kinds_of_tenors))


class Change(Method):
    """A `[[benchmarks.NAME.changes]]` table, with the keys that it inherits."""

    first_date: date = Field(alias="from")


@dataclass(frozen=True)
class Period:
    method: Method
    first_date: date
    last_date: date


class Benchmark(Method):
    """A `[benchmarks.NAME]` table. Its own keys hold until its first change."""

    changes: tuple[Change, ...] = ()

    @field_validator("changes")
    @classmethod
    def _in_order(cls, changes: tuple[Change, ...]) -> tuple[Change, ...]:
        days = [date.min, *(change.first_date for change in changes)]
        if days != sorted(set(days)):
            raise ValueError('List the changes in order, each with a later "from" than the last.')
        return changes

    @property
    def periods(self) -> list[Period]:
        """In order. A change with `enabled = false` leaves a gap, or ends the benchmark."""
        firsts = [date.min, *(change.first_date for change in self.changes)]
        lasts = [*(first - timedelta(1) for first in firsts[1:]), date.max]
        periods = map(Period, (self, *self.changes), firsts, lasts)
        return [period for period in periods if period.method.enabled]

    def on(self, day: date) -> Method | None:
        found = (each.method for each in self.periods if each.first_date <= day <= each.last_date)
        return next(found, None)


def with_inherited_keys(given: Any) -> Any:
    """Give each change the keys before it, less those that its source or rule has no use for."""
    changes = given.get("changes") if isinstance(given, dict) else None
    if not isinstance(changes, list) or not all(isinstance(each, dict) for each in changes):
        return given
    keys, whole = given, []
    for change in changes:
        source, rule = (change.get(key, keys.get(key)) for key in ("source", "rule"))
        unused = {"changes", "from", "enabled", *(_WINDOW_KEYS if rule != "window" else ())}
        unused |= {key for key, sources in _SOURCES_OF_KEY.items() if source not in sources}
        unused |= {"instruments"} if source != "trades" else set()
        keys = {key: value for key, value in keys.items() if key not in unused} | change
        whole.append(keys)
    return given | {"changes": whole}


def maturity_window(tenor: str, given: int | None) -> int:
    """How many business days off its tenor a deal may mature."""
    if tenor == "ON":
        return 0
    if given is not None:
        return given
    # Five days around one week would take in overnight loans.
    return 1 if tenor[-1] in "DW" else 5
