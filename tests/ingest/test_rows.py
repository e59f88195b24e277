from decimal import Decimal
from hashlib import md5

import pytest

from roundlot.ingest import keys
from tests.support.reading import read, refusal
from tests.support.saved_files import xlsx, zipped

HEADER = "payment_id,value_date,sender,receiver,amount\n"


def payment(number, amount="10.00", day="2012-03-01"):
    return f"{number},{day},A,B,{amount}\n"


def test_rows_are_numbered_as_the_files_lines():
    table = (
        f'Title\n\n{HEADER}{payment(1)}\n2,2012-03-01,"A\n",B,5\n{HEADER}{payment(3)}Total,,,,25\n'
    )
    result = read(table, "payments")
    assert result.of("payment_id", "row") == [("1", 4), ("2", 6), ("3", 9)]
    assert (result.reading.rows, result.reading.total) == (3, Decimal("25.00"))
    assert result.reading.assumptions["rows skipped"] == (
        "1 above the header; 1 blank; 1 repeating the header; 1 below the table"
    )


def test_a_blank_line_alone_does_not_shift_the_numbers():
    assert read(HEADER + payment(1) + "\n" + payment(2), "payments").of("row") == [2, 4]


def test_all_faults_are_listed_at_once_up_to_a_cap():
    lines = refusal(HEADER + "1,never,,B,x\n" * 10, "payments").splitlines()
    assert [line.split(":")[0] for line in lines[:3]] == [
        f'file.csv, row 2, column "{column}"' for column in ("value_date", "sender", "amount")
    ]
    assert lines[20:] == ["file.csv: and 10 more."]


def test_a_row_with_a_cell_too_many_is_refused():
    assert "row 2: It has 6 cells" in refusal(HEADER + payment(1, "10,5"), "payments")


@pytest.mark.parametrize(
    "end", ["4", "4,2012-03-0", "4,2012-03-01,A", "4,2012-03-01,A,B,1", '4,"2']
)
def test_a_file_cut_inside_a_row_is_refused(end):
    assert "row 5" in refusal(HEADER + payment(1) + payment(2) + payment(3) + end, "payments")


def test_stray_quotes_do_not_swallow_rows():
    table = f'{HEADER}1,2012-03-01,"A,B,1\n{payment(2)}3,2012-03-01,A",B,1\n'
    assert "line break" in refusal(table, "payments")


@pytest.mark.parametrize("below", ["Total,5", "As of year end", "\nSource: the register,"])
def test_neither_a_title_nor_a_note_passes_for_a_bank(below):
    assert read(f"Bank\n\nbank,total_assets\nA,5\n{below}\n", "banks").of("bank") == ["A"]


def test_a_title_that_gives_a_unit_needs_a_scale():
    table = "Amounts in NOK millions\n" + HEADER + payment(1, "2.5")
    assert "Set scale = { amount = 1_000_000 }" in refusal(table, "payments")
    assert read(table, "payments", "scale = 1_000_000").of("amount") == ["2500000.00"]


def test_a_header_that_gives_a_unit_is_obeyed():
    result = read(HEADER.replace("amount", "Amount (EUR mn)") + payment(1, "2.5"), "payments")
    assert result.of("amount", "currency") == [("2500000.00", "EUR")]


def test_two_headers_for_one_column_are_refused():
    table = "value_date,payer,sending bank,receiver,amount\n2012-03-01,A,B,C,1\n"
    assert "could each be sender" in refusal(table, "payments")
    assert read(table, "payments", 'columns = { sender = "C" }').of("sender") == ["B"]


def test_a_missing_column_is_named():
    assert 'no column "receiver"' in refusal(HEADER.replace("receiver", "x"), "payments")


def test_a_repeated_row_counts_once():
    result = read(HEADER + payment(1) + payment(2) + payment(1), "payments")
    assert result.of("payment_id", "row") == [("1", 2), ("2", 3)]
    assert result.reading.total == 20
    assert "count once" in result.warnings


@pytest.mark.parametrize("batch", [1, 100])
def test_different_rows_with_one_key_are_refused(batch, monkeypatch):
    monkeypatch.setattr(keys, "BATCH_ROWS", batch)
    table = HEADER + payment(1, day="2012-03-02") + payment(1) + payment(1, "11", "2012-03-02")
    assert 'row 4, column "amount": "11.00" differs from "10.00" in row 2' in refusal(
        table, "payments"
    )
    assert read(table, "payments", 'duplicates = "last"').of("amount") == ["10.00", "11.00"]


