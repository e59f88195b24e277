"""The examples of docs/patterns.md, read out of the page and planted in one small market."""

import random
import re
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

import pytest

from roundlot.core.calendars import business_days
from tests.support.payment_book import PaymentBook
from tests.support.shared_data import CHECKOUT

PAGE = (CHECKOUT / "docs/patterns.md").read_text("utf-8")
EXAMPLES = dict(re.findall(r"(?ms)^### ([^\n]*)\n(.*?)(?=^#|\Z)", PAGE))
POLICY = {"2024-01-02": "4.50", "2024-03-21": "4.75", "2024-04-15": "0.25"}
REFERENCES = {"NIBOR_1W": 4.6, "NIBOR_1M": 4.7, "NIBOR_3M": 4.8, "NIBOR_6M": 4.9}
LOAN = re.compile(
    r"kind `(\w+)`, pattern `(\w+)`\. A lends B (\S+) at (\S+)% for (\d+) days?, and earns (\S+)\."
)


def number(text):
    return Decimal(text.replace(",", "").replace("\N{MINUS SIGN}", "-").replace(" ", ""))


def interest(principal, rate, days):
    return (principal * rate / 100 * days / 365).quantize(Decimal("0.01"), ROUND_HALF_UP)


def payments(example):
    rows = re.findall(r"(?m)^\| (\w{3} \d+ \w{3}) \| (\w+) \| (\w+) \| (\S+) \|$", example)
    for day, sender, receiver, amount in rows:
        paid_on = datetime.strptime(f"{day} 2024", "%a %d %b %Y").date()
        assert f"{paid_on:%a}" == day[:3]
        yield paid_on, sender, receiver, number(amount)


@pytest.mark.parametrize("title", EXAMPLES)
def test_the_arithmetic_is_right_and_ends_in_what_the_payments_earn(title):
    example = EXAMPLES[title]
    for line in re.search(r"(?s)```text\n(.*?)\n```", example)[1].splitlines():
        left, right = line.split(" = ")
        if product := re.fullmatch(r"(\S+) \S (\S+)% \S (\d+)/365", left):
            result = interest(*map(number, product.groups()))
        else:
            result = sum(map(number, re.findall(r"(?:\W )?[\d,.]+", left)))
        assert result == number(right), line
    earned = sum(paid if sender == "B" else -paid for _, sender, _, paid in payments(example))
    assert result == earned == number(LOAN.search(example)[6])


@pytest.fixture(scope="module")
def market():
    """Each example has two banks of its own, among others that lend overnight on every day."""
    book = PaymentBook("2024-02-15", "2024-04-24", POLICY, REFERENCES)
    rng = random.Random(1)
    days = [day for day in business_days(("norway",)) if book.first <= day <= book.last]
    for start, end in pairwise(days):
        policy = POLICY[max(day for day in POLICY if date.fromisoformat(day) <= start)]
        for lender in "CDEFGH":
            borrower, principal = rng.choice("IJKL"), rng.randrange(20, 400) * 1_000_000
            rate = Decimal(policy) + Decimal(rng.randrange(1, 7)) / 100
            repaid = principal + interest(principal, rate, (end - start).days)
            book.pay(start, f"{lender}>{borrower}", principal, None)
            book.pay(end, f"{borrower}>{lender}", repaid, None)
    for place, example in enumerate(EXAMPLES.values()):
        book.banks += [{"bank": f"{place}{bank}", "group": f"{place}A"} for bank in ("A", "A2")]
        for day, sender, receiver, amount in payments(example):
            book.pay(day, f"{place}{sender}>{place}{receiver}", amount, None)
    return book.models(learnt=True)


@pytest.mark.slow
@pytest.mark.parametrize(("place", "title"), list(enumerate(EXAMPLES)))
def test_the_payments_give_the_loan_that_the_page_names(market, place, title):
    kind, pattern, *terms = LOAN.search(EXAMPLES[title]).groups()
    found = market.rows(
        "select kind, pattern, principal, round(rate, 4), days, interest, follows_policy "
        f"from marts.loans where lender = '{place}A' and borrower = '{place}B' "
        "and coalesce(confidence, 1) >= 0.5"
    )
    assert found == [(kind, pattern, *map(number, terms), "`follows_policy`" in EXAMPLES[title])]


@pytest.mark.slow
def test_every_kind_of_loan_has_an_example(market):
    kinds = {kind for (kind,) in market.rows("select kind from marts.loan_passes")}
    assert kinds == {loan[0] for loan in LOAN.findall(PAGE)}


def test_every_pattern_in_the_dictionary_has_an_example():
    dictionary = (CHECKOUT / "docs/tables.md").read_text("utf-8")
    listed = re.search(r"How it was paid\. One of (.*?)\.", dictionary)[1]
    assert set(re.split(", | and ", listed)) == {loan[1] for loan in LOAN.findall(PAGE)}
