"""Times of day written without colons, which look just like dates: 093012, or 09.30.12.

In a column of times they are times of day, unless most such values, read as dates, fall within a
week of their row's date.
"""

import re
from dataclasses import replace

from roundlot.ingest.staging import Column
from roundlot.ingest.values.days import readings
from roundlot.ingest.values.evidence import SAMPLE_ROWS, Evidence
from roundlot.ingest.values.words import MISSING, SPACES, is_among, trimmed

_FORMS = {
    "HHMMSS": (r"^(\d\d?)(\d\d)(\d\d)$", r"\1:\2:\3"),
    "HHMM": (r"^(\d\d?)(\d\d)$", r"\1:\2"),
    "HH.MM.SS": (r"^(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3"),
    "HH.MM": (r"^(\d\d|[1-9])\.(\d\d)$", r"\1:\2"),
}
_NEAR_DAYS = 7


def with_colons(column: Column, own_day: str, evidence: Evidence) -> Column | None:
    """The column respelt, if it holds such times. `own_day` is SQL for the row's date.

    It holds dates instead if most of its values, read as dates, fall near their row's.
    """
    seen = evidence.some(column, "(length({}), contains({}, '.'))")
    texts = (witness.text.strip(SPACES) for witness in seen)
    given = [text for text in texts if text.lower() not in MISSING]
    if any(len(text) > len("09.30.12") for text in given):
        return None
    fitting = (name for name, form in _FORMS.items() if any(re.match(form[0], t) for t in given))
    if not (name := next(fitting, None)):
        return None
    text = trimmed(column.sql)
    rows = evidence.job.query(
        f"select {text}, {own_day} from {evidence.staged.sql} "
        f"where not ({is_among(column.sql, MISSING)}) limit {SAMPLE_ROWS}"
    )
    near = sum(
        not day or any(abs(day - other).days <= _NEAR_DAYS for other in readings(written).values())
        for written, day in rows
    )
    if 2 * near > len(rows):
        return None
    evidence.job.assume("time format", name)
    return replace(column, sql="regexp_replace({}, '{}', '{}')".format(text, *_FORMS[name]))
