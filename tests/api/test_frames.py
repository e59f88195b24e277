"""What the Python functions take and give, short of starting dbt."""

import subprocess
import sys
from datetime import date
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import pytest
from pyarrow import parquet

import roundlot
from roundlot.api.frames import as_arrow
from roundlot.core.datasets import PAYMENTS
from roundlot.ingest.reading import read_file
from roundlot.settings import parse_settings
from tests.support.commands import ENVIRONMENT, put

TEXT = pd.DataFrame(
    {
        "value_date": ["2012-03-05", "2012-03-06"],
        "payment_id": ["1", "2"],
        "settled_at": ["2012-03-05 15:30:00", None],
        "sender": ["11", "12"],
        "receiver": ["12", "11"],
        "amount": ["100000000", "100004794.52"],
    }
)
OSLO = pd.to_datetime(TEXT.settled_at).dt.tz_localize("Europe/Oslo")
FORMS = {
    "text": TEXT,
    "numbers": TEXT.astype({"payment_id": int, "sender": int, "receiver": int, "amount": float}),
    "ids that pandas made floats": TEXT.astype({"payment_id": float, "sender": float}),
    "a sum of floats": TEXT.assign(amount=[1e8, 1e8 + 4794.1 + 0.42]),
    "decimals": TEXT.assign(amount=list(map(Decimal, TEXT.amount))),
    "dates": TEXT.assign(value_date=[date(2012, 3, 5), date(2012, 3, 6)]),
    "timestamps": TEXT.astype({"value_date": "datetime64[ns]", "settled_at": "datetime64[ns]"}),
    "times in another zone": TEXT.assign(settled_at=OSLO.dt.tz_convert("America/New_York")),
    "midnights in the market's zone": TEXT.assign(
        value_date=pd.to_datetime(TEXT.value_date).dt.tz_localize("Europe/Oslo")
    ),
    "midnights in a zone to the east": TEXT.assign(
        value_date=pd.to_datetime(TEXT.value_date).dt.tz_localize("Europe/Helsinki")
    ),
    "the market's midnights in UTC": TEXT.assign(
        value_date=pd.to_datetime(["2012-03-04 23:00Z", "2012-03-05 23:00Z"])
    ),
    "periods": TEXT.assign(value_date=pd.PeriodIndex(TEXT.value_date, freq="D")),
    "categories": TEXT.astype({"sender": "category", "amount": "category"}),
    "mixed objects": TEXT.assign(amount=[100_000_000, "100004794.52"], payment_id=[1, "2"]),
    "an index": TEXT.set_index(["value_date", "payment_id"]),
    "an empty and a strange column": TEXT.assign(currency=np.nan, originator=None, notes=[[1], {}]),
}


def as_read(frame, tmp_path):
    parquet.write_table(as_arrow(frame, "payments"), tmp_path / "frame")
    return roundlot.read(tmp_path / "frame", "payments", "nok")


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_is_read_alike_whatever_its_types(form, tmp_path):
    rows = as_read(FORMS[form], tmp_path)
    assert list(rows.value_date.dt.day) == [5, 6]
    assert list(rows.settled_at.dropna()) == [pd.Timestamp("2012-03-05 15:30")]
    assert rows[["payment_id", "sender", "receiver", "amount"]].to_numpy().tolist() == [
        ["1", "11", "12", 100_000_000],
        ["2", "12", "11", 100_004_794.52],
    ]


def test_each_time_keeps_its_own_zone_or_lack_of_one(tmp_path):
    times = [pd.Timestamp("2012-03-05 14:30Z"), pd.Timestamp("2012-03-06 15:30:00.25")]
    rows = as_read(TEXT.assign(settled_at=times), tmp_path)
    assert list(rows.settled_at.dt.strftime("%H:%M")) == ["15:30", "15:30"]


