"""A bank that changes its id is the same bank: its market equals one where nothing changed."""

from datetime import date

import pytest

from tests.matching.test_learnt_habits import MON, THU, TUE, WED, M, Market, interest, plant
from tests.support.explained import Explained
from tests.support.models import Models
from tests.support.payment_book import PaymentBook
from tests.support.tiny_market import MONDAY, PAYMENTS_HEADER, SETTINGS

# The borrowers G to J have three ids in three days, and the lenders D, K and O two.
CHANGES = {**dict.fromkeys("GHIJ", (TUE, WED)), **dict.fromkeys("DKO", (TUE,))}
TABLES = {
    "loans": ("start_date", "lender", "borrower"),
    "loan_candidates": ("start_date", "lender", "borrower"),
    "loan_payments": ("value_date", "sender", "receiver"),
    "loan_nights": ("date", "lender", "borrower"),
    "exposures": ("date", "lender", "borrower"),
    "borrowing_spreads": ("date", "bank"),
    "bank_days": ("date", "bank"),
    "fixings": ("date",),
}


def id_on(day, bank):
    """The new ids sort otherwise than the old, so that no tie may be broken by them."""
    changes = sum(change <= day for change in CHANGES.get(bank, ()))
    return f"{ord('Z') - ord(bank)}{bank}{changes}" if changes else bank


def every_kind():
    book = Market("5")
    plant(book)
    rate, night = book.rate("0.02"), interest(73 * M, book.rate("0.02"))
    for lender, *flows in (
        ("SPLIT", (TUE, 73 * M), (TUE, night)),
        ("DAILY", (TUE, night), (WED, night), (WED, 73 * M)),
        ("ROLLED", (WED, 73 * M + night + interest(73 * M + night, rate))),
        ("TERM", (date(2012, 4, 19), 73 * M + interest(73 * M, "2.54", 31))),
    ):
        book.pay(MON, f"{lender}>G", 73 * M, "15:00")
        for day, amount in flows:
            book.pay(day, f"G>{lender}", amount, "10:00")
    book.banks += [{"bank": bank, "panel": bank in "DEF"} for bank in "DEFGHIJKO"]
    return book


@pytest.fixture(scope="module")
def twins():
    changed = every_kind()
    for payment in changed.payments:
        day = date.fromisoformat(payment["value_date"])
        payment |= {side: id_on(day, payment[side]) for side in ("sender", "receiver")}
    rows = {row["bank"]: row for row in changed.banks}
    for bank, days in CHANGES.items():
        row = rows[bank]
        for day in days:
            row |= {"successor": id_on(day, bank), "successor_from": day}
            changed.banks.append(row := {"bank": id_on(day, bank)})
    return every_kind().models(learnt=True), changed.models(learnt=True)


@pytest.mark.slow
def test_loans_of_each_kind_run_across_the_change(twins):
    across = twins[1].rows(
        f"select distinct kind from marts.loans where start_date = '{MON}' and borrower in "
        "('G', 'H', 'I', 'J') and confidence >= 0.5"
    )
    kinds = {"overnight", "split", "rollover", "term", "one_night", "netted", "facility"}
    assert {kind for (kind,) in across} == kinds
    owed = f"select borrower from marts.exposures where lender = 'TERM' and date <= '{THU}'"
    assert twins[1].rows(f"{owed} order by date") == [("G",), ("19G1",), ("19G2",), ("19G2",)]


@pytest.mark.slow
@pytest.mark.parametrize("table", TABLES)
def test_only_the_ids_differ_and_each_row_has_those_of_its_day(twins, table):
    dated_by, *banks = TABLES[table]
    same, changed = (models.sql(f"from marts.{table}").arrow().read_all() for models in twins)
    expected = [
        row | {name: id_on(row[dated_by], row[name]) for name in banks} for row in same.to_pylist()
    ]

    def comparable(rows):
        return sorted(
            str([round(v, 6) + 0 if isinstance(v, float) else v for v in row.values()])
            for row in rows
        )

    assert expected
    assert comparable(changed.to_pylist()) == comparable(expected)


