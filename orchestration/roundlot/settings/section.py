"""What every section of the settings is built from."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from roundlot.core import calendars
from roundlot.core.tables import Column, Table
from roundlot.core.tenors import parse_tenor

if TYPE_CHECKING:
    from roundlot.settings.model import Settings


def nearest(word: str, known: Iterable[str]) -> str:
    """The known word that is most like `word`."""
    return get_close_matches(word.lower(), list(known), n=1, cutoff=0)[0]


def unknown_key(key: str, meant: str) -> str:
    return f'Unknown key "{key}". Did you mean "{meant}"?'


class UnknownKeys(ValueError):
    def __init__(self, meant: dict[str, str]) -> None:
        super().__init__(" ".join(unknown_key(*each) for each in meant.items()))
        self.meant = meant
        """The nearest known key to each."""


class Section(BaseModel):
    """A table of roundlot.toml. An unknown key is an error that names the nearest known one."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        if isinstance(given, dict) and (unknown := [key for key in given if key not in known]):
            raise UnknownKeys({key: nearest(key, known) for key in unknown})
        return given


def _known_calendars(names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        if name not in calendars.NAMES:
            raise ValueError(
                f'Unknown calendar "{name}". Choose from {", ".join(calendars.NAMES)}.'
            )
    return names


Calendar = Annotated[
    tuple[str, ...],
    BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
    Field(min_length=1),
    AfterValidator(_known_calendars),
]
"""One calendar's name, or a list of calendars that must all be open."""

Tenor = Annotated[str, AfterValidator(parse_tenor)]
Currency = Annotated[str, Field(pattern=r"^[A-Za-z]{3}$"), AfterValidator(str.upper)]
SeriesName = Annotated[str, Field(min_length=1)]


@dataclass(frozen=True)
class SettingsTable:
    """Settings as SQL sees them: a table in the schema `settings`, never text in a query."""

    table: Table
    rows: Callable[[Settings], Iterable[Sequence[Any]]]


def settings_table(
    name: str, /, **column_types: str
) -> Callable[[Callable[[Settings], Iterable[Sequence[Any]]]], SettingsTable]:
    """Declare `settings.<name>`. The function gives its rows, and its docstring describes it."""

    def declare(rows: Callable[[Settings], Iterable[Sequence[Any]]]) -> SettingsTable:
        columns = tuple(Column(column, kind) for column, kind in column_types.items())
        return SettingsTable(Table(f"settings.{name}", rows.__doc__ or "", columns), rows)

    return declare
