"""Which messages moved money, and what they moved."""

import re
from dataclasses import replace
from decimal import Decimal

import pytest

from tests.support.payment_days import (
    DAY,
    Transfer,
    booking,
    header,
    money,
    mt019,
    mt202,
    pacs002,
    pacs004,
    pacs009,
    page,
    tag,
)
from tests.support.payment_messages import document, mt
from tests.support.reading import read, refusal
from tests.support.saved_files import zipped
from tests.support.shared_data import shared

pytestmark = pytest.mark.slow

A, B, C = "ALFANOKK", "BRAVNOKK", "CHARNOKK"
LOAN = Transfer(A, B, Decimal("1000000.00"), "R1", "", "15:30:00")
TRACKED = replace(LOAN, uetr="11111111-2222-4333-8444-555555555555")
BACK = Transfer(B, A, LOAN.amount, "RET1", "", "16:00:00", LOAN)
SENT = pacs009(LOAN, "M1")
HUNDRED, FIFTY = "100000000.00", "50000000.00"


def paid(content, *columns):
    return sorted(read(content, "payments").of(*(columns or ("sender", "receiver"))))


@pytest.mark.parametrize(
    ("case", "columns", "rows"),
    [
        ("advice-counts/day.fin", "receiver", [B]),
        ("advice-counts/day.xml", "receiver", [B]),
        ("creation-beats-settlement/sent_and_booked.xml", "settled_at", [f"{DAY} 15:30:00"]),
        ("rejected-counts/day.xml", "settled_at", [f"{DAY} 09:00:00"]),
        ("rejected-counts/status_alone.xml", "amount", []),
        ("return-dropped/day.xml", "sender receiver", [(A, B), (B, A)]),
        ("return-dropped/statement.xml", "sender receiver", [(A, B), (B, A)]),
        ("camt-return/owner_named.xml", "sender receiver", [(A, "BETANOKK"), ("BETANOKK", A)]),
        ("camt-charges/single.xml", "amount", [FIFTY]),
        ("camt-charges/batch.xml", "amount", ["30000000.00", FIFTY]),
        ("mt-kinds/mt205.fin", "originator", [A, C]),
        ("mt-kinds/training.fin", "amount", []),
        ("mt-kinds/ycopy_out.fin", "settled_at", [f"{DAY} 15:30:01"]),
        ("foreign-three-decimals/day.xml", "amount", [HUNDRED]),
        ("foreign-three-decimals/zero_entry.xml", "amount", [HUNDRED]),
    ],
)
def test_known_cases(case, columns, rows):
    assert paid(shared(f"../cases/{case}"), *columns.split()) == rows


@pytest.mark.parametrize("name", ["activity_report.xml", "message_and_report.xml"])
def test_fedwires_evening_is_the_next_business_day(name):
    found = read(shared(f"../cases/fedwire-evening/{name}"), "payments", preset="usd")
    assert found.of("value_date", "settled_at") == [(DAY, "2025-03-09 21:30:00")]


def test_so_it_is_in_a_table_that_gives_only_times():
    times = ("2025-03-10 18:59:00", "2025-03-10 21:00:00", "2025-05-23 21:30:00")
    table = "settled_at,sender,receiver,amount\n" + "".join(f"{t},A,B,5\n" for t in times)
    # Monday 26 May was Memorial Day.
    assert read(table, "payments", preset="usd").of("value_date") == [
        DAY,
        "2025-03-11",
        "2025-05-27",
    ]


def test_settlement_outranks_a_rejection_and_the_instructed_amount():
    rejected = pacs009(TRACKED, "M1") + pacs002(TRACKED, "M1")
    assert paid(rejected) == []
    assert paid(rejected + pacs002(TRACKED, "M1", "ACSC")) == [(A, B)]
    less = replace(TRACKED, amount=Decimal("999974.00"))
    assert paid(rejected + page(B, [booking(less, B)]), "amount") == ["999974.00"]
    assert paid(SENT + pacs002(LOAN, "M1") + pacs004(BACK, "M2")) == [(A, B), (B, A)]


def test_a_confirmation_gives_the_day_and_a_passing_status_gives_nothing():
    effective = tag("FctvIntrBkSttlmDt", tag("Dt", "2025-03-11"))
    assert paid(SENT + pacs002(LOAN, "M1", "ACSC", more=effective), "value_date") == ["2025-03-11"]
    assert paid(SENT + pacs002(LOAN, "M1", "PDNG"), "value_date") == [DAY]


