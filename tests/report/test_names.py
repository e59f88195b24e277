import pytest

from roundlot.report.names import Names, Numbers


def test_namesakes_are_told_apart():
    names = Names({"A": "Sparebank", "B": "Sparebank", "C": "Kredit", "D": None})
    assert [names.label(bank) for bank in "ABCDE"] == [
        *("Sparebank (A)", "Sparebank (B)", "Kredit", "D", "E")
    ]


def test_every_order_of_the_numbers_occurs():
    # The chance that 300 fair draws miss one of the six orders is below 1e-22.
    orders = {tuple(map(Numbers("ABC", []).label, "ABC")) for _ in range(300)}
    assert len(orders) == 6


def test_a_number_is_never_a_banks_real_name():
    numbers = Numbers(["BANK1", "BANK2"], ["Bank 1", "Bank 2"])
    assert {numbers.label("BANK1"), numbers.label("BANK2")} == {"No. 1", "No. 2"}


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("ing_rate 3M", "[…]_rate 3M"),
        ("FJORD-BANK-ON", "[…]-ON"),
        ("exFJORDNOKK", "ex[…]"),
        ("A bank's lending on 3 days", "A bank's lending on 3 days"),
    ],
)
def test_banks_are_struck_from_a_users_text(text, left):
    assert Numbers(["ING", "FJORDNOKK", "A", "3"], ["Fjord Bank"]).strike(text) == left