@pytest.mark.slow
def test_a_new_id_is_no_merger(twins):
    assert twins[1].failures("every_successor_is_a_new_id") == []


def test_a_merger_given_as_a_successor_keeps_the_earlier_loans_and_warns():
    book = PaymentBook(last="2012-03-09")
    for start, end, lender, borrower in (("05", "06", "A", "B"), ("06", "07", "B", "C")):
        book.pay(f"2012-03-{start}", f"{lender}>{borrower}", 73 * M)
        book.pay(f"2012-03-{end}", f"{borrower}>{lender}", 73_004_000)
    book.banks = [
        {"bank": old, "successor": new, "successor_from": "2012-03-07"}
        for old, new in ("AB", "PR", "QR")
    ] + [{"bank": "B", "panel": True}, {"bank": "R"}]
    models = book.models()
    loans = models.rows("select lender, borrower from intermediate.int_overnight_loans order by 1")
    assert loans == [("A", "B"), ("B", "C")]
    assert models.rows("select panel_from from marts.banks where panel") == [(None,)]
    assert sorted(models.failures("every_successor_is_a_new_id")) == [
        ("A to B from 2012-03-07: it was in use on 2012-03-06",),
        ("P to R from 2012-03-07: other banks name it too",),
        ("Q to R from 2012-03-07: other banks name it too",),
    ]


def test_a_new_id_keeps_its_seat_and_may_join_a_group():
    models = Models('preset = "nok"\n[benchmarks.NOWA]\nlenders = ["NEW"]')
    old = {"bank": "OLD", "panel_from": "2011-10-03", "domestic": False}
    models.given(
        "raw.banks",
        [old | {"successor": "NEW", "successor_from": TUE}, {"bank": "NEW", "group": "G"}],
    )
    assert models.rows(
        "select bank, first_id, panel, panel_from, panel_to, domestic, bank_group, group_from "
        "from marts.banks"
    ) == [
        ("NEW", "OLD", True, TUE, None, False, "G", TUE),
        ("OLD", "OLD", True, date(2011, 10, 3), MON, False, "G", TUE),
    ]
    listed = "select distinct bank from intermediate.int_admitted_banks where benchmark = 'NOWA'"
    assert sorted(models.rows(listed)) == [("NEW",), ("OLD",)]


@pytest.mark.parametrize("known_as", "ABC")
def test_an_lei_on_any_of_a_banks_rows_stands_for_the_id_of_the_day(known_as):
    rows = [
        {"bank": "A", "successor": "B", "successor_from": TUE},
        {"bank": "B", "successor": "C", "successor_from": WED},
        {"bank": "C"},
    ]
    models = Models().given(
        "raw.banks", [row | {"lei": "LEI" if row["bank"] == known_as else None} for row in rows]
    )
    on = "select bank from staging.stg_bank_aliases where '{}' between first_date and last_date"
    assert [models.rows(on.format(day)) for day in (MON, TUE, WED)] == [[(each,)] for each in "ABC"]


@pytest.mark.slow
def test_explain_follows_a_loan_across_the_change(tmp_path):
    back = "2012-03-06,1,B2,A2,100004794.52\n2012-03-06,2,B2,A2,100009000\n"
    explained = Explained(
        tmp_path,
        SETTINGS,
        {
            "banks/banks.csv": "bank,successor,successor_from\n"
            "A,A2,2012-03-06\nB,B2,2012-03-06\nA2,,\nB2,,\n",
            "series/policy.csv": "date,series,value\n2012-01-02,POLICY,1.75\n",
            "payments/all.csv": PAYMENTS_HEADER + MONDAY + back,
        },
    )
    loan = explained.loan("1")
    assert "A lent B 100,000,000" in loan["words"]
    assert loan["arithmetic"]["agrees"]
    [nearest] = explained.payment("2012-03-06", "2")["nearest"]
    assert [paid["sender"] for paid in nearest["payments"]] == ["A"]
