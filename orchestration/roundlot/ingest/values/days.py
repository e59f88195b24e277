"""What one written date can mean.

Forms include 14.03.2012, 14032012, 14 Mar 12 and March 14, 2012. Two-digit years run from 1969 to
2068. The year comes last, unless reading it first would bring the dates closer together. The file
is then refused, as it is for dates such as 11-10-03 that leave a doubt.
"""

import re
from datetime import date, timedelta
from functools import lru_cache

from roundlot.core.calendars import FIRST_DAY, LAST_DAY

# English, Scandinavian, German and French.
_MONTH_NAMES = (
    "jan january januar januari janv janvier",
    "feb february februar februari févr février",
    "mar march mars marts mär märz mrz",
    "apr april avr avril",
    "may mai maj",
    "jun june juni juin",
    "jul july juli juil juillet",
    "aug august augusti août",
    "sep sept september septembre",
    "oct october okt oktober octobre",
    "nov november novembre",
    "dec december des desember dez dezember déc décembre",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b( of)?")
_ZONE = re.compile(r"(?<=^\d{4}-\d\d-\d\d)(z|[+-]\d\d:\d\d)$")
_THREE_PARTS = re.compile(r"([0-9]+|[^\W\d_]+)[-/., ]*" * 3)
_EXCEL_EPOCH = date(1899, 12, 30)
_COMPACT = {
    8: {"any": (0, 4, 4, 6, 6, 8), "dmy": (4, 8, 2, 4, 0, 2), "mdy": (4, 8, 0, 2, 2, 4)},
    6: {"ymd": (0, 2, 2, 4, 4, 6), "dmy": (4, 6, 2, 4, 0, 2), "mdy": (4, 6, 0, 2, 2, 4)},
}


@lru_cache(maxsize=2**16)
def readings(text: str) -> dict[str, date]:
    """The date under each order of its parts that gives one: dmy, mdy, ymd, serial, or any."""
    text = _ZONE.sub("", _ORDINAL.sub("", _WEEKDAY.sub("", text[:60].strip().lower())))
    if text.isascii() and text.isdigit():
        if len(text) == 5:
            serial = _EXCEL_EPOCH + timedelta(int(text))
            return {"serial": serial} if FIRST_DAY <= serial <= LAST_DAY else {}
        parts = {
            order: (text[at[0] : at[1]], text[at[2] : at[3]], text[at[4] : at[5]])
            for order, at in _COMPACT.get(len(text), {}).items()
        }
    else:
        parts = _arrangements(text)
    return {order: day for order, ymd in parts.items() if (day := _day(*ymd))}


def _arrangements(text: str) -> dict[str, tuple[str, str, str]]:
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", text)
    if len(tokens) != 3 or not _THREE_PARTS.fullmatch(text):
        return {}
    first, second, third = tokens
    if first in MONTHS:
        return {"any": (third, first, second)}
    if len(first) == 4 and first.isdigit():
        return {"any": (first, second, third)}
    if second in MONTHS and len(third) == 4:
        return {"any": (third, second, first)}
    if second in MONTHS:
        # Day, month name, year is how a month-first file would spell it too.
        day_first = (third, second, first)
        return {"dmy": day_first, "mdy": day_first, "ymd": (first, second, third)}
    return {
        "dmy": (third, second, first),
        "mdy": (third, first, second),
        "ymd": (first, second, third),
    }


def _day(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2 or (len(month) > 2 and month not in MONTHS):
        return None
    try:
        # The pivot is POSIX's. One that moved with today's date would change old readings.
        century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
        found = date(century + int(year), MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None
    return found if FIRST_DAY <= found <= LAST_DAY else None