def test_a_rejection_stops_the_payment_that_it_is_about_and_no_other():
    tomorrows = pacs009(LOAN, "M1", "2025-03-11T07:00:00", day="2025-03-11")
    assert paid(SENT + tomorrows + pacs002(LOAN, "M1"), "value_date") == ["2025-03-11"]

    both = SENT + pacs009(replace(LOAN, sender=C), "M1")
    doubtful = read(both + pacs002(LOAN, "M1"), "payments")
    assert (doubtful.reading.rows, "were not obeyed: 1" in doubtful.warnings) == (2, True)
    to_c = f"<InstdAgt><FinInstnId><BICFI>{C}</BICFI></FinInstnId></InstdAgt>"
    assert paid(both + pacs002(LOAN, "M1", more=to_c)) == [(A, B)]


def test_a_whole_message_is_rejected_by_its_id_and_a_payment_by_a_cancellation():
    written = f"{DAY}T08:00:00"
    group = tag("OrgnlGrpInfAndSts", tag("OrgnlMsgId", "M1") + tag("GrpSts", "RJCT"))
    whole = document("pacs.002", tag("FIToFIPmtStsRpt", header("S", written) + group))
    refused = tag("RltdRef", tag("Ref", "M1")) + tag("Rsn", tag("RjctnDtTm", written))
    cancelled = tag("Sts", tag("Conf", "CNCL"))
    cancelled += tag("CxlDtls", tag("TxInfAndSts", tag("OrgnlInstrId", "R1")))
    kept = pacs009(replace(LOAN, sender=C, reference="R2"), "M2")
    for answer in (
        whole,
        document("admi.002", tag("admi.002.001.01", refused)),
        document("camt.029", tag("RsltnOfInvstgtn", cancelled)),
    ):
        assert paid(SENT + kept + answer) == [(C, B)]


def test_fin_messages_are_stopped_by_the_network_or_the_receiver():
    refused = f"{{1:F21{A}AXXX0000000007}}{{4:{{177:2503100700}}{{451:1}}{{405:T13}}}}"
    returned = mt202(replace(BACK, returns=None), 8).replace(
        ":58A:", ":72:/REJT/32A\n/AM04/\n/MREF/R1\n:58A:"
    )
    for stopped in (refused + mt202(LOAN, 7), refused + mt202(LOAN, 0), mt202(LOAN, 7) + returned):
        assert paid(stopped) == []
    again = mt202(LOAN, 9, trailer="{5:{PDE:}}")
    assert paid(mt202(LOAN, 7) + mt019(LOAN, 7) + again) == [(A, B)]


def test_a_marked_resend_counts_once_and_an_unmarked_one_is_warned_of():
    anonymous = replace(LOAN, reference="NONREF")
    assert paid(mt202(anonymous, 1) + mt202(anonymous, 2, trailer="{5:{PDE:}}")) == [(A, B)]
    twice = SENT + pacs009(LOAN, "M2")
    assert "count again: 1" in read(twice, "payments").warnings
    assert paid(twice + page(A, [booking(LOAN, A)])) == [(A, B)]


def test_distinct_entries_stay_distinct():
    bare = booking(LOAN, A, shown=())
    pages = page(A, [bare], 1, last=False) + page(A, [bare], 2)
    assert len(paid(pages + pages)) == 2
    assert len(paid(page(A, [bare], notification="1") + page(A, [bare], notification="2"))) == 2
    assert len(paid(page(A, [booking(TRACKED, A)] * 2))) == 2


def test_an_entry_that_names_the_final_bank_finds_the_instruction_to_the_next():
    entry = booking(replace(TRACKED, receiver=C), A, loosely=True)
    onward = pacs009(replace(TRACKED, sender=B, receiver=C, reference="R2"), "M2")
    assert paid(page(A, [entry]) + pacs009(TRACKED, "M1") + onward) == [(A, B), (B, C)]


def test_a_reversal_message_moves_the_money_back():
    reversal = pacs004(replace(BACK, sender=A, receiver=B), "M2")
    for old, new in (("PmtRtr", "FIToFIPmtRvsl"), ("Rtrd", "Rvsd"), ("RtrId", "RvslId")):
        reversal = reversal.replace(old, new)
    assert paid(SENT + reversal) == [(A, B), (B, A)]


