"""Small markets for the benchmark models, written out deal by deal."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count, repeat, takewhile

import QuantLib as ql

from tests.support.models import Models

MILLION = 1_000_000
NORWAY = ql.Norway()


def day(text):
    return date.fromisoformat(text) if isinstance(text, str) else text


def later(start, business_days):
    return NORWAY.advance(ql.Date.from_date(day(start)), business_days, ql.Days).to_date()


def due(start, tenor):
    if tenor == "ON":
        return later(start, 1)
    start = ql.Date.from_date(day(start))
    return NORWAY.advance(start, ql.Period(tenor), ql.ModifiedFollowing).to_date()


def deal(start, millions, rate, tenor="ON", off=0, **more):
    """A trade that matures `off` business days after its tenor is due."""
    return {
        "trade_date": day(start),
        "start_date": day(start),
        "maturity_date": later(due(start, tenor), off),
        "principal": Decimal(str(millions)) * MILLION,
        "rate": Decimal(str(rate)),
        "lender": "L",
        "borrower": "B",
        "instrument": "deposit",
    } | more


def with_trades(settings, trades):
    models = Models(f'preset = "nok"\n{settings}')
    rows = [{"trade_id": f"T{n}", "source_row": n + 2} | each for n, each in enumerate(trades)]
    return models.given("raw.trades", rows)


def with_loans(settings, loans, first, last, missing=(), models=None):
    """Loans as if inferred from a feed that runs from `first` to `last`."""
    models = models or Models(f'preset = "nok"\n{settings}')
    dates = [day(first) + timedelta(n) for n in range((day(last) - day(first)).days + 1)]
    dates = [each for each in dates if NORWAY.isBusinessDay(ql.Date.from_date(each))]
    paid = set(dates) - set(map(day, missing))
    models.given(
        "int_observed_days",
        [
            {
                "date": each,
                "payments": int(each in paid),
                "inferred": {each, later(each, 1)} <= paid,
            }
            for each in dates
        ],
    )
    defaults = {
        "kind": "overnight",
        "confidence": 1.0,
        "start_payment_id": "P",
        "for_customer": False,
    }
    rows = [{"loan_id": f"L{n}"} | defaults | each for n, each in enumerate(loans)]
    return models.given("int_loan_nights", nights(rows)).given("int_loans", rows)


def nights(loans):
    """Each loan's nights, at its own principal and rate."""
    return [
        loan | {"date": night, "days": (later(night, 1) - night).days}
        for loan in loans
        for night in takewhile(
            loan["maturity_date"].__gt__, map(later, repeat(loan["start_date"]), count())
        )
    ]


def benchmark(name, source, rule, keys=""):
    return f'[benchmarks.{name}]\nsource = "{source}"\nrule = "{rule}"\n{keys}\n'


def policy(*changes):
    return [
        {"series": "NOK_POLICY_RATE", "date": day(since), "value": Decimal(rate)}
        for since, rate in changes
    ]


def quotes(name, on, rates, tenor="3M"):
    return [
        {"benchmark": name, "date": day(on), "tenor": tenor, "bank": f"B{n:02}", "rate": str(rate)}
        for n, rate in enumerate(rates)
    ]


def fixing(models, name, on, tenor=None):
    rows = models.rows(f"from marts.fixings where benchmark = '{name}' and date = '{on}'")
    rows = [row for row in rows if tenor in (None, row.tenor)]
    assert len(rows) <= 1
    return rows[0] if rows else None


def inputs(models, name, on, tenor=None):
    rows = models.rows(f"from marts.fixing_inputs where benchmark = '{name}' and date = '{on}'")
    return {row.input_id: row for row in rows if tenor in (None, row.tenor)}


def missing(models, name):
    rows = models.rows(f"from marts.missing_fixings where benchmark = '{name}'")
    return {str(row.date): row.reason for row in rows}
