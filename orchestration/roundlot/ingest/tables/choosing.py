"""Deciding how a file's sheets are laid out, and which of them to read."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from roundlot.ingest.formats.delimited import Delimited
from roundlot.ingest.formats.sheet import Sheet
from roundlot.ingest.job import Job, listed
from roundlot.ingest.refusals import quoted, refuse
from roundlot.ingest.staging import Staged
from roundlot.ingest.tables.body import looks_like_figure
from roundlot.ingest.tables.euribor import is_panel_workbook, stage_panel
from roundlot.ingest.tables.headers import Header, require
from roundlot.ingest.tables.long import long_header, stage_long
from roundlot.ingest.tables.norges_bank import sdmx_header, stage_sdmx
from roundlot.ingest.tables.reshaping import stage_reshaped
from roundlot.ingest.tables.synonyms import is_known
from roundlot.ingest.values.words import MISSING
from roundlot.settings.layouts import Layout, ready_layouts

Stage = Callable[[bool], Staged]
"""Stages a table. Given True, it may leave the rows to DuckDB, which can prove `Irregular`."""


def tables(everything: list[Sheet], member: str | None, job: Job) -> Iterator[tuple[Job, Stage]]:
    """Each table in a file, with the job whose layout reads it."""
    layout = job.layout
    if layout.keys or layout.across or layout.shape not in (None, "long"):
        yield _reshaped(everything, job)
        return
    sheets = _chosen(everything, job)
    if not (layout.columns or layout.shape) and (sdmx := sdmx_header(sheets[0])):
        yield job, lambda _: stage_sdmx(sheets[0], sdmx, job)
        return
    headers = [(sheet, long_header(sheet, job)) for sheet in sheets]
    if all(header.missing for _, header in headers) and not (layout.columns or layout.shape):
        if job.dataset.name == "panel_quotes" and is_panel_workbook(sheets):
            yield job, lambda _: stage_panel(everything, member, job)
            return
        if ready := _recognised(sheets, member, job) or _series_across(headers, job):
            job.findings.assumed.pop("separator", None)
            yield _reshaped(everything, job.with_layout(layout.over(ready)))
            return
    nearest = min(headers, key=lambda pair: (len(pair[1].missing), -len(pair[1].places)))
    require(nearest[1], nearest[0], job)
    for sheet, header in headers:
        # A sheet that lacks just one column is more likely misspelt than about something else.
        if layout.sheet or not header.missing or (len(header.missing) == 1 < len(header.places)):
            if sheet.title:
                job.assume("sheets", quoted(sheet.title))
            yield job, partial(stage_long, sheet, header, job)
        else:
            job.warn(f"It has no {job.dataset.name} header, and was not read.", sheet.part)


def _chosen(sheets: list[Sheet], job: Job) -> list[Sheet]:
    titled = {sheet.title.casefold(): sheet for sheet in sheets if sheet.title}
    if titled and job.layout.sheet:
        for name in job.layout.sheet:
            if name.casefold() not in titled:
                present = listed([quoted(str(sheet.title)) for sheet in sheets])
                raise refuse(f"There is no sheet {quoted(name)}. Found {present}.")
        chosen = [titled[name.casefold()] for name in job.layout.sheet]
    else:
        chosen = [sheet for sheet in sheets if not sheet.hidden and sheet.head]
        for sheet in sheets:
            if sheet.hidden:
                job.warn("It is hidden, and was not read.", sheet.part)
    if not chosen:
        part = sheets[0].part if len(sheets) == 1 else None
        raise refuse("It is empty. Expected a header and rows.", part=part)
    if isinstance(chosen[0], Delimited):
        job.assume("separator", chosen[0].separator_name)
    return chosen


def _reshaped(everything: list[Sheet], job: Job) -> tuple[Job, Stage]:
    if job.layout.separator and isinstance(first := everything[0], Delimited):
        everything = [Delimited(first.text, first.part, job)]
    sheets = _chosen(everything, job)
    if len(sheets) > 1 and not job.layout.sheet:
        for sheet in sheets:
            if all(len(cells) < 2 for _, cells in sheet.head):
                job.assume("sheets not read", quoted(str(sheet.title)))
        sheets = [s for s in sheets if any(len(cells) > 1 for _, cells in s.head)] or sheets
    return job, lambda _: stage_reshaped(sheets, everything, job)


def _recognised(sheets: list[Sheet], member: str | None, job: Job) -> Layout | None:
    top = [[" ".join(cell.split()) for cell in cells] for s in sheets for _, cells in s.head[:30]]
    for name, ready in ready_layouts().items():
        if not ready.recognise or (ready.files and not ready.matches(member or job.name)):
            continue
        patterns = [re.compile(pattern, re.IGNORECASE) for pattern in ready.recognise]
        if any(all(any(map(p.fullmatch, cells)) for p in patterns) for cells in top):
            job.assume("layout", name)
            return ready
    return None


def _series_across(headers: list[tuple[Sheet, Header]], job: Job) -> Layout | None:
    """A date column and columns of numbers are series, named by their headers."""
    if job.dataset.name != "series" or job.layout.constants:
        return None
    for sheet, header in headers:
        if list(header.places) != ["date"] or header.doubts or len(header.cells) < 2:
            return None
        others = [place for place in range(len(header.cells)) if place != header.places["date"]]
        cells = (
            cells[place].strip()
            for row, cells in sheet.head[:20]
            for place in others
            if row > header.row and place < len(cells)
        )
        if any(is_known(header.cells[place]) for place in others) or not all(
            looks_like_figure(cell) or cell.lower() in MISSING for cell in cells
        ):
            return None
    job.assume("layout", "a column for each series, named by its header")
    return Layout(shape="wide", across="series", daily=True)