def test_charges_are_taken_out_of_an_amount_that_includes_them():
    entry = booking(LOAN, B, charge=26).replace(money("Amt", LOAN.amount), "")
    assert paid(page(B, [entry]), "amount") == ["1000000.00"]


def test_an_mt103_is_an_advice_only_if_another_bank_pays():
    customer = ":50K:FISH\n:53{}\n:59:NETS"
    assert len(paid(mt("103", fields=customer.format("B:/123")))) == 1
    assert len(paid(mt("103", fields=customer.format(f"A:{C}")))) == 0


MT203 = mt("203", fields=":20:R2\n:32B:NOK2,\n:58A:X").replace(
    ":20:R1\r\n:32A:120301NOK1000000,", ":19:3,\r\n:30:120301\r\n:20:R1\r\n:32B:NOK1,\r\n:58A:Y"
)


def test_a_multiple_transfer_gives_each():
    assert paid(MT203, "amount", "beneficiary") == [("1.00", "Y"), ("2.00", "X")]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (MT203.replace(":19:3", ":19:4"), "is not the sum"),
        (SENT.replace("</NbOfTxs>", "</NbOfTxs><CtrlSum>5</CtrlSum>"), "is not the sum"),
        (
            page(
                A,
                [booking(LOAN, A).replace("<TxDtls>", "<Btch><NbOfTxs>2</NbOfTxs></Btch><TxDtls>")],
            ),
            "is not the number",
        ),
        (SENT.replace("1000000.00", "1.125"), 'column "amount"'),
        (SENT.replace("1000000.00", "-1.00"), "not above zero"),
        (":20:S\n:25:1\n:60F:C240312NOK1,\n:61:2403130313D1,NTRFR\n-\n", "MT940"),
        (zipped({"a": mt("950")}), "MT950 statement"),
    ],
)
def test_what_does_not_add_up_or_names_no_bank_is_refused(content, reason):
    assert reason in refusal(content, "payments")


@pytest.mark.parametrize(
    ("numbers", "warning"),
    [("1", "not its last page"), ("13", "page 3, but not the page before"), ("123", None)],
)
def test_a_missing_page_is_named(numbers, warning):
    pages = "".join(page(A, [booking(LOAN, A)], int(n), last=n == "3") for n in numbers)
    found = read(pages, "payments").warnings
    assert warning in found if warning else not found


def told(owner, sender, receiver, transfer=TRACKED, loosely=True, **more):
    """The owner's statement, with one entry that gives the banks these names."""
    entry = booking(transfer, owner, loosely=loosely, **more)
    names = {A: sender, B: receiver}
    return page(owner, [re.sub(f"{A}|{B}", lambda found: names[found[0]], entry)])


def unowned(statement):
    return re.sub("<Ownr>.*</Ownr>", "", statement)


@pytest.mark.parametrize(
    "content",
    [
        told(A, "SMALNOKK", "TINYNOKK") + told(B, "SMALNOKK", "TINYNOKK"),
        unowned(told(A, "", B)) + unowned(told(B, A, "")),
        told(A, A, B, loosely=False) + told(B, "1001", "1002", loosely=False),
        pacs009(TRACKED, "M1") + told(B, "1001", "1002", loosely=False),
        pacs009(TRACKED, "M1") + told(B, f"{A}OSL", B, loosely=False),
    ],
    ids=["their customers", "account numbers", "member ids", "beside an instruction", "a branch"],
)
def test_a_uetr_shows_one_payment_under_other_names_for_its_banks(content):
    [alone] = read(pacs009(TRACKED, "M1"), "payments").of("payment_id")
    assert paid(content, "sender", "receiver", "payment_id") == [(A, B, alone)]


@pytest.mark.parametrize(
    "content",
    [
        told(A, A, C, LOAN) + told(B, A, B, LOAN),
        told(A, A, C, shown=()) + told(B, A, B, shown=()),
        SENT + told(B, "1001", B, LOAN, loosely=False),
        told(A, A, B, LOAN, loosely=False) + told(B, "SMALNOKK", "TINYNOKK", LOAN, loosely=False),
        SENT + told(B, "1001", "1002", LOAN, loosely=False),
        SENT + told(B, "1001", "1002", loosely=False, shown=()),
        SENT + told(B, f"{A}OSL", f"{B}BGO", loosely=False, shown=()),
    ],
    ids=["a reference", "nothing", "an instruction", "both", "ids", "ids alone", "branches"],
)
def test_without_a_uetr_other_names_are_warned_of(content):
    assert "under other names for its banks count again: 1" in read(content, "payments").warnings


