"""What payment systems, databases and spreadsheets write that looks like something else."""

import io

import openpyxl
import pytest
import xlwt

from tests.support.reading import read, refusal


def timed(*times):
    rows = "".join(f"2012-03-14;{time};A;B;1\n" for time in times)
    return f"date;time;sender;receiver;amount\n{rows}"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("093012", "09:30:12"),
        ("93012", "09:30:12"),
        ("09.30.12", "09:30:12"),
        ("0930", "09:30:00"),
        ("09.30", "09:30:00"),
        ("14-MAR-12 09.30.12.000000 PM", "21:30:12"),
        ("14MAR2012:09:30:12", "09:30:12"),
        ("2012-03-14-09.30.12.000000", "09:30:12"),
        ("14.03.12", "00:00:00"),
        ("40982", "00:00:00"),
    ],
)
def test_a_time_is_not_taken_for_a_date_nor_a_date_for_a_time(written, meant):
    assert read(timed(written), "payments").of("settled_at") == [f"2012-03-14 {meant}"]


def test_times_without_colons_in_a_file_larger_than_the_sample():
    times = [""] * 1500 + ["101112"]
    assert read(timed(*times), "payments").of("settled_at")[-1] == "2012-03-14 10:11:12"
    assert '"250312" is no date and time' in refusal(timed("093012", "250312"), "payments")


def test_leading_zeros_that_a_cells_format_shows_are_kept():
    header, row = ["date", "sender", "receiver", "amount"], ["2012-03-14", 7, "B", 5]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("S")
    for number, cells in enumerate((header, row)):
        for place, cell in enumerate(cells):
            new.active.cell(number + 1, place + 1, cell).number_format = "000"
            sheet.write(number, place, cell, xlwt.easyxf(num_format_str="000"))
    for book in (new, old):
        book.save(saved := io.BytesIO())
        assert read(saved.getvalue(), "payments").of("sender", "amount") == [("007", "5.00")]


def test_a_status_that_nothing_obeys_is_warned_of():
    table = "date,sender,receiver,amount,Status\n2012-03-14,A,B,1,OK\n2012-03-14,A,B,2,Rejected\n"
    assert 'only = { "Status"' in read(table, "payments").warnings
    kept = read(table, "payments", 'only = { "Status" = "OK" }')
    assert (kept.of("amount"), kept.warnings) == (["1.00"], "")


def test_an_id_that_a_spreadsheet_has_rounded_is_warned_of():
    table = "id,date,sender,receiver,amount\n1.23457E+15,2012-03-14,A,B,1\n"
    assert "dropped its last digits" in read(table, "payments").warnings


def test_a_percent_sign_is_no_part_of_a_series_name():
    assert read("date,NIBOR_3M (%)\n2012-03-14,1.5\n", "series").of("series") == ["NIBOR_3M"]
