"""A payment: the loan that it is part of, or the reasons why it is in none."""

from collections.abc import Iterator
from datetime import date

from roundlot.audit.explain.evidence import Evidence, Row
from roundlot.audit.explain.figures import counted, figure
from roundlot.audit.explain.pairing import nearest_payments, reason
from roundlot.audit.explain.rivals import losing_candidates
from roundlot.core.errors import RoundlotError


def explain_payment(evidence: Evidence, day: date, payment_id: str) -> Row:
    found = evidence.payments([(day, payment_id)])
    if not found:
        return _left_out(evidence, day, payment_id)
    payment = evidence.cite(found[day, payment_id])
    loan = evidence.row(
        "select role, loans.* from marts.loan_payments join marts.loans using (loan_id) "
        "where value_date = {} and payment_id = {}",
        *(day, payment_id),
    )
    lost = losing_candidates(evidence, [payment])
    reasons, nearest = [], []
    if loan is None:
        reasons = list(_bars(evidence, payment))
    if loan is None and not reasons:
        can_start = not (reasons := list(_bars_to_starting(evidence, payment)))
        if can_start:
            nearest.append(nearest_payments(evidence, payment, "start", as_term=True))
        # Months of interest seldom come to whole lots, so a round lot is not tried as that.
        nearest.append(nearest_payments(evidence, payment, "repayment", as_term=not can_start))
        reasons = [_outcome(lost), *reasons, *_unseen(evidence, payment, can_start)]
    return {
        **payment,
        "currency": payment["currency"] or evidence.settings.market.currency,
        "counts": True,
        "messages": _messages(evidence, day, "payment_id = {}", payment_id),
        "loan": loan,
        "reasons": reasons,
        "candidates_that_lost": lost,
        "nearest": nearest,
        "corrections": evidence.rows(
            "select column_name, old_value, new_value, old.path as old_path, new.path as new_path "
            "from audit.changed_values as changes "
            "join audit.files as old on old.file_id = old_file_id "
            "join audit.files as new on new.file_id = new_file_id "
            "where changes.dataset = 'payments' and date = {} and row_key = {} "
            "order by new.sequence, column_name",
            *(day, payment_id),
        ),
        **evidence.provenance(),
    }


def _messages(evidence: Evidence, day: date, condition: str, *values: str) -> list[Row]:
    # A warehouse that an earlier release published has no such table.
    if not evidence.row("from duckdb_tables where table_name = 'payment_messages'"):
        return []
    found = evidence.rows(
        f"select * exclude (date) from audit.payment_messages where date = {{}} and ({condition}) "
        "order by sender is null, payment_id, outcome, kind, file_id, source_part, source_row",
        *(day, *values),
    )
    return list(map(evidence.cite, found))


def _left_out(evidence: Evidence, day: date, name: str) -> Row:
    """A payment that does not count has no id that a table shows, so its reference serves too."""
    named = _messages(evidence, day, "payment_id = {} or reference = {} or uetr = {}", *[name] * 3)
    ids = {message["payment_id"] for message in named if message["payment_id"]}
    counting = {payment_id for _, payment_id in evidence.payments((day, each) for each in ids)}
    named = [message for message in named if message["payment_id"] not in counting]
    if not named:
        raise _unknown(evidence, day, name)
    first = named[0]
    if first["payment_id"]:
        more = _messages(evidence, day, "payment_id = {}", first["payment_id"])
        named += [message for message in more if message not in named]
    shown = ("sender", "receiver", "amount", "currency", "file_id", "source_row", "source_part")
    return {
        "value_date": day,
        "payment_id": first["payment_id"] or name,
        **dict.fromkeys(("settled_at", "originator", "beneficiary", "loan")),
        **{column: first[column] for column in (*shown, "path")},
        "counts": False,
        "messages": named,
        "reasons": [reason(first["outcome"].replace(" ", "_"), first["detail"] or "")],
        "candidates_that_lost": [],
        "nearest": [],
        "corrections": [],
        **evidence.provenance(),
    }


