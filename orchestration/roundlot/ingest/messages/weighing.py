"""The rule: a payment counts once, at its settled amount and time, and only if money moved.

It moved if an entry books it, or if the system confirms or releases it, whatever else is said.
Without such evidence it is taken to have moved, unless each instruction for it was rejected.

Its day is the entry's value date, else the entry's booking date, else the confirmation's effective
date, else the instruction's. A time alone belongs to the next day from the market's `day_opens`.
Its time is the first that is known of: the debit's booking; the credit's; a confirmation or field
115; the settlement time indication or field 13C; the message's creation, if on that day.
Its amount is that of the entry's transaction, else the instruction's. Where messages name a bank
differently, the account's owner outranks an agent, and a BIC outranks a member id.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from roundlot.ingest.messages.grouping import Told, plainly_one, same_payments
from roundlot.ingest.messages.message import BIC, BOOKING, CONFIRMATION, INSTRUCTION, REJECTION

REPEAT, REJECTED, POSSIBLE_REPEAT = "repeat", "rejected", "possible repeat"
OVERRULED, MISSING_ORIGINAL = "overruled rejection", "missing original"
_COUNTED = "It tells of a payment that counts."


class Paid(NamedTuple):
    """A payment that counts, and the message that is the best evidence of it."""

    evidence: Told
    payment_id: str
    settled_at: str
    sender: str
    receiver: str
    originator: str
    beneficiary: str


class Note(NamedTuple):
    """What became of a message that gave no payment of its own, or one in doubt."""

    told: Told
    payment_id: str
    outcome: str
    detail: str


def weigh(group: list[Told]) -> Iterator[Paid | Note]:
    """The outcome of each message with one day, sender, receiver and amount."""
    if not any(told.targets for told in group) and plainly_one(group):
        yield from _one(sorted(group))
        return
    answers: dict[str, list[Told]] = {}
    for status in sorted(told for told in group if told.targets):
        for target in status.targets or ():
            answers.setdefault(target, []).append(status)
    rejected = {key for key, each in answers.items() if any(s.role == REJECTION for s in each)}
    payments = same_payments([told for told in group if not told.targets], rejected)
    if not payments:
        return
    payments = sorted(map(sorted, payments), key=_turn)
    booked = {_references(told) for each in payments if _is_booked(each) for told in each}
    turns: Counter[str] = Counter()
    counted: set[tuple[str, ...]] = set()
    for members in payments:
        live = [told for told in members if told.message not in rejected] or members
        name = min(live, key=_naming).payment_id.rpartition("/")[0]
        turns[name] += 1
        payment_id = f"{name}/{members[0].digest}" + f"-{turns[name]}" * (turns[name] > 1)
        heard = (status for told in members for status in answers.get(told.message, ()))
        statuses = list({status.message: status for status in heard}.values())
        settled = any(
            t.role in (BOOKING, CONFIRMATION) or "settled" in t.marks for t in members + statuses
        )
        standing = _standing(members, answers)
        twin = _references(members[0]) if members[0].reference and not settled else None
        if not settled and not standing:
            why = next(status for status in reversed(statuses) if status.role == REJECTION)
            detail = f"A rejection ({why.kind}) stopped it{': ' * bool(why.detail)}{why.detail}."
            yield from (Note(told, payment_id, REJECTED, detail) for told in members)
        elif twin in booked:
            detail = "It repeats the references of a payment that is booked once."
            yield from (Note(told, payment_id, REPEAT, detail) for told in members)
        else:
            paid = _paid(payment_id, members, standing, statuses)
            yield paid
            for told in members:
                if told is not paid.evidence:
                    yield Note(told, payment_id, REPEAT, _COUNTED)
            if twin in counted:
                detail = "It counts, but another message has the same references, banks and amount."
                yield Note(paid.evidence, payment_id, POSSIBLE_REPEAT, detail)
            counted.add(_references(members[0]))
        for status in statuses:
            if "implied" not in status.marks:
                overruled = status.role == REJECTION and (settled or standing)
                outcome = OVERRULED if overruled else status.role
                yield Note(status, payment_id, outcome, status.detail)
    if not counted:
        for status in sorted(t for t in group if t.targets and "duplicate" in t.marks)[:1]:
            detail = "It says that the payment was sent before, but no message of that counts."
            yield Note(status, payment_id, MISSING_ORIGINAL, detail)


def _one(members: list[Told]) -> Iterator[Paid | Note]:
    """The usual group: one payment, which no status answers."""
    name = min(members, key=_naming).payment_id.rpartition("/")[0]
    paid = _paid(f"{name}/{members[0].digest}", members, [], [])
    yield paid
    for told in members:
        if told is not paid.evidence:
            yield Note(told, paid.payment_id, REPEAT, _COUNTED)


def _turn(members: list[Told]) -> tuple[str, bool, Told]:
    """The order in which payments with one reference are numbered."""
    return max(told.uetr for told in members), not _is_booked(members), members[0]


def _is_booked(members: list[Told]) -> bool:
    return any(told.role == BOOKING for told in members)


def _references(told: Told) -> tuple[str, ...]:
    return told.role, told.uetr, told.reference, told.other_reference, told.end_to_end


def _naming(told: Told) -> tuple[int, bool, bool, str]:
    """The surest reference names a payment, and the instruction's before an entry's."""
    lesser = 0 if told.reference else 1 if told.uetr else 2 if told.end_to_end else 3
    return lesser, told.role != INSTRUCTION, "copy" in told.marks, told.payment_id


def _standing(members: list[Told], answers: dict[str, list[Told]]) -> list[Told]:
    """The instructions that no rejection has stopped."""
    sent = [told for told in members if told.role == INSTRUCTION]
    if not answers:
        return sent
    resent = any("copy" in told.marks for told in sent)
    # To reject a marked resend as a duplicate is to say that the original arrived.
    stops = [
        (told, status)
        for told in sent
        for status in answers.get(told.message, ())
        if status.role == REJECTION and not (resent and "duplicate" in status.marks)
    ]
    stopped = [told for told, _ in stops]
    # A marked resend shares its original's fate, unless the one stopped was never delivered.
    refused = [told for told, status in stops if "undelivered" not in status.marks]
    if refused:
        stopped += [told for told in sent if "copy" in told.marks]
    if refused and all("copy" in told.marks for told in refused):
        last = max(told.created_at for told in refused)
        stopped += [told for told in sent if told.created_at <= last]
    return [told for told in sent if told not in stopped]


def _paid(payment_id: str, members: list[Told], standing: list[Told], statuses: list[Told]) -> Paid:
    entries = [told for told in members if told.role == BOOKING]
    live = entries + (standing or [told for told in members if told.role == INSTRUCTION])
    timed = [told for told in live if told.settled_at and told.value_date == told.day]
    timed += [told for told in statuses if told.settled_at]
    time = min(timed, key=lambda t: (t.time_source, "copy" in t.marks, t.settled_at), default=None)
    settled_at = time.settled_at if time else ""
    # An entry that a link brought here may have another amount.
    evidence = min(
        [told for told in entries if told.payment_id.endswith(told.digest)] or entries or live,
        key=lambda t: (t.settled_at != settled_at, t.arrival, t.source_part, t.source_row, t),
    )
    parties = sorted(live, key=lambda told: (told.role != INSTRUCTION, told))
    return Paid(
        evidence,
        payment_id,
        settled_at,
        _bank(live, "sender"),
        _bank(live, "receiver"),
        next((told.originator for told in parties if told.originator), ""),
        next((told.beneficiary for told in parties if told.beneficiary), ""),
    )


def _bank(messages: list[Told], side: str) -> str:
    """The surest name that any of them gives the sender, or the receiver."""
    names: list[str] = [getattr(told, side) for told in messages]
    if len(set(names)) == 1:
        return names[0]
    return min(
        (t.named not in ("both", side), not re.fullmatch(BIC, name), t.role != INSTRUCTION, name)
        for t, name in zip(messages, names, strict=True)
    )[-1]
