"""A table saved in a random combination of forms gives its own rows or a refusal, never others."""

import csv
import gzip
import io
import json
import random
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from roundlot.ingest.formats import text
from roundlot.ingest.refusals import Refused
from roundlot.ingest.values import evidence
from tests.support.reading import read
from tests.support.saved_files import Percent, ods, xls, xlsx, zipped

pytestmark = pytest.mark.slow

OSLO = ZoneInfo("Europe/Oslo")
BANKS = ["NA", "DNBANOKK", "007", "SPAREBANK SØR", "NORD, ASA"]
HEADERS = {
    "trade_date": ["trade_date", "Trade Date", "TRADEDATE", " deal date "],
    "trade_id": ["trade_id", "Trade ID", "Deal-No"],
    "traded_at": ["traded_at", "Execution time"],
    "maturity_date": ["maturity_date", "Maturity", "Forfallsdato"],
    "lender": ["lender", "LENDER", "Långiver"],
    "principal": ["principal", "Nominal (NOK)", "Amount"],
    "rate": ["rate", "Rate (%)", "Rente"],
}
DATE_FORMATS = [
    *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%-m/%-d/%Y"),
    *("%d-%m-%Y", "%d.%m.%y", "%d/%m/%y", "%m/%d/%y", "%y-%m-%d", "%d%m%Y", "%y%m%d"),
    *("%d %b %Y", "%d-%b-%y", "%B %-d, %Y", "serial"),
]
MARKS = [(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (",", "\u00a0"), (".", "'")]


def some_trades(rng):
    # Some tables straddle a clock change, and some have no day above 12.
    first = rng.choice(
        [date(2012, 3, 20), date(1999, 12, 20), date(2011, 10, 25), date(2012, 5, 1)]
    )
    spread, small = rng.choice([0, 8, 20]), rng.random() < 0.25
    for number in range(rng.choice([1, 2, 6, 25])):
        day = first + timedelta(rng.randint(0, spread))
        time = datetime(day.year, day.month, day.day, rng.randint(4, 23), rng.randint(0, 59), 7)
        cents = rng.randint(1000, 999_999) * 100 if small else rng.randint(1, 10**12)
        yield {
            "trade_date": day,
            "trade_id": f"{number:04}",
            "traded_at": time,
            "maturity_date": day + timedelta(rng.choice([1, 31])),
            "lender": rng.choice(BANKS),
            "principal": Decimal(cents) / 100,
            "rate": Decimal(rng.randint(-900, 9000)) / 1000,
        }


class Style:
    def __init__(self, rng, typed):
        self.rng, self.typed = rng, typed
        self.dates = rng.choice(DATE_FORMATS)
        self.mark, self.group = rng.choice(MARKS)
        self.percent, self.minus = rng.random() < 0.3, rng.choice("-−")
        self.zone = rng.choice([None, None, UTC, OSLO, ZoneInfo("America/St_Johns")])

    def cell(self, name, value):
        if name == "lender":
            bic = value + "XXX" if value == "DNBANOKK" else value
            return self.rng.choice([value, value.lower(), f" {value} ", bic])
        if name == "trade_id":
            return value
        if self.typed == "cells" and self.percent and name == "rate":
            return Percent(float(value) / 100)
        if isinstance(value, Decimal):
            return float(value) if self.typed else self.number(value, name == "rate")
        if self.typed == "cells":
            return value
        return self.time(value) if name == "traded_at" else self.day(value)

    def number(self, value, is_rate):
        plain = f"{value:,f}".translate({ord(","): self.group, ord("."): self.mark})
        return plain.replace("-", self.minus) + " %" * (is_rate and self.percent)

    def day(self, value):
        serial = value.toordinal() - date(1899, 12, 30).toordinal()
        return str(serial) if self.dates == "serial" else value.strftime(self.dates)

    def time(self, value):
        if self.zone:
            return value.replace(tzinfo=OSLO).astimezone(self.zone).isoformat()
        if self.dates == "serial":
            days = (value - datetime(1899, 12, 30)) / timedelta(1)
            return f"{days:.8f}".replace(".", self.mark)
        return (
            f"{self.day(value)} {value:%I:%M:%S %p}"
            if "/" in self.dates
            else (f"{self.day(value)} {value:%H:%M:%S}")
        )


def saved(trades, rng):
    kind = rng.choice(["text"] * 5 + ["json", xlsx, xls, ods])
    typed = rng.choice([None, "cells" if callable(kind) else "numbers"]) if kind != "text" else None
    style, names = Style(rng, typed), rng.sample(list(HEADERS), len(HEADERS))
    header = [rng.choice(HEADERS[name]) for name in names]
    rows = [[style.cell(name, trade[name]) for name in names] for trade in trades]
    if kind == "json":
        return "\n".join(json.dumps(dict(zip(header, row, strict=True))) for row in rows).encode()
    if rng.random() < 0.3:
        rows.insert(rng.randrange(len(rows)), rng.choice([[], [""] * len(header)]))
    above = rng.choice([[], [], [["Deals, by day"], [], ["Printed", "3 April 2013"]]])
    below = rng.choice([[], [], [[], ["Source: the dealing room"]], [["* Provisional; see note"]]])
    table = [*above, header, *rows, *below]
    if callable(kind):
        return kind({"Deals": table})
    separator, stream = rng.choice(",;\t|"), io.StringIO()
    ending = rng.choice(["\n", "\r\n", "\r"])
    stream.write(f"sep={separator}{ending}" * (rng.random() < 0.15))
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(stream, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(table)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"] + ["cp1252"] * (style.minus == "-")
    content = stream.getvalue().encode(rng.choice(encodings))
    return rng.choice([content, content, gzip.compress(content), zipped({"deals.csv": content})])


def plain(name, value):
    if isinstance(value, Decimal):
        return f"{value:.2f}" if name == "principal" else f"{value.normalize():f}"
    return str(value)


def outcome(seed):
    rng = random.Random(seed)
    trades = list(some_trades(rng))
    try:
        found = read(saved(trades, rng), "trades").of(*HEADERS)
    except Refused as refused:
        # The tables are sound, so the only true reason is a doubt that a setting settles.
        assert all("could be" in one.reason for one in refused.refusals), seed
        assert "Set " in str(refused)
        return "refused"
    assert found == [tuple(plain(*item) for item in trade.items()) for trade in trades], seed
    return "read"


@pytest.mark.parametrize("sampled", [False, True])
def test_any_form_gives_the_same_rows_or_a_refusal(sampled, monkeypatch):
    if sampled:
        # The ways of a large file: a format from a few rows, and pieces scanned side by side.
        monkeypatch.setattr(evidence, "SAMPLE_ROWS", 1)
        monkeypatch.setattr(text, "PIECE_BYTES", 1)
        monkeypatch.setattr(text, "CHUNK_BYTES", 701)
    outcomes = [outcome(seed + 1000 * sampled) for seed in range(40)]
    assert outcomes.count("read") > 28
