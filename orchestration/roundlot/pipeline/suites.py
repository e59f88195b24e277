"""The Great Expectations suites.

`<name>.json` is a suite, and `<name>.sql` is the query whose result it checks. That result has a
column `subject`, which tells a person which row is meant. Files of the same names in a warehouse's
own `expectations` folder take the place of the shipped ones, and further ones are added.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import duckdb

from roundlot.core.checks import CheckOutcome, Severity
from roundlot.core.errors import RoundlotError
from roundlot.core.project import EXPECTATIONS
from roundlot.pipeline.suite_process import SuiteProcess
from roundlot.pipeline.validation import validate

if TYPE_CHECKING:
    import pandas as pd

# For the queries: 'decimal' or 'basis points' if a rate would lie near its reference in that unit,
# and is far from it as percent. Close to zero the units cannot be told apart, and it gives null.
_WRONG_UNIT = """
create or replace temporary macro wrong_unit(rate, reference) as case
    when abs(reference::double) >= 0.2 and rate::double * 100 / reference between 0.5 and 2
        and (abs(reference::double) >= 1.5 or rate != round(rate, 3)) then 'decimal'
    when abs(rate::double - reference) > 1.5
        and rate::double / 100 / nullif(reference, 0) between 0.5 and 2 then 'basis points'
end
"""


@dataclass(frozen=True)
class Expectation:
    name: str
    description: str
    severity: Severity
    type: str
    kwargs: dict[str, Any]


@dataclass(frozen=True)
class Suite:
    name: str
    asset: str
    query: str
    expectations: tuple[Expectation, ...]
    is_own: bool = False


def load_suites(own: Mapping[str, str] | None = None) -> list[Suite]:
    """`own` has the text of a folder's own suites and queries, by file name."""
    own = own or {}
    shipped = {path.name: path.read_text("utf-8") for path in sorted(EXPECTATIONS.glob("[!.]*"))}
    files, suites = {**shipped, **own}, []
    for name in (file.removesuffix(".json") for file in files if file.endswith(".json")):
        is_own = f"{name}.json" in own or f"{name}.sql" in own
        try:
            content = json.loads(files[f"{name}.json"])
            expectations = tuple(map(_expectation, content["expectations"]))
            asset, query = content["meta"]["asset"], files[f"{name}.sql"]
            suites.append(Suite(name, asset, query, expectations, is_own))
        except (KeyError, TypeError, ValueError) as error:
            problem = f"{error} is missing" if isinstance(error, KeyError) else error
            raise RoundlotError(
                f"The suite expectations/{name}.json cannot be used: {problem}."
            ) from None
    return suites


_validators: list[Callable[[Suite, pd.DataFrame], dict[str, str]]] = [validate]


@contextmanager
def validating_aside() -> Iterator[None]:
    """Start Great Expectations in another process, and use that meanwhile.

    That is to hide its slow import, so there is no need where it is imported or started already.
    """
    with ExitStack() as stack:
        if len(_validators) == 1 and "great_expectations" not in sys.modules:
            _validators.append(stack.enter_context(closing(SuiteProcess())).validate)
            stack.callback(_validators.pop)
        yield


def _expectation(entry: dict[str, Any]) -> Expectation:
    severity = entry.get("severity", "critical")
    if severity not in ("critical", "warning", "info"):
        raise ValueError(f'the severity "{severity}" is none of critical, warning and info')
    return Expectation(
        entry["meta"]["name"],
        entry["description"],
        "error" if severity == "critical" else "warning",
        entry["type"],
        entry["kwargs"],
    )


def run_suite(
    suite: Suite, connection: duckdb.DuckDBPyConnection, warn_only: Collection[str] = ()
) -> Iterator[CheckOutcome]:
    connection.execute(_WRONG_UNIT)
    try:
        frame = connection.sql(suite.query).df()
    except (duckdb.ProgrammingError, duckdb.DataError) as error:
        raise RoundlotError(f"The query of the suite {suite.name} cannot run: {error}") from None
    failures = _validators[-1](suite, frame) if len(frame) else {}
    for expectation in suite.expectations:
        severity = "warning" if expectation.name in warn_only else expectation.severity
        detail = failures.get(expectation.name)
        if detail and severity == "error":
            detail += (
                f'\n  If the data is right, add "{expectation.name}" to warn_only under [checks] '
                "in roundlot.toml."
            )
        yield CheckOutcome(suite.asset, expectation.name, not detail, severity, detail)
