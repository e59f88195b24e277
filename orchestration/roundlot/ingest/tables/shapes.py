"""The layouts that a refused table may have, the likeliest first. None is used without a trial."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from statistics import median

from roundlot.core.datasets import DATASETS, Field, Kind
from roundlot.core.tenors import parse_tenor
from roundlot.ingest.formats.sheet import Row, Sheet, cell_at, is_blank
from roundlot.ingest.job import Job, Remedy
from roundlot.ingest.refusals import Refused
from roundlot.ingest.staging import NUMERIC_KINDS, figure_of
from roundlot.ingest.tables.banks import likeliest_banks
from roundlot.ingest.tables.body import looks_like_day
from roundlot.ingest.tables.headers import letters, place_of
from roundlot.ingest.tables.long import long_header
from roundlot.ingest.tables.profile import column, is_dated_figure, is_value, is_written_day, mostly
from roundlot.ingest.tables.synonyms import CURRENCIES, is_known
from roundlot.ingest.values.words import is_clock_time
from roundlot.settings.layouts import Layout

_TENOR = r"(?P<tenor>\d+ ?[DWMY]|ON|TN|SN|SW|SPOT)"
_CODES = "|".join(sorted(CURRENCIES)).upper()
_PAIR = r"(?P<pair>[A-Z]{3}/?[A-Z]{3})"
_INSTRUMENTS = {"ois": "ois", "depo": "deposit", "ibor": "deposit", "swap": "swap", "irs": "swap"}


class Guess(str):
    """A value that the file does not state, and that the user must check."""


def other_dataset(job: Job) -> str | None:
    """The dataset whose header the file has, if it is in the wrong folder."""
    for dataset in DATASETS.values():
        other = job.afresh(Layout(), dataset)
        for sheet in job.doubts.sheets[:1]:
            header = long_header(sheet, other)
            if dataset is not job.dataset and not header.missing and len(header.places) > 3:
                return dataset.name
    return None


def shapes(job: Job, refused: Refused) -> Iterator[Remedy]:
    sheets = [sheet for sheet in job.doubts.sheets if sheet.head and not sheet.hidden]
    if not job.doubts.shape:
        yield from _below_remarks(sheets, refused)
        return
    filled = [s for s in sheets if any(is_value(cell) for _, row in s.head for cell in row)]
    for sheet in (filled or sheets)[:1]:
        if sheet.separator not in (None, " ") and mostly([len(row) == 1 for _, row in sheet.head]):
            yield {"separator": " "}
        for shape in _Table(sheet, job).shapes():
            yield shape
            if len(sheets) > 1 and sheet.title:
                yield {"sheet": sheet.title} | shape


def _below_remarks(sheets: list[Sheet], refused: Refused) -> Iterator[Remedy]:
    """Rows of units or remarks under the header are all that is wrong."""
    for sheet in sheets[:1]:
        data = (row for row, cells in sheet.head if any(map(looks_like_day, cells)))
        first, faulty = next(data, 0), {refusal.row or 0 for refusal in refused.refusals}
        remarks = [cells for row, cells in sheet.head if row in faulty]
        said = " ".join(cell for cells in remarks for cell in cells)
        # To skip a unit that is not percent, or a row with figures, would be to lose it.
        if not remarks or re.search(r"(?i)\d|\b(bps?|basis|mill|thous|tusen|bill|[mb]n)", said):
            continue
        if max(faulty) < first:
            yield {"first_row": first}


def _is_tenor(text: str) -> bool:
    try:
        return bool(parse_tenor(text))
    except ValueError:
        return False


class _Table:
    def __init__(self, sheet: Sheet, job: Job) -> None:
        self.sheet, self.job, self.dataset = sheet, job, job.dataset
        self.stem = re.sub(r"_\d{8}T\d+$", "", PurePath(job.name).name.partition(".")[0])
        head = sheet.head
        starts = (at for at, (_, cells) in enumerate(head) if self._is_data(cells))
        start = next(starts, min(1, len(head) - 1))
        self.data = head[start:]
        is_narrow = len(head[start][1]) == 1
        self.headers = [row for row in head[:start] if is_narrow or not is_blank(row[1][1:])]
        self.width = max(len(cells) for _, cells in self.data)

    def _is_data(self, cells: list[str]) -> bool:
        if figure_of(self.dataset):
            return is_dated_figure(cells)
        return any(map(looks_like_day, cells))

    def shapes(self) -> Iterator[Remedy]:
        yield from self._transposed()
        figures = [at for at in range(self.width) if self._holds(at, Kind.NUMBER)]
        # The row with the most known headers is tried first, and then the nearest to the figures.
        rows = sorted(self.headers, key=lambda row: (-len(self._matched(row)), -row[0]))
        partial = []
        for header in rows[:3] or [(0, [])]:
            stated: Remedy = {"header_row": header[0]} if self.sheet.head[0][0] else {}
            if any(header[0] < row < self.data[0][0] for row, _ in self.sheet.head):
                stated["first_row"] = self.data[0][0]
            unknown = [at for at in figures if not is_known(cell_at(header[1], at))]
            named = [cell_at(header[1], at).strip() for at in unknown]
            long = [stated | shape for shape in self._long(header)]
            wide = [stated | shape for shape in self._wide(header, unknown)]
            if len(unknown) > 1 or any(_is_tenor(name) or self._pair_in(name) for name in named):
                # To read one column of several is the last resort.
                partial += long
                long = []
            yield from long + wide
        yield from partial

    def _holds(self, place: int, kind: Kind, field: Field | None = None) -> bool:
        cells = column(self.data[:50], place)
        days = mostly([looks_like_day(cell) for cell in cells])
        # A serial number is a date only in the first column that could be one.
        days = days and (
            is_written_day(cells[0]) or not any(self._holds(at, Kind.DATE) for at in range(place))
        )
        if kind in (Kind.DATE, Kind.TIMESTAMP) or days or not cells:
            return days and kind in (Kind.DATE, Kind.TIMESTAMP)
        figures = mostly([is_value(cell) for cell in cells])
        if kind in NUMERIC_KINDS or figures:
            return figures and kind in NUMERIC_KINDS
        if any(is_value(cell) and not cell.isdigit() for cell in cells):
            return False
        if mostly([is_clock_time(cell) for cell in cells]):
            return False
        if kind is Kind.TENOR:
            return all(map(_is_tenor, cells))
        if kind is Kind.CURRENCY:
            return all(cell.lower() in CURRENCIES for cell in cells)
        if field and field.choices:
            return all(cell.lower() in field.choices for cell in cells)
        if field and field.name == "pair":
            return all(map(self._pair_in, cells))
        return not all(map(_is_tenor, cells))

    def _pair_in(self, text: str) -> str | None:
        found = re.search(f"({_CODES})[-/_]?({_CODES})", text.upper())
        return found[1] + found[2] if found else None

    def _completed(
        self, header: Row, given: set[str], used: set[int], needed: list[str]
    ) -> Remedy | None:
        """Columns and constants for what the header's own words do not give."""
        columns: dict[str, str] = {}
        constants: dict[str, str] = {}
        fields = [field for field in self.dataset.fields if field.name in needed]

        def is_open(name: str) -> bool:
            return name not in {*given, *self.job.layout.constants, *columns, *constants}

        # Any text passes for a name, so names choose last.
        for field in sorted(
            fields, key=lambda f: f.kind in (Kind.TEXT, Kind.BANK) and not f.choices
        ):
            if not is_open(field.name):
                continue
            free = (at for at in range(self.width) if at not in used)
            fitting = [at for at in free if self._holds(at, field.kind, field)]
            if field.kind is Kind.BANK:
                open_roles = [f.name for f in fields if f.kind is Kind.BANK and is_open(f.name)]
                fitting = likeliest_banks(open_roles, header, self.data, fitting)
            if fitting and field.name != "index_tenor":
                used = used | {fitting[0]}
                title = cell_at(header[1], fitting[0]).strip()
                name = title if place_of(title, header[1]) == fitting[:1] else letters(fitting[0])
                in_doubt = len(fitting) > 1 or field.kind is Kind.BANK
                columns[field.name] = Guess(name) if in_doubt else name
            elif value := self._constant(field.name, header, constants):
                constants[field.name] = Guess(value)
            elif field.name != "index_tenor":
                return None
        return {key: own for key, own in (("columns", columns), ("constants", constants)) if own}

    def _constant(self, name: str, header: Row, others: dict[str, str]) -> str | None:
        """From the file's name and its titles, or else what is usual."""
        titles = (cell for row, cells in self.sheet.head if row <= header[0] for cell in cells)
        said = " ".join([self.stem, self.sheet.title or "", *titles]).upper()
        if name in ("series", "benchmark") or (name == "bank" and self.dataset.name != "banks"):
            return re.sub(r"\W+", "_", self.stem).strip("_").upper() or "NAME"
        if name == "currency":
            found = re.search(f"(?<![A-Z])({_CODES})(?!IBOR)", said)
            return found[1] if found else self.job.market.currency
        if name == "instrument":
            return next(
                (kind for word, kind in _INSTRUMENTS.items() if word.upper() in said), "ois"
            )
        if name == "index_tenor":
            return "3M" if others.get("instrument") == "swap" else None
        if name == "tenor":
            found = re.search(r"(?<![\d.])\d\d?[WMY](?![A-Z])", said)
            return found[0] if found else "SPOT" if self.dataset.name == "fx_quotes" else None
        return self._pair_in(said) if name == "pair" else None

    def _needed(self) -> list[str]:
        return long_header(Sheet.of([]), self.job.afresh(Layout())).missing

    def _matched(self, header: Row) -> dict[str, int]:
        if not header[1]:
            return {}
        stated = self.job.layout.model_copy(update={"header_row": None, "columns": {}})
        places = long_header(Sheet.of([header]), self.job.afresh(stated)).places
        kinds = {field.name: field.kind for field in self.dataset.fields}
        # A word such as "Series" above the dates is about its own row.
        return {
            name: place
            for name, place in places.items()
            if kinds.get(name) in (Kind.DATE, Kind.TIMESTAMP) or not self._holds(place, Kind.DATE)
        }

    def _long(self, header: Row) -> Iterator[Remedy]:
        places = self._matched(header)
        given = set(places) | ({str(figure_of(self.dataset))} if "bid" in places else set())
        given |= {"rate"} if given & {"points", "price"} else set()
        given |= {"value_date"} if "settled_at" in given else set()
        yield from self._keyed(header, places, given)
        if keys := self._completed(header, given, set(places.values()), self._needed()):
            yield {"shape": "long"} | keys

    def _keyed(self, header: Row, places: dict[str, int], given: set[str]) -> Iterator[Remedy]:
        """A column of tickers, such as EURUSD3M, that keys take apart."""
        for at in range(self.width):
            if at in places.values() or "tenor" in given or not self._holds(at, Kind.TEXT):
                continue
            figure = next((p for p in range(self.width) if self._holds(p, Kind.NUMBER)), at)
            names: dict[str, list[str]] = {}
            for _, cells in self.data:
                names.setdefault(cell_at(cells, at).strip(), []).append(cell_at(cells, figure))
            for keys, more in self._across(names):
                rest = self._completed(header, given | more, {at, *places.values()}, self._needed())
                if "keys" in keys and rest is not None:
                    columns = {"key": letters(at)} | rest.get("columns", {})
                    yield {"shape": "long"} | rest | {"columns": columns} | keys

    def _wide(self, header: Row, figures: list[int]) -> Iterator[Remedy]:
        if not header[1]:
            return
        names = {cell_at(header[1], at).strip(): column(self.data, at) for at in figures}
        places = {name: at for name, at in self._matched(header).items() if at not in figures}
        for keys, given in self._across(names):
            given |= {str(figure_of(self.dataset)), *places}
            rest = self._completed(header, given, {*figures, *places.values()}, self._needed())
            if rest is not None:
                # The first date column is found without being named, and so are any others.
                if rest.get("columns", {}).get("date") and self._holds(0, Kind.DATE):
                    rest["columns"].pop("date")
                yield {"shape": "wide"} | keys | {key: own for key, own in rest.items() if own}

    def _transposed(self) -> Iterator[Remedy]:
        for at, (row, cells) in enumerate(self.sheet.head[:30]):
            filled = [cell for cell in cells[1:] if cell.strip()]
            below = self.sheet.head[at + 1 :]
            if sum(map(is_written_day, filled)) < max(len(filled) - 1, 2) or not below:
                continue
            if any(map(is_written_day, below[0][1][1:])):
                return
            names = {own[0].strip(): column([(0, [c]) for c in own[1:]], 0) for _, own in below}
            unnamed = is_written_day(cells[0]) and all(map(is_value, names))
            self.width = 0
            for keys, given in self._across({} if unnamed else names):
                given = set() if unnamed else given
                given |= {"date", str(figure_of(self.dataset))}
                if (rest := self._completed((row, []), given, set(), self._needed())) is not None:
                    yield {"shape": "transposed", "header_row": row} | keys | rest
            return

    def _across(self, names: dict[str, list[str]]) -> Iterator[tuple[Remedy, set[str]]]:
        """What the names of columns or rows may stand for, and the columns that they then give."""
        dataset, titles = self.dataset.name, [name for name in names if name]
        if "tenor" in self.dataset.columns and titles and all(map(_is_tenor, titles)):
            if dataset != "fx_quotes":
                yield {"across": "tenor"}, {"tenor"}
                return
            spot = [cells for name, cells in names.items() if name and parse_tenor(name) == "SPOT"]
            forward = {"match": "(?P<tenor>.+)"} | self._into(names, spot)
            yield {"keys": [{"match": "(?P<tenor>SPOT)"}, forward]}, {"tenor"}
        elif dataset == "fx_quotes":
            if not any(map(self._pair_in, titles)):
                return
            spot = [cells for name, cells in names.items() if re.fullmatch(f"(?i){_PAIR}", name)]
            forward = {"match": f"{_PAIR}[-_ ]?{_TENOR}.*"} | self._into(names, spot)
            keys = [{"match": f"{_PAIR}([-_ ]?SPOT)?", "set": {"tenor": "SPOT"}}, forward]
            yield {"keys": keys[: 1 + (len(spot) < len(titles))]}, {"pair", "tenor"}
        elif (
            "tenor" in self.dataset.columns
            and titles
            and all(re.search(r"(?i)\d ?[WMY]\b", t) for t in titles)
        ):
            # Only what all names share may be dropped, or two things would pass for one.
            stems = {re.sub(r"(?i)\d+ ?[WMY]\b", "\0", title, count=1) for title in titles}
            if len(stems) == 1:
                before, _, after = map(re.escape, stems.pop().partition("\0"))
                yield {"keys": [{"match": f"{before}{_TENOR}{after}"}]}, {"tenor"}
        elif dataset == "series" or dataset.startswith("panel_"):
            across = "series" if dataset == "series" else "bank"
            yield {"across": across}, {across}

    def _into(self, names: dict[str, list[str]], spot: list[list[str]]) -> dict[str, str]:
        """Forwards are points, unless each is near a spot rate."""

        def level(cells: list[str]) -> float:
            plain = (cell.replace(",", ".") for cell in cells)
            return median([float(c) for c in plain if re.fullmatch(r"-?\d+\.?\d*", c)] or [0])

        levels = [level(cells) for cells in spot]
        near = (any(abs(level(c) - s) <= 0.15 * s for s in levels) for c in names.values() if c)
        return {} if all(near) else {"into": Guess("points")}
