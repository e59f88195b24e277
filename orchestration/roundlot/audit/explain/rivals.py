"""The candidates that claimed a payment, and why each loser came too late."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from roundlot.audit.explain.arithmetic import is_learnt
from roundlot.audit.explain.bands import limits
from roundlot.audit.explain.evidence import Evidence, PaymentKey, Row

_PRECEDENCE = ("overnight", "rollover", "split", "term", "learnt", "zero_rate")
_TERMS = ("lender", "borrower", "start_date", "maturity_date", "principal", "interest")


def _keys(candidate: Row) -> list[PaymentKey]:
    return [
        (candidate["start_date"], candidate["start_payment_id"]),
        (candidate["maturity_date"], candidate["repayment_id"]),
        *((paid["value_date"], paid["payment_id"]) for paid in candidate["interest_payments"]),
    ]


def losing_candidates(evidence: Evidence, payments: list[Row]) -> list[Row]:
    """Those that needed any of these payments, which all went between the same two groups."""
    own = {(payment["value_date"], payment["payment_id"]) for payment in payments}
    banks = evidence.ids_of(*(paid[side] for paid in payments for side in ("sender", "receiver")))
    members = evidence.rows(
        "select bank from marts.banks "
        "where bank_group in (select bank_group from marts.banks where bank in {})",
        banks,
    )
    banks |= {member["bank"] for member in members}
    nearby = evidence.rows(
        "from marts.loan_candidates where not won and lender in {0} and borrower in {0} "
        "and start_date <= {1} and maturity_date >= {2}",
        *(banks, max(own)[0], min(own)[0]),
    )
    losers = [candidate for candidate in nearby if own.intersection(_keys(candidate))]
    winners = {
        winner["candidate_id"]: winner
        for winner in evidence.rows(
            "from marts.loan_candidates where candidate_id in {}", {c["lost_to"] for c in losers}
        )
    }
    every = [*losers, *winners.values()]
    paid = evidence.payments(key for candidate in every for key in _keys(candidate)[:2])
    evidence.load_bands({candidate["start_date"] for candidate in every})
    for loser in losers:
        winner = winners[loser["lost_to"]]
        day, payment_id = min(set(_keys(loser)) & set(_keys(winner)))
        loser["taken_payment"] = {"value_date": day, "payment_id": payment_id}
        loser["winner_gave_way_to"] = winner["lost_to"]
        alike = all(winner[name] == loser[name] for name in _TERMS)
        ranks = zip(*(_ranks(evidence, c, paid, alike) for c in (winner, loser)), strict=False)
        first = next(((a < b, why) for (a, why), (b, _) in ranks if a != b), (False, ""))
        loser["why_it_lost"] = first[1] if first[0] else "came earlier in the order of matching"
    return losers


def _expected_loans(evidence: Evidence, candidate: Row, by_repayment: bool = False) -> float:
    """With its terms, whichever equal payments carry them, or else with its repayment."""
    same = {name: candidate[name] for name in _TERMS}
    if by_repayment:
        same = {name: candidate[name] for name in ("kind", "lender", "borrower", "maturity_date")}
        same["principal + interest"] = candidate["principal"] + candidate["interest"]
    return evidence.rows(
        "select sum(probability) as loans from marts.loan_candidates where "
        + " and ".join(f"{name} = {{}}" for name in same),
        *same.values(),
    )[0]["loans"]


def _period(evidence: Evidence, day: date) -> int:
    if not evidence.has("marts.confidence_fits"):
        return 0
    return len(evidence.rows("from marts.confidence_fits where period_start <= {}", day))


def _ranks(
    evidence: Evidence, candidate: Row, paid: dict[PaymentKey, Row], alike: bool
) -> Iterator[tuple[Any, str]]:
    """The order in which candidates claim their payments, and how the one ahead is described.

    `alike` is whether the rival has the same terms, and differs only in its payments.
    """
    kind, start, maturity = candidate["kind"], candidate["start_date"], candidate["maturity_date"]
    yield kind != "overnight", f"was found by an earlier pass ({kind})"
    learnt = is_learnt(candidate)
    weighed = kind != "overnight" and not learnt
    waits = weighed and _expected_loans(evidence, candidate, by_repayment=kind == "term") < 0.5
    yield waits, "went first because its terms are likely, and this candidate's are not"
    if kind != "overnight":
        yield _period(evidence, maturity), "was repaid in an earlier period, which is settled first"
    place = _PRECEDENCE.index("learnt" if learnt else kind)
    yield place, f"is of a kind that claims its payments earlier ({kind}, under the settings)"
    if learnt:
        yield -candidate["probability"], "is the more probable"
        # Probabilities are published to fewer decimals than they are compared to.
        return
    yield -len(candidate["interest_payments"]), "has more payments of interest"
    yield maturity, "was repaid on an earlier day"
    band = limits(evidence, kind, start, (maturity - start).days) or {}
    gap = abs(candidate["rate"] - (band.get("reference") or 0))
    yield gap, f"has a rate nearer the {'reference' if kind == 'term' else 'policy'} rate"
    yield candidate["rate"], "has the lower rate"
    if weighed and alike and _expected_loans(evidence, candidate) < 1.5:
        yield -candidate["probability"], "has the likelier of equal payments"
    for key, leg in zip(_keys(candidate), ("first payment", "repayment"), strict=False):
        yield paid[key]["settled_at"] or datetime.max, f"has the {leg} that settled earlier"
        yield key[1], f"has the {leg} whose id sorts first"
