import re
from datetime import datetime

import duckdb
import pytest

from tests.support.reading import read, refusal
from tests.support.saved_files import Percent, ods, xls, xlsx


def payments(*amounts):
    return "value_date;sender;receiver;amount\n" + "".join(f"2012-03-01;A;B;{a}\n" for a in amounts)


def meetings(*days):
    return "date;currency\n" + "".join(f"{day};NOK\n" for day in days)


def timed(*times):
    return "settled_at;sender;receiver;amount\n" + "".join(f"{time};A;B;1\n" for time in times)


@pytest.mark.parametrize(
    ("written", "amounts"),
    [
        (["1,250", "2,5"], ["1.25", "2.50"]),
        (["1,250", "2.5"], ["1250.00", "2.50"]),
        (["1.250", "1.000.000"], ["1250.00", "1000000.00"]),
        (["1’250’000.5", "1e3", "+7"], ["1250000.50", "1000.00", "7.00"]),
        (["1866877.3400000001", "10.500000"], ["1866877.34", "10.50"]),
        (["9999999999999999.99"], ["9999999999999999.99"]),
    ],
)
def test_a_columns_values_settle_its_marks(written, amounts):
    assert read(payments(*written), "payments").of("amount") == amounts


def test_a_number_with_two_readings_is_refused_with_the_setting_that_settles_it():
    message = refusal(payments(7, "1,250"), "payments", name="inbox/payments/march.csv")
    assert message.startswith(
        'inbox/payments/march.csv, row 3, column "amount": "1,250" could be 1.25 or 1250. '
        'Set decimal = "," or "."'
    )
    assert read(payments("1,250"), "payments", 'decimal = "."').of("amount") == ["1250.00"]


def test_one_value_far_down_a_long_file_decides_for_all():
    rows = read(payments(*["1.250"] * 1500, "0,5"), "payments").of("amount")
    assert (rows[0], rows[-1]) == ("1250.00", "0.50")


def test_a_rate_is_not_in_the_thousands_but_another_series_may_be():
    table = "date;series;value\n2008-09-01;{};4,961\n"
    assert read(table.format("EURIBOR_3M"), "series").of("value") == ["4.961"]
    assert "could be 4.961 or 4961" in refusal(table.format("USD_CENTRAL_BANK_ASSETS"), "series")


@pytest.mark.parametrize(
    "amount", ["1000.005", "12%", "1,00,0", "1_000", "inf", "1e17", "0", "-5", ""]
)
def test_an_amount_is_never_rounded_or_guessed(amount):
    assert f'row 3, column "amount": "{amount}" ' in refusal(payments("1.5", amount), "payments")


def test_mixed_decimal_marks_are_refused():
    assert 'but "1.5" in row 2 has a decimal point' in refusal(payments("1.5", "2,5"), "payments")


def test_a_missing_value_in_a_series_is_skipped_and_counted():
    values = ["(0.25)", "NA", ".", "#N/A", "", "–"]
    table = "".join(f"2012-03-0{day},X,{value}\n" for day, value in enumerate(values, 1))
    result = read("date,series,value\n" + table, "series")
    assert result.of("value") == ["-0.25"]
    assert result.reading.assumptions["rows skipped"] == "5 with no value"


@pytest.mark.parametrize(
    ("written", "days"),
    [
        (["01/02/2012", "13/02/2012"], ["2012-02-01", "2012-02-13"]),
        (["01/02/2012", "02/13/2012"], ["2012-01-02", "2012-02-13"]),
        (["31 Dec 99", "03 Jan 00"], ["1999-12-31", "2000-01-03"]),
        (["1. mai 2012", "Tue, March 6th, 2012"], ["2012-05-01", "2012-03-06"]),
        (["40969", "20120302"], ["2012-03-01", "2012-03-02"]),
        (["2012-03-01T23:30:00Z", "2012-03-05T00:00:00+09:00"], ["2012-03-02", "2012-03-05"]),
    ],
)
def test_a_columns_values_settle_its_dates(written, days):
    assert read(meetings(*written), "policy_meetings").of("date") == days


def test_dates_with_two_readings_are_refused_until_a_layout_says():
    table = meetings("01/02/2012", "03/02/2012")
    message = refusal(table, "policy_meetings")
    assert 'could be 2012-02-01 or 2012-01-02. Set date_format = "day-first" or' in message
    for stated in ("month-first", "%m/%d/%Y", "MM/DD/YYYY"):
        result = read(table, "policy_meetings", f'date_format = "{stated}"')
        assert result.of("date") == ["2012-01-02", "2012-03-02"]