def _unknown(evidence: Evidence, day: date, payment_id: str) -> RoundlotError:
    sample = evidence.row(
        "select payment_id from marts.payments where value_date = {} limit 1", day
    )
    if sample is None:
        return RoundlotError(f"The published run has no payments on {day}.")
    return RoundlotError(
        f"The published run has no payment {payment_id!r} on {day}. That day's ids look like "
        f"{sample['payment_id']!r}, and are in marts.payments.payment_id."
    )


def _bars(evidence: Evidence, payment: Row) -> Iterator[Row]:
    """What keeps a payment out of every loan, whatever its amount."""
    currency, day = evidence.settings.market.currency, payment["value_date"]
    if payment["currency"] not in (None, currency):
        text = f"It is in {payment['currency']}, and only payments in {currency} are matched."
        yield reason("other_currency", text)
    elif not evidence.row("from marts.observed_days where date = {}", day):
        yield reason("closed_day", f"{day:%A} {day} is no business day in the market's calendar.")
    if payment["sender"] in evidence.ids_of(payment["receiver"]):
        yield reason("same_bank", "Its sender is also its receiver.")
        return
    banks = evidence.rows(
        "from marts.banks where bank in {} order by bank", {payment["sender"], payment["receiver"]}
    )
    joined = (bank for bank in banks if (bank.get("group_from") or day) <= day)
    groups = [bank["bank_group"] for bank in joined if bank["bank_group"] is not None]
    if len(groups) == 2 and groups[0] == groups[1]:
        text = f"Both banks belong to the group {groups[0]} ({_places(evidence, banks)})."
        yield reason("same_group", text)
    for bank in banks:
        if bank["central_bank"]:
            text = f"{bank['bank']} is the central bank ({_places(evidence, [bank])})."
            yield reason("central_bank", text)


def _places(evidence: Evidence, rows: list[Row]) -> str:
    return "; ".join(f"{evidence.cite(row)['path']}, row {row['source_row']}" for row in rows)


def _bars_to_starting(evidence: Evidence, payment: Row) -> Iterator[Row]:
    rule, term, amount = evidence.settings.overnight, evidence.settings.term, payment["amount"]
    least = min(rule.min_principal, term.min_principal) if term.enabled else rule.min_principal
    barred = "so it cannot start a loan"
    if evidence.settings.learnt.enabled and evidence.has("marts.market_habits"):
        barred += " under the settings, but only by a learnt habit"
    if amount % rule.lot:
        text = f"It is no multiple of the lot of {figure(rule.lot, 0)}, {barred}."
        yield reason("not_a_round_lot", text)
    elif amount < least or amount <= 0:
        text = f"It is below the minimum principal of {figure(least, 0)}, {barred}."
        yield reason("below_minimum", text)


def _outcome(lost: list[Row]) -> Row:
    if not lost:
        text = "It fits no loan under the settings, and no likely loan under the learnt habits."
        return reason("no_candidate", text)
    return reason(
        "lost",
        f"It is in {counted(len(lost), 'candidate')}, but a loan took another payment of each.",
    )


def _unseen(evidence: Evidence, payment: Row, can_start: bool) -> Iterator[Row]:
    """Where the other half of a loan would lie outside the data, or was not looked for."""
    day, settings = payment["value_date"], evidence.settings
    today = evidence.rows("from marts.observed_days where date = {}", day)[0]
    if can_start and not today["inferred"]:
        text = (
            f"The next business day, {today['next_date']}, has no payments in the data, "
            "so an overnight repayment cannot be seen yet."
        )
        yield reason("no_next_day", text)
    if not evidence.row("from marts.observed_days where next_date = {} and payments > 0", day):
        text = (
            "The business day before has no payments in the data, so an overnight loan that "
            "this one repays cannot be seen."
        )
        yield reason("no_previous_day", text)
    if can_start:
        least = {"rollover": settings.overnight.min_principal, "term": settings.term.min_principal}
        kinds = {kind for kind in least if payment["amount"] >= least[kind]}
        for kind in evidence.rows(
            "from marts.loan_coverage where date = {} and kind in {} and not complete order by 2",
            *(day, kinds),
        ):
            text = f"A {kind['kind']} loan from this day may have been missed ({kind['reason']})."
            yield reason("incomplete", text)
    for kind in evidence.rows("from marts.loan_passes where status = 'off' order by pass_number"):
        yield reason("pass_off", f"The {kind['kind']} pass is switched off.")
