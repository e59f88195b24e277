"""Lists of trades whose further columns have a report's headers, and words of their own."""

import pytest

from tests.support.reading import read, refusal

HEADER = "trade_date,trade_id,maturity_date,principal,rate"


def table(header, *values):
    rows = (f"2021-03-02,{n},2021-03-03,5,1.5,{value}\n" for n, value in enumerate(values))
    return f"{HEADER},{header}\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("header", "values", "warned"),
    [
        ("Valuta", ["02.03.2021", "03.03.2021"], "count as trades in NOK"),
        ("status", ["NEWT", "Awaiting confirmation"], "count as new trades"),
        ("Rate type", ["ACT/360", "Fixed"], "at a fixed rate"),
        ("Report date", ["Q1", "week 9"], "not read as reported_at"),
        ("Report date", ["1900-01-01", "2021-03-03"], "not read as reported_at"),
        ("sent_at", ["yes", "no"], "not read as sent_at"),
        ("Reported by", ['"Front\noffice"', "Back office"], "not read as reporter"),
        ("Sector,Sector", ["Bank,Bank", "Bank,Fund"], "The first was read"),
    ],
)
def test_no_such_column_refuses_a_list_or_changes_its_deals(header, values, warned):
    result = read(table(header, *values), "trades")
    assert result.of("trade_id", "principal", "rate") == [(n, "5.00", "1.5") for n in "01"]
    assert warned in result.warnings


def test_a_column_that_the_layout_asks_for_must_be_readable():
    layout = 'columns = { reported_at = "When" }'
    assert '"When"' in refusal(table("When", "soon"), "trades", layout)


def test_a_repeated_deal_counts_once_whatever_its_further_columns():
    content = table("sector", "Bank", "Fund").replace(",1,", ",0,")
    assert read(content, "trades").of("counterparty_sector") == ["Bank"]


def test_currencies_are_known_by_sign_name_and_number():
    content = table("currency", "kr", "NKr.", "Norske kroner", "578", "€", "EUR - Euro", "$", "pln")
    assert read(content, "trades").of("currency") == [*["NOK"] * 4, "EUR", "EUR", "USD", "PLN"]
    assert read(table("ccy", "kr", "euro"), "trades", preset="eur").of("currency") == ["XXX", "EUR"]


def test_the_principals_header_may_give_the_currency():
    content = table("note", "x").replace("principal", "Nominal (EUR)")
    assert read(content, "trades").of("currency") == ["EUR"]


def test_only_words_that_plainly_mean_cancelled_cancel():
    plain = ("Cancelled by user", "TRADE_CANCELED", "9 - Makulert", "CXL", "Void/Deleted")
    others = ("Not cancelled", "Cancellation rejected", "Cancel/Amend")
    found = read(table("Deal status", *plain, *others), "trades").of("status")
    assert found == ["CANC"] * len(plain) + [None] * len(others)