@pytest.mark.parametrize(
    ("frame", "end"),
    [
        (TEXT.rename(columns={"amount": "x"}), "the dataset's names."),
        (TEXT.assign(value_date="03/05/2012", settled_at=None), "pandas.to_datetime."),
        (TEXT.assign(amount="100,000"), "to numbers."),
        (
            TEXT.assign(value_date="2012-03-05", payment_id="1"),
            "those columns of the key that the frame has: value_date, payment_id.",
        ),
        (pd.DataFrame(columns=["date", "bank", "volume", "rate"]), "right argument?"),
    ],
)
def test_a_refused_frame_is_not_sent_to_a_layout_which_would_not_apply(frame, end, tmp_path):
    parquet.write_table(as_arrow(frame, "payments"), source := tmp_path / "frame")
    given = (source, "frame", PAYMENTS, parse_settings('preset = "nok"'), tmp_path / "rows", "f")
    with pytest.raises(roundlot.RoundlotError) as refusal:
        read_file(*given, duckdb.connect(), is_frame=True)
    said = str(refusal.value)
    assert said.endswith(end)
    assert "layout" not in said


def test_amounts_that_have_lost_their_cents_to_single_precision_are_refused():
    with pytest.raises(roundlot.RoundlotError, match=r"amount.*float32"):
        as_arrow(TEXT.astype({"amount": "float32"}), "payments")


def test_read_goes_by_the_settings_of_the_current_folder(tmp_path, monkeypatch):
    file = put(tmp_path, "bp.csv", "date;series;value\n02.01.2012;A;175\n13.01.2012;A;150,5\n")
    put(tmp_path, "roundlot.toml", 'preset = "nok"\n[layouts.bp]\nfiles = "bp.csv"\nscale = 0.01')
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ROUNDLOT_DIR", raising=False)
    frame = roundlot.read(file, "series")
    assert frame.to_dict("list") == {
        "date": [pd.Timestamp("2012-01-02"), pd.Timestamp("2012-01-13")],
        "series": ["A", "A"],
        "value": [1.75, 1.505],
    }
    assert frame.attrs["assumptions"]["layout"] == "bp"
    assert list(roundlot.read(file, "series", "eur").value) == [175, 150.5]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: roundlot.read("nowhere.csv", "payments"), "nowhere.csv cannot be read"),
        (lambda: roundlot.read(".", "payments"), "cannot be read"),
        (lambda: roundlot.read(__file__, "payment"), "Choose from payments"),
        (lambda: roundlot.find_loans(TEXT, "nkr"), "one of nok, eur"),
        (lambda: roundlot.find_loans(TEXT, TEXT), "one of nok, eur"),
        (lambda: roundlot.find_loans("payments.csv"), "roundlot.read"),
        (lambda: roundlot.find_loans(None), "must be a pandas DataFrame"),
        (lambda: roundlot.find_loans(TEXT[["amount", "amount"]]), "more than one column 'amount'"),
        (lambda: roundlot.build_curves(pd.DataFrame()), "has no columns"),
        (lambda: roundlot.build_curves(TEXT, TEXT), "one of nok, eur"),
        (lambda: roundlot.read(TEXT, "payments"), "file must be a path, not DataFrame"),
        (lambda: roundlot.run(TEXT), "folder must be a path"),
        (lambda: roundlot.connect(3), "folder must be a path"),
        (lambda: roundlot.run(engine="polars"), '"duckdb" or "spark"'),
    ],
)
def test_a_wrong_argument_is_named(call, said):
    with pytest.raises(roundlot.RoundlotError, match=said):
        call()


def test_a_refusal_names_the_file_however_damaged(tmp_path):
    with pytest.raises(roundlot.RoundlotError, match=r"cut\.csv, row 3: A quote opens"):
        roundlot.read(put(tmp_path, "cut.csv", 'a,b\n1,2\n3,"4\n'), "payments")


def test_importing_roundlot_imports_no_library():
    program = "import sys; old = set(sys.modules); import roundlot; print(*set(sys.modules) - old)"
    done = subprocess.run([sys.executable, "-c", program], env=ENVIRONMENT, capture_output=True)
    imported = {name.partition(".")[0] for name in done.stdout.decode().split()}
    assert imported - sys.stdlib_module_names == {"roundlot"}
