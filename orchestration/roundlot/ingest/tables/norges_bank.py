"""Norges Bank's SDMX downloads, in English or Norwegian, with or without labels.

Exchange rates are stored per one unit. Without UNIT_MULT, SEK, DKK, CHF and JPY are taken as per
100, and USD, EUR, GBP, CAD, AUD and NZD as per one. Any other is refused.
"""

import re
from collections.abc import Iterator
from functools import cache

from roundlot.ingest.formats.sheet import Sheet, cell_at
from roundlot.ingest.job import Job
from roundlot.ingest.refusals import quoted, refuse
from roundlot.ingest.staging import Staged
from roundlot.ingest.tables.body import Body
from roundlot.ingest.tables.figures import Figure, Meaning, stage_figures
from roundlot.ingest.tables.headers import Header

_NAMES = {
    "KPRA_SD": "NOK_POLICY_RATE",
    "KPRA_OL": "NOK_OVERNIGHT_LENDING_RATE",
    "KPRA_RR": "NOK_RESERVE_RATE",
    "NOWA_ON": "NOWA",
}
_PER_HUNDRED = ("SEK", "DKK", "CHF", "JPY")
_PER_UNIT = ("USD", "EUR", "GBP", "CAD", "AUD", "NZD", "I44", "TWI")
_PERIODS = {"M": "monthly", "Q": "quarterly", "A": "yearly", "W": "weekly"}


def sdmx_header(sheet: Sheet) -> Header | None:
    for row, cells in sheet.head[:10]:
        # Letter case matters: a code's column, TENOR, is followed by its label's, Tenor.
        places = {cell.strip(): place for place, cell in reversed(list(enumerate(cells)))}
        if {"FREQ", "TIME_PERIOD", "OBS_VALUE"} <= places.keys() and (
            "INSTRUMENT_TYPE" in places or "BASE_CUR" in places
        ):
            return Header(row, cells, places, [], {})
    return None


def stage_sdmx(sheet: Sheet, header: Header, job: Job) -> Staged:
    belongs = "fx_quotes" if "BASE_CUR" in header.places else "series"
    if job.dataset.name != belongs:
        raise refuse(f"It is a download from Norges Bank that belongs in {belongs}.")
    job.assume("layout", "Norges Bank's SDMX")
    return stage_figures(_figures(sheet, header, job), job, sheet.separator)


def _figures(sheet: Sheet, header: Header, job: Job) -> Iterator[Figure]:
    places, daily, means = header.places, 0, []

    def cell(cells: list[str], code: str, offset: int = 0) -> str:
        return cell_at(cells, places[code] + offset).strip() if code in places else ""

    for row, cells in Body(sheet, header, job).rows():
        if cell(cells, "FREQ") not in ("B", "D"):
            means.append((row, cell(cells, "FREQ")))
            continue
        daily += 1
        if "BASE_CUR" in places:
            pair = cell(cells, "BASE_CUR") + cell(cells, "QUOTE_CUR")
            multiplier = cell(cells, "UNIT_MULT") or _usual_multiplier(pair, row, sheet, job)
            meaning = _exchange_rate(pair, cell(cells, "TENOR"), multiplier)
        else:
            unit = cell(cells, "UNIT_MEASURE"), cell(cells, "UNIT_MEASURE", 1)
            is_index = unit[0] == "I" or bool(re.search("(?i)inde(x|ks)", unit[1]))
            kind, tenor = cell(cells, "INSTRUMENT_TYPE"), cell(cells, "TENOR")
            meaning = _series(kind, tenor, unit[0], is_index)
        if meaning:
            day = {"date": cell(cells, "TIME_PERIOD")}
            yield Figure(row, sheet.part, meaning, day, cell_at(cells, places["OBS_VALUE"]))
        else:
            job.skip("that are neither rates nor indices")
    if means:
        row, code = means[0]
        period = _PERIODS.get(code, quoted(code))
        if not daily:
            raise refuse(
                f"marks {period} figures, which cannot stand for a daily series. "
                "Download it again with the frequency Business (B).",
                row,
                "FREQ",
                code,
                sheet.part,
            )
        job.skip("that are not daily", len(means))
        job.warn(f"{len(means):,} rows are {period} figures, and were not read.", sheet.part)


def _usual_multiplier(pair: str, row: int, sheet: Sheet, job: Job) -> str:
    """A download of the data alone does not say whether a rate is for one unit or a hundred."""
    if pair[:3] in _PER_HUNDRED:
        job.assume("units", f"{pair[:3]} is quoted per 100, as Norges Bank does")
        return "2"
    if pair[:3] in _PER_UNIT:
        return "0"
    reason = (
        "may be quoted per unit or per 100, and the file has no UNIT_MULT to say which. "
        "Download it again with its attributes, and not as data only."
    )
    raise refuse(reason, row, "BASE_CUR", pair[:3], sheet.part)


@cache
def _series(kind: str, tenor: str, unit: str, is_index: bool) -> Meaning | None:
    name = "_".join(filter(None, (kind, tenor)))
    if is_index or kind.endswith("_INDEX"):
        name = f"{kind.removesuffix('_INDEX')}_INDEX"
    elif unit not in ("R", ""):
        return None
    return Meaning("OBS_VALUE", {"series": _NAMES.get(name, name)}, "value")


@cache
def _exchange_rate(pair: str, tenor: str, multiplier: str) -> Meaning | None:
    # The trade-weighted indices, I44 and TWI, are listed as if they were currencies.
    if tenor != "SP" or pair[:3] in ("I44", "TWI") or not re.fullmatch(r"\d?", multiplier):
        return None
    # A multiplier of 2 means kroner per 100 units.
    return Meaning("OBS_VALUE", {"pair": pair, "tenor": "SPOT"}, "rate", -int(multiplier or 0))
