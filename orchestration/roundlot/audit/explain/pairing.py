"""Trying a payment against those that went the other way, by the rules of simple interest."""

import math
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from roundlot.audit.explain.bands import limits
from roundlot.audit.explain.evidence import Evidence, Row, key_of
from roundlot.audit.explain.figures import figure, percent, rounded

SHOWN = 3
SEARCH_BUDGET = 3_000_000
"""How many payments are read in each direction of time, so that a large market answers quickly."""


def reason(code: str, text: str) -> Row:
    return {"code": code, "text": text}


def nearest_payments(evidence: Evidence, payment: Row, role: str, as_term: bool) -> Row:
    """The payments that come nearest to making a loan in which this one is `role`.

    Those of the neighbouring business day come first. The role is start or repayment.
    """
    day, settings, later = payment["value_date"], evidence.settings, role == "start"
    reach = settings.term.max_days if settings.term.enabled and as_term else 0
    days = evidence.rows(
        "select date, abs(date - {0}::date) as away, sum(payments) over (order by away) as read "
        "from marts.observed_days where date " + (">" if later else "<") + " {0} order by away",
        day,
    )
    if not days:
        return {"role": role, "searched": None, "payments": []}
    neighbour = days[0]["date"]
    within = [d for d in days if d["read"] <= SEARCH_BUDGET and d["away"] <= reach]
    first, last = sorted([neighbour, within[-1]["date"] if within else neighbour])
    # Beyond a fifth of the amount, no difference passes for interest.
    others = evidence.rows(
        "from marts.payments where value_date between {0} and {1} and sender in {2} "
        "and receiver in {3} and coalesce(currency, {4}) = {4} "
        "and amount::double between {5}::double * 0.8 and {5}::double * 1.25"
        + ("" if later else " and amount % {6}::decimal(18, 2) = 0"),
        *(first, last, evidence.ids_of(payment["receiver"]), evidence.ids_of(payment["sender"])),
        *(settings.market.currency, payment["amount"], settings.overnight.lot),
    )
    open_days = {each["date"] for each in days}
    others = [other for other in others if other["value_date"] in open_days]
    evidence.load_bands({day, *(other["value_date"] for other in others)})
    nearest = []
    for kind in ("overnight", "term"):
        tried = [
            {**other, **_try(evidence, kind, *((payment, other) if later else (other, payment)))}
            for other in others
            if (other["value_date"] == neighbour) == (kind == "overnight")
        ]
        tried.sort(key=lambda pair: (len(pair["fails"]), pair["outside_band"], key_of(pair)))
        nearest += tried[:SHOWN]
    return {
        "role": role,
        "searched": {"from": first, "until": last, "overnight": neighbour},
        "payments": [evidence.cite(_with_loan(evidence, pair)) for pair in nearest],
    }


def _with_loan(evidence: Evidence, pair: Row) -> Row:
    used = evidence.row(
        "from marts.loan_payments where value_date = {} and payment_id = {}", *key_of(pair)
    )
    return {**pair, "loan_id": used and used["loan_id"]}


def _try(evidence: Evidence, kind: str, start: Row, back: Row) -> Row:
    settings, principal = evidence.settings, start["amount"]
    rule = settings.term if kind == "term" else settings.overnight
    days, interest = (back["value_date"] - start["value_date"]).days, back["amount"] - principal
    band = limits(evidence, kind, start["value_date"], days)

    def on_basis(basis: int) -> Row:
        implied = interest * 100 * basis / principal / days
        rate = rule.rate_tick * rounded(implied / rule.rate_tick, 0)
        outside = Decimal(0)
        if band:
            outside = max(band["floor"] - implied, implied - band["ceiling"], outside)
            # A small principal fits several ticks, of which one inside the band will do.
            lowest = math.ceil(band["floor"] / rule.rate_tick) * rule.rate_tick
            highest = math.floor(band["ceiling"] / rule.rate_tick) * rule.rate_tick
            inside = min(max(rate, lowest), highest)
            if abs(interest - _due(principal, inside, days, basis)) < settings.overnight.tolerance:
                rate = inside
        gap = abs(interest - _due(principal, rate, days, basis))
        fails = list(band_fails(band, rate, start["value_date"], kind))
        if gap >= settings.overnight.tolerance:
            text = f"Off the tick: interest at {percent(rate)} would differ by {figure(gap, 2, 4)}."
            fails.append(reason("off_tick", text))
        if interest == 0:
            fails.append(reason("no_interest", "It is exactly the principal, with no interest."))
        if principal < rule.min_principal:
            text = f"The principal is below the minimum of {figure(rule.min_principal, 0)}."
            fails.append(reason("below_minimum", text))
        return {
            "kind": kind,
            "days": days,
            "interest": interest,
            "day_basis": basis,
            "implied_rate": rounded(implied, 6),
            "outside_band": rounded(outside, 6),
            "fails": fails,
        }

    return min(map(on_basis, settings.market.day_bases), key=lambda tried: len(tried["fails"]))


def _due(principal: Decimal, rate: Decimal, days: int, basis: int) -> Decimal:
    return principal * rate * days / (100 * basis)


def band_fails(band: Row | None, rate: Decimal, start: date, kind: str) -> Iterator[Row]:
    if band is None:
        missing = "reference rate for term loans" if kind == "term" else "band"
        yield reason("no_band", f"{start} has no {missing}.")
    elif rate < band["floor"]:
        yield reason("below_band", f"Below the floor of {percent(band['floor'])}.")
    elif rate > band["ceiling"]:
        yield reason("above_band", f"Above the ceiling of {percent(band['ceiling'])}.")
