"""Damaged and oversized files give a refusal, and never another error."""

import gzip
import io
import random
import zipfile
from contextlib import suppress

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from roundlot.ingest import limits
from roundlot.ingest.refusals import Refused
from tests.support.payment_messages import A, entry, mt, statement, transfer
from tests.support.reading import read, refusal
from tests.support.saved_files import ods, xls, xlsx, zipped

ROWS = [["value_date", "sender", "receiver", "amount"], *[["2012-03-01", "A", "B", 1.5]] * 3]
TABLE = "".join(",".join(map(str, row)) + "\n" for row in ROWS).encode()
SNIPPETS = [
    b"<",
    b">",
    b"&",
    b'"',
    b"\n",
    b"\0",
    b"\xff",
    b"{1:",
    b"-}",
    b":32A:",
    b"9" * 40,
    b"<A/>",
]


def parquet():
    stream = io.BytesIO()
    pq.write_table(pa.Table.from_pylist([dict(zip(*ROWS[:2], strict=True))]), stream)
    return stream.getvalue()


SOUND = {
    "pacs": lambda: (transfer() + transfer("R2", customer=True)).encode(),
    "camt": lambda: statement(A, entry("DBIT"), entry("CRDT", details=[1, 999_999])).encode(),
    "mt": lambda: (mt() + mt("103", "R2", received=True)).encode(),
    "csv": lambda: TABLE,
    "json": lambda: b'{"date": "2012-03-01", "from": "A", "to": "B", "amount": 1.5}\n' * 2,
    "gzip": lambda: gzip.compress(TABLE, mtime=0),
    "zip": lambda: zipped({"a.csv": TABLE}),
    "parquet": parquet,
    "xlsx": lambda: xlsx({"A": ROWS}),
    "xls": lambda: xls({"A": ROWS}),
    "ods": lambda: ods({"A": ROWS}),
}


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, length = rng.randrange(len(content)), rng.choice([1, 1, 4, 30])
        other = rng.randrange(len(content))
        content[at : at + length] = rng.choice(
            [b"", rng.randbytes(length), rng.choice(SNIPPETS), content[other : other + length]]
        )
    return bytes(content)


@pytest.mark.parametrize("kind", SOUND)
def test_random_damage_gives_rows_or_a_refusal(kind):
    rng, content = random.Random(kind), SOUND[kind]()
    assert read(content, "payments").rows
    for _ in range(60 if kind in ("pacs", "camt", "mt") else 12):
        with suppress(Refused):
            read(damaged(content, rng), "payments")


@pytest.mark.parametrize("kind", [kind for kind in SOUND if kind != "csv"])
def test_a_truncated_file_is_refused_whole(kind):
    content = SOUND[kind]()
    for share in (0.2, 0.7, 0.9):
        assert refusal(content[: int(len(content) * share)], "payments").startswith("file.csv")


@pytest.mark.parametrize(
    "make",
    [
        lambda: TABLE + b"x" * (limits.LINE_BYTES + 1) + b"\n",
        lambda: b"a," * limits.COLUMNS + b"a\n",
        lambda: b"<a>" * 100 + b"</a>" * 100,
        lambda: b"<a>" * 100_000,
        lambda: zipped({"a": zipped({"b": zipped({"c": zipped({"d": TABLE})})})}),
    ],
    ids=["line", "columns", "depth", "great depth", "nesting"],
)
def test_a_file_past_a_limit_is_refused(make):
    assert "limit" in refusal(make(), "payments")


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a": content})])
def test_a_file_that_unpacks_past_the_limit_is_refused(pack, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_FREELY", limits.MB)
    assert "unpacks to more than" in refusal(pack(b"0" * 3 * limits.MB), "payments")


def test_endless_xml_without_a_payment_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "XML_RECORD_BYTES", 1000)
    assert "limit" in refusal("<a>" + "<b/>" * 1000 + "</a>", "payments")


def test_a_stray_cell_far_from_the_table_is_refused_before_it_fills_the_memory():
    with zipfile.ZipFile(io.BytesIO(xlsx({"A": ROWS}))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b'r="D4"', b'r="XFD1048576"')
    assert "limit" in refusal(zipped(members), "payments")


def test_entities_are_never_followed(tmp_path):
    (tmp_path / "other.txt").write_text("R9")
    declared = f'<!DOCTYPE d [<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]><Document'
    assert "never followed" in refusal(transfer("&e;").replace("<Document", declared), "payments")


def test_a_members_name_is_never_a_path(tmp_path):
    name = f"../../../../..{tmp_path}/out.csv"
    assert read(zipped({name: TABLE}), "payments").reading.rows == 3
    assert not list(tmp_path.iterdir())
