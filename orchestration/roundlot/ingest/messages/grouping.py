"""Which of the messages with one day, sender, receiver and amount are about the same payment.

Two are if they agree on the surest reference that both give, and nothing shows them to be two: a
statement lists a payment once, and a bank gives each instruction a reference of its own.

From the surest down, the references are the UETR, the instruction's (InstrId, TxId or field 20),
the clearing system's, EndToEndId, the message's and the account servicer's. With no kind of
reference in common, entries and instructions are paired one to one.

Two entries of one statement are two payments, on whatever pages. So are entries with different
booking times, and notifications with no reference. A resend marked PDE, PDM, PssblDplct or
CpyDplct is its original. An unmarked pacs with a new MsgId and no UETR is another payment.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import NamedTuple

from roundlot.ingest.messages.message import INSTRUCTION


class Told(NamedTuple):
    """A stored message. What it does not give is empty."""

    day: str
    digest: str
    role: str
    uetr: str
    reference: str
    servicer_reference: str
    page: str
    message_id: str
    place: str
    settled_at: str
    created_at: str
    kind: str
    account: str
    other_reference: str
    end_to_end: str
    clearing_reference: str
    statement: str
    marks: str
    time_source: str
    named: str
    value_date: str
    payment_id: str
    sender: str
    receiver: str
    amount: str
    currency: str
    originator: str
    beneficiary: str
    detail: str
    # Up to here it is content, by which messages sort. The rest depends on how they arrived.
    arrival: int
    source_part: str
    source_row: int
    document: str
    file_id: str
    message: str
    targets: list[str] | None


_SURENESS = ("uetr", "reference", "clearing", "end_to_end", "message", "servicer")
_PAIRS = (("uetr", "reference"), ("reference", "end_to_end"))


class _Payment:
    __slots__ = ("claims", "members", "pages", "references")

    def __init__(self, told: Told) -> None:
        self.members = [told]
        self.claims = dict(_claims(told))
        self.pages: frozenset[Hashable] = frozenset(
            {(told.file_id, told.source_part, told.document)} if told.document else ()
        )
        is_fin = told.kind.startswith("MT")
        self.references: dict[str, set[str]] = {}
        for kind, text in (
            ("uetr", told.uetr),
            ("reference", told.reference),
            ("reference", "" if is_fin else told.other_reference),
            ("clearing", told.clearing_reference),
            ("end_to_end", told.end_to_end),
            ("message", "" if is_fin else told.message_id),
            (f"servicer {told.account}", told.servicer_reference),
        ):
            if text:
                self.references.setdefault(kind, set()).add(text)

    def given(self, kind: str) -> Collection[Hashable]:
        if kind == "servicer":
            return [(t.account, t.servicer_reference) for t in self.members if t.servicer_reference]
        return self.references.get(kind, ())

    def admits(self, other: "_Payment", surer: Iterable[str]) -> bool:
        mine, theirs = self.references, other.references
        return not (
            any(self.claims.get(slot, claim) != claim for slot, claim in other.claims.items())
            or any(mine[k].isdisjoint(theirs[k]) for k in surer if k in mine and k in theirs)
        )

    def absorb(self, other: "_Payment") -> None:
        self.members += other.members
        self.claims |= other.claims
        self.pages |= other.pages
        for kind, texts in other.references.items():
            self.references[kind] = self.references.get(kind, set()) | texts


def _claims(told: Told) -> Iterator[tuple[Hashable, Hashable]]:
    """What no other message about the same payment can give otherwise."""
    is_copy = "copy" in told.marks
    if told.uetr:
        yield "uetr", told.uetr
    if told.role == INSTRUCTION:
        if not is_copy:
            yield "reference", told.reference
        if told.uetr:
            return
        if told.kind.startswith("pacs"):
            yield ("place", told.message_id), told.place
            # Without a UETR, only the same message seen again is surely the same payment.
            if not is_copy:
                yield "message", told.message_id
        elif not (told.reference or is_copy):
            yield told.account, told.place
        return
    said = (
        *(told.servicer_reference, told.settled_at, told.reference, told.end_to_end),
        *(told.clearing_reference, told.message_id),
    )
    for number, text in enumerate(said):
        if text:
            yield (told.account, told.kind, number), text
    if not (told.servicer_reference or told.uetr):
        if told.page:
            yield (told.account, told.kind, "page"), told.page
        # Reports repeat earlier entries, but each notification is of something new.
        if told.kind == "camt.054" and not (is_copy or any(said[2:])):
            yield (told.account, "notification"), told.statement


def same_payments(messages: list[Told], rejected: Collection[str]) -> list[list[Told]]:
    """The instructions and entries, by payment. An entry prefers an instruction that stands."""
    apart: dict[str, list[Told]] = defaultdict(list)
    by_uetr = all(told.uetr for told in messages)
    by_reference = all(_has_one_reference(told) for told in messages)
    for told in messages:
        apart[told.uetr if by_uetr else told.reference if by_reference else ""].append(told)
    return [payment for some in apart.values() for payment in _compared(some, rejected)]


def _has_one_reference(told: Told) -> bool:
    other = "" if told.kind.startswith("MT") else told.other_reference
    return bool(told.reference) and not told.uetr and other in ("", told.reference)


def _compared(messages: list[Told], rejected: Collection[str]) -> list[list[Told]]:
    if len(messages) == 1 or plainly_one(messages):
        return [messages]
    ordered = sorted(messages, key=lambda told: (told.settled_at, told))
    payments = _by_references([_Payment(t) for t in ordered if t.message not in rejected])
    payments = _joined(payments, ())
    # Only a reference can tie an entry to an instruction that was rejected.
    if stopped := [_Payment(told) for told in ordered if told.message in rejected]:
        payments = _by_references(payments + stopped)
    return [payment.members for payment in payments]


def _by_references(payments: list[_Payment]) -> list[_Payment]:
    given = {kind for payment in payments for kind in payment.references}
    given = {"entry", *(kind.partition(" ")[0] for kind in given)}
    for kinds in (("entry",), *_PAIRS, *((kind,) for kind in _SURENESS)):
        if len(payments) > 1 and given.issuperset(kinds):
            payments = _joined(payments, kinds)
    return payments


def plainly_one(messages: list[Told]) -> bool:
    """The usual case, found quickly: the same sure references, once from each source."""
    references = {(told.uetr, told.reference) for told in messages}
    sources = {(told.account, told.kind if told.document else "") for told in messages}
    if len(references) > 1 or len(sources) < len(messages):
        return False
    return bool(messages[0].uetr or messages[0].reference)


def _keys(payment: _Payment, kinds: tuple[str, ...]) -> list[Hashable]:
    first = payment.members[0]
    if kinds == ("entry",):
        seen = (first.servicer_reference, first.settled_at, first.uetr, first.reference)
        return [(first.account, first.end_to_end, *seen)] if first.document and any(seen) else []
    if not kinds:
        return [()]
    if not (given := payment.given(kinds[0])):
        return []
    keys = sorted(given, key=str) if len(given) > 1 else list(given)
    if len(kinds) == 1:
        return keys
    return [(key, other) for key in keys for other in sorted(payment.given(kinds[1]), key=str)]


def _joined(payments: list[_Payment], kinds: tuple[str, ...]) -> list[_Payment]:
    """Join each payment to the first before it that agrees on these references, and admits it."""
    surer = _SURENESS[: _SURENESS.index(kinds[0])] if kinds and kinds[0] in _SURENESS else ()

    def sources(payment: _Payment) -> frozenset[Hashable]:
        """Payments that share one of these are two. Sorted so, a crowd is not compared in pairs."""
        return payment.pages if kinds else payment.pages.union(payment.references)

    every = [_keys(payment, kinds) for payment in payments]
    if len({key for keys in every for key in keys}) == sum(map(len, every)):
        return payments
    kept: list[_Payment] = []
    waiting: dict[Hashable, dict[frozenset[Hashable], dict[int, _Payment]]] = defaultdict(dict)
    for payment, keys in zip(payments, every, strict=True):
        own = sources(payment)
        fitting = (
            (turn, other)
            for key in keys
            for theirs, others in waiting[key].items()
            if own.isdisjoint(theirs)
            for turn, other in others.items()
            if other.admits(payment, surer)
        )
        turn, host = next(fitting, (len(kept), payment))
        if host is payment:
            kept.append(payment)
        else:
            for key in _keys(host, kinds):
                waiting[key][sources(host)].pop(turn, None)
            host.absorb(payment)
            keys, own = _keys(host, kinds), sources(host)
        for key in keys:
            waiting[key].setdefault(own, {})[turn] = host
    return kept