def test_empty_parts_of_a_key_are_equal():
    table = "date,currency,instrument,index_tenor,start,tenor,rate\n"
    table += "2012-03-01,EUR,swap,6M,,2Y,1\n2012-03-01,EUR,swap,6M,0M,2Y,2\n"
    assert "same key" in refusal(table, "curve_quotes")


def test_equal_payments_without_ids_stay_apart_and_coincide_between_exports():
    first = read(HEADER + payment("") * 2 + payment("", "7"), "payments").of("payment_id")
    second = read("Amount;From;To;Date\n7,0;a;b;2012-03-01\n10;a;b;2012-03-01\n", "payments")
    made = "row-" + md5(b"2012-03-01||A|B|10.00|NOK||").hexdigest()[:20]
    assert first[:2] == [made, f"{made}-2"]
    assert second.of("payment_id") == [first[2], made]


@pytest.mark.parametrize(
    ("dataset", "table", "column"),
    [
        ("panel_reports", "date,bank,volume,rate\n2012-03-01,A,,2", "volume"),
        ("panel_reports", "date,bank,kind,volume,rate\n2012-03-01,A,estimate,5,2", "volume"),
        ("panel_reports", "date,bank,kind,volume,rate\n2012-03-01,A,guess,5,2", "kind"),
        ("trades", "date,id,maturity,amount,rate\n2012-03-01,1,2012-03-01,5,2", "maturity"),
        ("trades", "date,id,maturity,amount,rate\n2012-03-01,1,2012-03-02,0,2", "amount"),
        ("banks", "bank,panel_from,panel_to\nA,2012-03-02,2012-03-01", "panel_to"),
        ("banks", "bank,total_assets\nA,-1", "total_assets"),
        ("fx_quotes", "date,pair,tenor,rate,points\n2012-03-01,EURUSD,3M,,", "rate"),
        ("fx_quotes", "date,pair,tenor,rate,points\n2012-03-01,EURUSD,3M,-2.6,", "rate"),
        ("fx_quotes", "date,pair,tenor,rate,points\n2012-03-01,EURUSD,SPOT,,1", "rate"),
        (
            "curve_quotes",
            "date,ccy,type,index_tenor,tenor,rate\n2012-03-01,EUR,ois,3M,1Y,1",
            "index_tenor",
        ),
        (
            "curve_quotes",
            "date,ccy,type,index_tenor,tenor,rate\n2012-03-01,EUR,basis,3M,1Y,1",
            "other_tenor",
        ),
    ],
)
def test_an_impossible_row_is_refused(dataset, table, column):
    assert refusal(table + "\n", dataset).startswith(f'file.csv, row 2, column "{column}"')


def test_defaults_are_filled():
    trade = read("date,id,maturity,amount,rate\n2012-03-01,1,2012-03-02,5,2\n", "trades")
    assert trade.of("start_date", "instrument") == [("2012-03-01", "deposit")]


def test_each_sheet_with_the_header_is_read_and_the_others_are_named():
    header = ["bank", "panel"]
    sheets = {"About": [["Our banks"]], "A": [header, ["X", True]], "Old": [header, ["Y", True]]}
    result = read(xlsx(sheets | {"B": [header, ["Z", False]]}, hidden=["Old"]), "banks")
    assert result.of("bank", "part") == [("X", "A"), ("Z", "B")]
    assert '"Old": It is hidden' in result.warnings
    assert '"About": It has no banks header' in result.warnings


def test_a_zip_of_tables_is_one_file():
    members = {"b.csv": HEADER + payment(2), "a.csv": HEADER + payment(1), "__MACOSX/._a": "\0"}
    assert read(zipped(members), "payments").of("payment_id", "part") == [
        ("1", "a.csv"),
        ("2", "b.csv"),
    ]
    message = refusal(zipped(members | {"c.csv": HEADER + payment(1, "9")}), "payments")
    assert '"c.csv", row 2' in message and 'in row 2 of "a.csv"' in message


def test_a_file_with_only_a_header_has_no_rows():
    assert read(HEADER, "payments").reading.rows == 0
    assert "empty" in refusal("", "payments")


def test_another_alphabet_does_not_pass_for_windows_1252():
    content = "bank\nСБЕРБАНК\n".encode("cp1251")
    assert "Set encoding" in refusal(content, "banks")
    assert read(content, "banks", 'encoding = "cp1251"').of("bank") == ["СБЕРБАНК"]
