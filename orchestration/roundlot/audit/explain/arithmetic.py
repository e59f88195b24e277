"""A loan's interest, worked out again from its rate and set beside what its payments carry."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from roundlot.audit.explain.evidence import Evidence, Row
from roundlot.audit.explain.figures import rounded

_LAST_RATE_DIGIT = Decimal("0.000001")


def is_learnt(loan: Row) -> bool:
    """Whether it was found by the market's own habits, and not by the user's settings."""
    by_pattern = loan.get("pattern") in ("learnt", "learnt_daily")
    return by_pattern or loan["kind"] in ("one_night", "netted", "facility")


def arithmetic(evidence: Evidence, loan: Row, payments: list[Row]) -> Row:
    """By the first way of rounding that gives what was paid, or else by the nearest."""
    nights, received = _nights(evidence, loan), _received(evidence, loan, payments)
    for night in nights:
        received[night["from"]] += night["principal"]
        received[night["until"]] -= night["principal"]
    compounds = loan["pattern"] == "compounded" or (
        loan["kind"] == "rollover" and loan["pattern"] == "learnt"
    )
    roundings = ("once", "daily") if compounds or loan["kind"] == "facility" else (None,)
    is_whole = is_learnt(loan) and not any(amount % 1 for amount in received.values())
    tried = [
        _compare(
            evidence, loan, _periods(loan, nights, compounds, way, decimals), received, decimals
        )
        | {"rounding": way, "compounds": compounds}
        for decimals in (2, 0)[: 1 + is_whole]
        for way in roundings
    ]
    return min(tried, key=lambda w: (not w["agrees"], w["tolerance"], w["largest_difference"]))


def _received(evidence: Evidence, loan: Row, payments: list[Row]) -> dict[date, Decimal]:
    """What reached the lender each day, less what it paid out. Either may use another account."""
    received: dict[date, Decimal] = defaultdict(Decimal)
    lender, borrower = evidence.ids_of(loan["lender"]), evidence.ids_of(loan["borrower"])
    for payment in payments:
        is_out = payment["sender"] in lender or payment["receiver"] in borrower
        received[payment["value_date"]] += -payment["amount"] if is_out else payment["amount"]
    return received


def _nights(evidence: Evidence, loan: Row) -> list[Row]:
    """The principal and rate of the whole term, or of each night of a loan that is rolled."""
    if loan["kind"] not in ("rollover", "netted", "facility"):
        dates = {"from": loan["start_date"], "until": loan["maturity_date"]}
        return [{**dates, "principal": loan["principal"], "rate": loan["rate"]}]
    if is_learnt(loan):
        return evidence.rows(
            'select date as "from", date + days::integer as until, principal, rate '
            "from marts.loan_nights where loan_id = {} and date between {} and {} order by date",
            *(loan["loan_id"], loan["start_date"], loan["maturity_date"]),
        )

    def policy_rate(day: date) -> Decimal:
        value = evidence.series_value(evidence.settings.market.policy_series, day)
        return value["value"] if value and loan["follows_policy"] else Decimal(0)

    spans = evidence.rows(
        'select date as "from", next_date as until from marts.observed_days '
        "where date >= {} and date < {} order by date",
        *(loan["start_date"], loan["maturity_date"]),
    )
    spread = loan["rate"] - policy_rate(loan["start_date"])
    return [
        {**span, "principal": loan["principal"], "rate": spread + policy_rate(span["from"])}
        for span in spans
    ]


def _periods(
    loan: Row, nights: list[Row], compounds: bool, rounding: str | None, decimals: int
) -> list[Row]:
    periods, accrued = [], Decimal(0)
    for night in nights:
        rate, days = night["rate"], (night["until"] - night["from"]).days
        balance = night["principal"] + accrued * compounds
        due = balance * rate * days / (100 * loan["day_basis"]) if rate else Decimal(0)
        due = rounded(due, decimals) if rounding == "daily" else due
        dates = {"from": night["from"], "until": night["until"], "days": days}
        periods.append({**dates, "balance": rounded(balance, 6), "rate": rate, "due": due})
        accrued += due
    return periods


def _compare(
    evidence: Evidence, loan: Row, periods: list[Row], received: dict[date, Decimal], decimals: int
) -> Row:
    """`received` is net of each day's change in principal, so it should be interest alone."""
    paid, due = sum(received.values()), sum(period["due"] for period in periods)
    expected = {loan["maturity_date"]: due}
    if loan["pattern"] in ("paid_daily", "learnt_daily", "netted"):
        periods = [{**period, "paid": received[period["until"]]} for period in periods]
        expected = {period["until"]: period["due"] for period in periods}
    gap = max(abs(amount - expected.get(day, 0)) for day, amount in received.items())
    tolerance = evidence.settings.overnight.tolerance
    if decimals == 0:
        tolerance += Decimal("0.5")
    if loan["pattern"] == "bundled":
        # Its rate is a mean, worked back from the interest and kept to six decimals.
        tolerance += loan["principal"] * _LAST_RATE_DIGIT * loan["days"] / (100 * loan["day_basis"])
    return {
        "periods": [{**period, "due": rounded(period["due"], 6)} for period in periods],
        "whole_units": decimals == 0,
        "interest_due": rounded(due, 6),
        "interest_paid": paid,
        "largest_difference": rounded(gap, 6),
        "tolerance": rounded(tolerance, 4),
        "agrees": paid == loan["interest"] and gap < tolerance,
    }
