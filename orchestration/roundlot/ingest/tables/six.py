"""SIX's compounded SARON: a row for each first and last day, with no header.

The averages over 30, 90 and 180 days are kept, dated by their end. Other periods are skipped.
"""

import re
from collections.abc import Iterator
from datetime import date

from roundlot.ingest.formats.sheet import Sheet, is_blank
from roundlot.ingest.job import Job
from roundlot.ingest.refusals import refuse
from roundlot.ingest.staging import Staged
from roundlot.ingest.tables.figures import Figure, Meaning, stage_figures

_PERIOD = re.compile(r"\d{4}-\d\d-\d\d \d{4}-\d\d-\d\d -?\d+\.\d+")
_AVERAGES = {
    days: Meaning("C", {"series": f"SARON_AVERAGE_{days}D"}, "value") for days in (30, 90, 180)
}


def is_compound_saron(sheet: Sheet, name: str) -> bool:
    """Only its name says which rate the file has."""
    rows = [" ".join(cells).strip() for _, cells in sheet.head]
    return "saron" in name.lower() and bool(rows) and all(map(_PERIOD.fullmatch, rows))


def stage_compound_saron(sheet: Sheet, job: Job) -> Staged:
    job.assume("layout", "SIX's compounded SARON, each average dated by the end of its period")
    return stage_figures(_figures(sheet, job), job, sheet.separator)


def _figures(sheet: Sheet, job: Job) -> Iterator[Figure]:
    for row, cells in sheet.rows():
        if is_blank(cells):
            continue
        try:
            first, last, rate = " ".join(cells).split()
            end = date.fromisoformat(last)
            meaning = _AVERAGES.get((end - date.fromisoformat(first)).days)
        except ValueError:
            reason = "Expected a first day, a last day and a rate."
            raise refuse(reason, row, part=sheet.part) from None
        if meaning and end.weekday() < 5:
            yield Figure(row, sheet.part, meaning, {"date": last}, rate)
        else:
            job.skip("for periods other than 30, 90 or 180 days to a weekday")
