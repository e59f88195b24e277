"""Finding a layout that loads a refused file, by trying it, and showing what it gives.

Up to 40 are tried, and as few as 3 for a large file. Where only the user can know, as with
01/02/2024, both layouts are printed.
"""

import json
import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path, PurePath
from typing import Any

from roundlot.core.datasets import Kind
from roundlot.core.sqltext import identifier
from roundlot.ingest.job import Job, Remedy, exactly, file_pattern
from roundlot.ingest.limits import MB
from roundlot.ingest.refusals import Refused, printable
from roundlot.ingest.tables.shapes import Guess, other_dataset, shapes
from roundlot.settings.layouts import Layout

_SHOWN_ROWS = 3
_MOST_STEPS = 4
_SETTING = re.compile(r" ?(Or: )?Set (columns|across|keys|constants)\b.* with files = \".*\"\.$")


@dataclass(frozen=True)
class _Found:
    text: str
    rows: str


def with_remedy(
    refused: Refused,
    job: Job,
    size: int,
    taken: Collection[str],
    attempt: Callable[[Job], Path],
) -> Refused:
    """The refusal, with the layouts that settle it. `attempt` reads the file for another job."""
    try:
        return _with_remedy(refused, job, size, taken, attempt)
    except Refused:
        # The file is too damaged even to be looked through for a layout.
        return Refused(refused.refusals, refused.count, job.name)


def _with_remedy(
    refused: Refused, job: Job, size: int, taken: Collection[str], attempt: Callable[[Job], Path]
) -> Refused:
    if job.doubts.shape and (other := other_dataset(job)):
        remedy = "Is it the right argument?" if job.is_frame else f"Put it into inbox/{other}."
        advice = f"It has the columns of {other}. {remedy}"
        return Refused(refused.refusals, refused.count, job.name, advice)
    if job.is_frame:
        return Refused(refused.refusals, refused.count, job.name)
    stem = re.sub(r"[^a-z0-9]+", "_", PurePath(job.name).name.partition(".")[0].lower())
    name = re.sub(r"_\d{8}t\d+$", "", stem).strip("_") or "file"
    while name in taken:
        name += "_2"
    search = _Search(job, name, attempt, tries=40 if size < MB else 10 if size < 20 * MB else 3)
    found = search.under({}, job, refused)
    if not found:
        return Refused(refused.refusals, refused.count, job.name)
    lead = "This layout loads it" if len(found) == 1 else "Each of these layouts loads it"
    lines = [f"{lead}. Check the rows against the file, and add it at the end of roundlot.toml:"]
    for each in found:
        lines += ["", each.text, "", each.rows]
    refusals = refused.refusals
    if job.doubts.shape:
        refusals = [each.reworded(_SETTING.sub("", each.reason)) for each in refusals]
    return Refused(refusals, refused.count, job.name, "\n".join(lines))


class _Search:
    def __init__(self, job: Job, name: str, attempt: Callable[[Job], Path], tries: int) -> None:
        self._job, self._name, self._attempt, self._tries = job, name, attempt, tries
        self._seen: set[str] = set()

    def under(self, keys: Remedy, job: Job, refused: Refused, steps: int = 0) -> list[_Found]:
        """The first shape that loads, or each of the choices that only the user can make."""
        found: list[_Found] = []
        if steps == _MOST_STEPS:
            return found
        for remedy in job.doubts.choices:
            # With rows dropped, nearly any wrong shape would load.
            if len(found) < 2 and not (steps and "duplicates" in remedy):
                found += self._try(_merged(keys, remedy), steps)
        may_reshape = not job.doubts.choices and (not steps or set(keys) <= {"separator"})
        for remedy in shapes(job, refused) if may_reshape else ():
            if found := self._try(_merged(keys, remedy), steps):
                break
        return found[:2]

    def _try(self, keys: Remedy, steps: int) -> list[_Found]:
        text = "\n".join(
            [f"[layouts.{self._name}]", f"files = {_toml(file_pattern(self._job.name))}"]
            + [_line(key, value) for key, value in keys.items()]
        )
        if text in self._seen or len(self._seen) >= self._tries:
            return []
        self._seen.add(text)
        # What is tried is the text that is printed.
        table = tomllib.loads(text, parse_float=Decimal)["layouts"][self._name]
        job = self._job.afresh(Layout.model_validate(table).over(self._job.layout))
        try:
            rows = _first_rows(self._attempt(job), job)
        except Refused as refused:
            return self.under(keys, job, refused, steps + 1)
        return [_Found(text, rows)] if rows else []


def _merged(keys: Remedy, more: Remedy) -> Remedy:
    return keys | {
        name: keys.get(name, {}) | value if isinstance(value, dict) else value
        for name, value in more.items()
    }


def _guesses(value: Any) -> Iterator[str]:
    for name, each in value.items() if isinstance(value, dict) else ():
        if isinstance(each, Guess):
            yield name


def _line(key: str, value: Any) -> str:
    guessed = ", ".join(_guesses(value))
    return f"{key} = {_toml(value)}" + f"  # guessed: {guessed}" * bool(guessed)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{name} = {_toml(each)}" for name, each in value.items()) + " }"
    if isinstance(value, list):
        return "[\n" + "".join(f"    {_toml(each)},\n" for each in value) + "]"
    if not isinstance(value, str):
        return json.dumps(value)
    if "\\" in value and "'" not in value and value.isprintable():
        return f"'{value}'"
    escaped = (f"\\U{ord(c):08x}" if c in '"\\' or not c.isprintable() else c for c in value)
    return f'"{"".join(escaped)}"'


def _first_rows(path: Path, job: Job) -> str:
    table = f"read_parquet({exactly(path)}, file_row_number = true)"
    shown = ", ".join(
        f"rtrim(rtrim({identifier(field.name)}::varchar, '0'), '.')"
        if field.kind in (Kind.RATE, Kind.NUMBER)
        else f"{identifier(field.name)}::varchar"
        for field in job.dataset.fields
    )
    [(count,)] = job.query(f"select count(*) from {table}")
    rows = job.query(
        f"select {shown} from {table} order by source_part, source_row, file_row_number "
        f"limit {_SHOWN_ROWS}"
    )
    path.unlink()
    if not count:
        return ""
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows)]
    lines = [f"It gives {count:,} row{'s' * (count != 1)}{', from' * (count > _SHOWN_ROWS)}:"]
    for row in (job.dataset.columns, *rows):
        lines.append("  " + ",".join(printable(row[at] or "") for at in filled))
    return "\n".join(f"# {line}" for line in lines)