def test_dates_with_points_are_day_first_and_a_warning_says_so():
    result = read(meetings("01.02.2012"), "policy_meetings")
    assert result.of("date") == ["2012-02-01"]
    assert "day-first" in result.warnings


@pytest.mark.parametrize("bad", ["02/13/2012", "30/02/2012", "1949-12-31", "2012-03", "infinity"])
def test_a_date_that_does_not_fit_is_refused(bad):
    assert f'row 3, column "date": "{bad}"' in refusal(
        meetings("13/02/2012", bad), "policy_meetings"
    )


def test_times_with_offsets_become_market_time_across_a_clock_change():
    written = ["2012-03-25T00:30:00Z", "2012-03-25T01:30:00Z", "2012-03-25 17:00:00.25-0530"]
    assert read(timed(*written), "payments").of("value_date", "settled_at") == [
        ("2012-03-25", "2012-03-25 01:30:00"),
        ("2012-03-25", "2012-03-25 03:30:00"),
        ("2012-03-26", "2012-03-26 00:30:00.25"),
    ]


def test_a_layout_or_a_header_can_say_that_times_are_utc():
    table = timed("2012-07-02 10:00:00")
    assert read(table, "payments", 'timezone = "UTC"').of("settled_at") == ["2012-07-02 12:00:00"]
    titled = table.replace("settled_at", "Time (UTC)")
    assert read(titled, "payments").of("settled_at") == ["2012-07-02 12:00:00"]


def test_a_time_of_day_belongs_to_the_value_date():
    result = read("Date,Time,From,To,Amount\n2012-03-01,12:05 am,A,B,1\n", "payments")
    assert result.of("settled_at") == ["2012-03-01 00:05:00"]


def test_tenors_and_banks_have_one_spelling():
    pairs = [("3 Months", "dnbanokkxxx"), ("1WK", " NA "), ("O/N", "007"), ("1y", "Soc  Gen")]
    rows = "".join(f"2012-03-01,nibor,{tenor},{bank},1\n" for tenor, bank in pairs)
    result = read("date,benchmark,tenor,bank,rate\n" + rows, "panel_quotes")
    assert result.of("tenor") == ["3M", "1W", "ON", "12M"]
    assert result.of("bank") == ["DNBANOKK", "NA", "007", "SOC GEN"]
    assert set(result.of("benchmark")) == {"NIBOR"}


def test_booleans_in_several_tongues():
    result = read("bank,panel\nA,Ja\nB,nei\nC,1\nD,\n", "banks")
    assert result.of("panel") == ["true", "false", "true", None]
    assert "neither yes nor no" in refusal("bank,panel\nA,maybe\n", "banks")


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_cell_shown_as_a_percentage_is_read_as_shown(save):
    rows = [["date", "series", "value"], [datetime(2012, 3, 1), "A", Percent(0.0225)]]
    rows += [[datetime(2012, 3, 1), "B", 1.125]]
    assert read(save({"Notes": [], "Rates": rows}), "series").of("value") == ["2.25", "1.125"]


def parquet(tmp_path, columns):
    path = tmp_path / "typed[1].parquet"
    duckdb.execute(f"copy (select 'a' as sender, 'b' as receiver, {columns}) to '{path}'")
    return path


def test_parquet_columns_are_read_by_their_types(tmp_path):
    columns = "12.0::double as id, timestamptz '2012-03-01 23:30:00+00' as settled_at, "
    result = read(parquet(tmp_path, columns + "0.1::double + 0.2::double as amount"), "payments")
    assert result.of("payment_id", "value_date", "sender", "amount", "row") == [
        ("12", "2012-03-02", "A", "0.30", 1)
    ]


@pytest.mark.parametrize(
    ("payment_id", "amount", "doubtful"),
    [
        ("9007199254740991::double", "70000000000000.01::double", []),
        ("9007199254740993::double", "1", ["payment_id"]),
        ("16777217::float", "80000000000000.01::double", ["payment_id", "amount"]),
    ],
)
def test_a_float_too_large_to_be_exact_gives_a_warning(tmp_path, payment_id, amount, doubtful):
    columns = f"date '2012-03-01' as value_date, {payment_id} as id, {amount} as amount"
    warnings = read(parquet(tmp_path, columns), "payments").warnings
    assert re.findall(r"Row 1 gives (\w+) as a float that is too large", warnings) == doubtful


@pytest.mark.parametrize(
    "amount", ["1.005::decimal(9,3)", "1.005::double", "16777217::float", "[1]"]
)
def test_a_parquet_amount_that_is_not_exact_is_refused(tmp_path, amount):
    path = parquet(tmp_path, f"date '2012-03-01' as value_date, {amount} as amount")
    assert 'column "amount"' in refusal(path, "payments")