def test_an_equal_amount_between_other_banks_is_no_doubt():
    other = told("DELTNOKK", C, "DELTNOKK", loosely=False, shown=())
    found = read(SENT + other, "payments")
    assert (len(found.of("sender")), found.warnings) == (2, "")


def test_the_legs_of_a_chain_and_a_return_stay_apart_with_no_warning():
    onward = replace(TRACKED, sender=B, receiver=C)
    chain = page(B, [booking(TRACKED, B, loosely=True), booking(onward, B, loosely=True)])
    back = replace(BACK, uetr=TRACKED.uetr, returns=TRACKED)
    returned = page(A, [booking(TRACKED, A, loosely=True), booking(back, A, loosely=True)])
    for content, second in ((chain, (B, C)), (returned, (B, A))):
        found = read(content, "payments")
        assert (sorted(found.of("sender", "receiver")), found.warnings) == ([(A, B), second], "")


def test_an_instruction_booked_a_day_late_counts_then_unless_its_reference_is_a_habit():
    late = page(A, [booking(LOAN, A, day="2025-03-11")])
    assert paid(SENT + late, "value_date") == ["2025-03-11"]
    earlier = pacs009(LOAN, "M0", "2025-03-07T07:00:00", day="2025-03-07")
    assert paid(earlier + SENT + late, "value_date") == ["2025-03-07", DAY, "2025-03-11"]


def test_an_unmarked_charge_is_taken_out_if_the_amounts_details_show_it():
    details = tag("AmtDtls", tag("TxAmt", money("Amt", LOAN.amount)))
    entry = booking(LOAN, A, charge=26).replace(tag("ChrgInclInd", "true"), "")
    entry = entry.replace(money("Amt", LOAN.amount), money("Amt", "1000026.00") + details)
    assert paid(page(A, [entry]), "amount") == ["1000000.00"]


def test_the_servicers_reference_of_a_transaction_tells_entries_apart():
    entry = booking(LOAN, A).replace("<Refs>", "<Refs><AcctSvcrRef>{}</AcctSvcrRef>")
    assert len(paid("".join(page(A, [entry.format(n)], notification=n) for n in "12"))) == 2


@pytest.mark.parametrize("loan", [LOAN, TRACKED])
def test_a_charge_that_nobody_shows_makes_no_second_payment(loan):
    credit = page(B, [booking(replace(loan, amount=Decimal("999974.00")), B)])
    assert paid(pacs009(loan, "M1") + credit, "amount") == ["999974.00"]
    assert paid(page(A, [booking(loan, A)]) + credit, "amount") == ["1000000.00"]


def test_entries_of_one_account_with_one_reference_and_near_amounts_stay_two():
    entries = [booking(LOAN, A), booking(replace(LOAN, amount=Decimal("1000125.00")), A)]
    assert paid(SENT + page(A, entries), "amount") == ["1000000.00", "1000125.00"]


@pytest.mark.parametrize(
    ("moment", "day"), [("2025-03-11T09:00:00", "2025-03-11"), ("2025-03-07T20:00:00", DAY)]
)
def test_a_confirmed_time_moves_a_payment_to_a_later_day_only(moment, day):
    effective = tag("FctvIntrBkSttlmDt", tag("DtTm", moment))
    assert paid(SENT + pacs002(LOAN, "M1", "ACSC", more=effective), "value_date") == [day]


def test_a_value_time_on_fedwires_sunday_evening_is_on_monday():
    entry = booking(LOAN, A).replace(tag("Dt", DAY), tag("DtTm", "2025-03-10T01:30:00Z"))
    assert read(page(A, [entry]), "payments", preset="usd").of("value_date") == [DAY]


def test_a_duplicate_without_its_original_is_warned_of():
    found = read(SENT + pacs002(LOAN, "M1", reason="AM05"), "payments")
    assert (found.rows, "their originals are not here: 1" in found.warnings) == ([], True)
