"""ISO 20022 account reports, statements and notifications: camt.052, camt.053 and camt.054.

Each booked entry is evidence of a payment. Its banks are the instructing and instructed agents,
else the account's owner and the other side's agent. Its originator and beneficiary are the debtor
and creditor. A file whose booked entries all lack a bank is refused.

The amount leaves out the charges booked along with it. A batch counts as its transactions, and is
refused unless they and their charges add up to it. An entry that returns or reverses a payment
moves the money back, whether it names the original's parties or its own.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from roundlot.ingest.messages.message import (
    BOOKING,
    CREDITED,
    DEBITED,
    NO_BANK,
    NOT_BOOKED,
    PAGE,
    Message,
)
from roundlot.ingest.messages.nodes import NOTHING, Node
from roundlot.ingest.messages.transfers import Group, references
from roundlot.ingest.refusals import quoted, refuse
from roundlot.ingest.values.business_day import market_day

_Money = tuple[str, str]
_AMOUNTS = ("Amt", "AmtDtls/TxAmt/Amt")
_BEFORE_CHARGES = ("AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt")


class _Route(NamedTuple):
    sender: str
    receiver: str
    named: str
    turned: bool
    """Whether the entry names the parties of the payment that it sends back."""


class Statement:
    """One page of one account's statement."""

    def __init__(self, kind: str, document: str, first: Any, group: Group) -> None:
        self.kind, self.group, self.job = kind, group, group.job
        self.document, self.row = document, first.sourceline
        self.id = (first.getparent().findtext("{*}Id") or "").strip() or group.id
        self.page, self.last_page, self.marks = group.page, group.last_page, group.marks
        self.account = self.owner = self.stated_entries = ""
        self.unowned = False
        """Whether `owner` is only the account's number."""
        self.entries = 0

    def learn(self, name: str, node: Node) -> None:
        if name == "Acct":
            self.account = node.text("Id/IBAN", "Id/Othr/Id")
            self.owner = node.bank("Ownr") or node.text("Id/Othr/Id")
            self.unowned = not node.bank("Ownr")
        elif name == "CpyDplctInd":
            self.marks = "copy"
        elif name == "TxsSummry":
            self.stated_entries = node.text("TtlNtries/NbOfNtries")
        else:
            self.page, self.last_page = node.text("PgNb"), node.is_set("LastPgInd")

    def end(self) -> Iterator[Message]:
        page = self.page.lstrip("0")
        if page.isdecimal() and (page != "1" or not self.last_page):
            yield Message(
                self.row,
                self.kind,
                PAGE,
                self.group.day_written,
                addressee="" if self.unowned else self.owner,
                account=self.account or self.owner,
                statement=self.id,
                page=page,
                marks="last" if self.last_page else "",
            )
        elif self.stated_entries.isdecimal() and int(self.stated_entries) != self.entries:
            self.job.warn(
                f"The summary of the statement at row {self.row} counts {self.stated_entries} "
                f"entries, but it lists {self.entries}. Payments may be missing.",
                self.group.part,
            )

    def entry(self, entry: Node) -> Iterator[Message]:
        self.entries += 1
        row, part = entry.element.sourceline, self.group.part
        if not (status := entry.text("Sts", "Sts/Cd", "Sts/Prtry")):
            raise refuse("The entry has no status.", row, "Sts", part=part)
        booked = status == "BOOK"
        details = entry.every("NtryDtls/TxDtls") or [NOTHING]
        if booked:
            amounts = self._amounts(entry, details)
        else:
            details, amounts = details[:1], [entry.money("Amt")]
        for number, (detail, amount) in enumerate(zip(details, amounts, strict=True)):
            side = (len(details) > 1 and detail.text("CdtDbtInd")) or entry.text("CdtDbtInd")
            if booked and side not in ("DBIT", "CRDT"):
                raise refuse("is neither DBIT nor CRDT.", row, "CdtDbtInd", side, part)
            message = self._booking(entry, detail, side, amount, number)
            if not booked:
                message.role, message.detail = NOT_BOOKED, f"Its status is {quoted(status)}."
            elif not (message.sender and message.receiver):
                message.role, message.detail = NO_BANK, "It names no bank on one side."
                self.job.warn(
                    f"The entry at row {row} names no bank on one side, and was skipped.", part
                )
            if message.role != BOOKING and not (message.value_date or message.settled_at):
                message.value_date = self.group.day_written
            yield message

    def _booking(
        self, entry: Node, detail: Node, side: str, amount: _Money, number: int
    ) -> Message:
        reversal = entry.is_set("RvslInd")
        returned = (
            "RtrInf" in detail.children
            or entry.text("BkTxCd/Domn/Fmly/SubFmlyCd") == "RRTN"
            or entry.text("AddtlInfInd/MsgNmId").startswith("pacs.004")
        )
        route = self._route(detail, side == "DBIT", reversal, returned)
        parties, refs = detail["RltdPties"], detail["Refs"]
        originator, beneficiary = parties.party("Dbtr"), parties.party("Cdtr")
        crossed = originator == route.receiver or beneficiary == route.sender
        straight = originator == route.sender or beneficiary == route.receiver
        if ((reversal or returned) and crossed) or (route.turned and not straight):
            originator, beneficiary = beneficiary, originator
        day = entry.text("ValDt/Dt", "ValDt/DtTm") or detail.text("RltdDts/IntrBkSttlmDt")
        servicer = entry.reference("AcctSvcrRef") or refs.reference("AcctSvcrRef")
        return Message(
            entry.element.sourceline,
            self.kind,
            BOOKING,
            market_day(day or entry.text("BookgDt/Dt"), self.job.market),
            route.sender,
            route.receiver,
            *amount,
            settled_at=entry.text("BookgDt/DtTm")
            or detail.text("RltdDts/TxDtTm", "RltdDts/Prtry/Dt/DtTm"),
            time_source=DEBITED if side == "DBIT" else CREDITED,
            originator=originator,
            beneficiary=beneficiary,
            message_id=refs.reference("MsgId"),
            marks=self.marks + " return" * (reversal or returned),
            account=f"{self.account or self.owner} {side}",
            servicer_reference=f"{servicer:>012} {number}" if servicer else "",
            statement=self.id,
            page=self.page.lstrip("0"),
            document=self.document,
            place=f"{self.entries:012} {number}",
            named=route.named,
            **references(refs),
        )

    def _route(self, detail: Node, debit: bool, reversal: bool, returned: bool) -> _Route:
        agents, parties, owner = detail["RltdAgts"], detail["RltdPties"], self.owner
        instructing, instructed = agents.bank("InstgAgt"), agents.bank("InstdAgt")
        payer = instructing or agents.bank("DbtrAgt") or parties.bank("Dbtr")
        payee = instructed or agents.bank("CdtrAgt") or parties.bank("Cdtr")
        own, other = (payer, payee) if debit else (payee, payer)
        is_bic = owner[:6].isalpha() and len(owner) in (8, 11)
        same = slice(8 if is_bic else None)
        is_own, is_other = (bool(owner) and owner[same] == bank[same] for bank in (own, other))
        # Money sent back may name the parties of the payment that it undoes, or its own. The
        # account's owner shows which. Where it is not named, the original's are the custom.
        if instructing and instructed:
            turned = not is_own and (reversal or (returned and is_other))
        elif reversal or returned:
            turned = not is_own and (is_other or bool(own))
        else:
            turned = is_other and bool(own) and not is_own
        if turned:
            own, other = other, own
        if instructing and instructed:
            if is_other and not (is_own or turned):
                self.job.warn(
                    "An entry's debit or credit mark contradicts its agents, which were followed."
                )
            elif returned and not (is_own or is_other):
                self.job.warn(
                    "A return names the account's owner on neither side. Its instructing agent "
                    "was taken for the bank that paid the money back."
                )
            named = "both"
        else:
            # The owner's BIC is surer than an agent's, and an agent's than an account number.
            numbered = self.unowned and not is_bic and not own
            if numbered and owner and other:
                self.job.warn(
                    f"The account {quoted(owner)} names no owner, so its number stands for the "
                    "bank. A payment counts twice if another message names the bank otherwise "
                    "and they share no UETR."
                )
            own = owner if is_bic else own or owner
            named = "sender" if debit != numbered else "receiver"
        return _Route(own, other, named, turned) if debit else _Route(other, own, named, turned)

    def _amounts(self, entry: Node, details: list[Node]) -> list[_Money]:
        """What each of an entry's transactions paid, without the charges booked along with it."""
        row, booked = entry.element.sourceline, entry.money("Amt")
        batches = [each.text("NbOfTxs") for each in entry.every("NtryDtls/Btch")]
        if details[0] and batches and all(map(str.isdecimal, batches)):
            stated = sum(map(int, batches))
            if stated > len(details):
                reason = f"is not the number of the entry's transactions, which is {len(details)}."
                raise refuse(reason, row, "NbOfTxs", str(stated), self.group.part)
        amounts = [detail.money(*_AMOUNTS) for detail in details]
        if len(details) == 1 and amounts[0][1] != booked[1]:
            amounts = [booked]
        if amounts == [booked] and not any("Chrgs" in n.children for n in (entry, *details)):
            return amounts
        try:
            if (paid := _without_charges(entry, details, amounts)) is not None:
                return paid
        except ArithmeticError:
            pass
        if len(details) > 1:
            reason = f"is not the sum of the entry's {len(details)} transactions and their charges."
            raise refuse(reason, row, "Amt", booked[0], self.group.part)
        self.job.warn(
            f"The entry at row {row} books {quoted(booked[0])} for a transaction of "
            f"{quoted(amounts[0][0])}, and no charge explains that. The booked amount counts.",
            self.group.part,
        )
        return [booked]


def _charges(node: Node, currency: str) -> tuple[Decimal, Decimal]:
    """The charges debited that are marked as part of the amount, and those that may be."""
    records = node.every("Chrgs/Rcrd") or node.every("Chrgs")
    included = possible = Decimal(0)
    for record in records:
        amount, of = record.money("Amt", "TtlChrgsAndTaxAmt")
        if amount and of == currency and record.text("ChrgInclInd") not in ("false", "0"):
            charge = Decimal(amount) * (-1 if record.text("CdtDbtInd") == "CRDT" else 1)
            possible += charge
            included += charge * record.is_set("ChrgInclInd")
    return included, possible


def _without_charges(
    entry: Node, details: list[Node], amounts: list[_Money]
) -> list[_Money] | None:
    """None if the transactions and the charges do not add up to the entry."""
    booked, currency = entry.money("Amt")
    side = entry.text("CdtDbtInd")
    sides = [(len(details) > 1 and detail.text("CdtDbtInd")) or side for detail in details]
    signs = [1 if each == "DBIT" else -1 for each in sides]
    figures = [Decimal(amount) for amount, _ in amounts]
    excess = Decimal(booked) * (1 if side == "DBIT" else -1)
    excess -= sum(sign * figure for sign, figure in zip(signs, figures, strict=True))
    overall, each = _charges(entry, currency), [_charges(detail, currency) for detail in details]
    if excess:
        # The entry may repeat its transactions' charges, or have further ones.
        totals = [(overall[way], sum(charges[way] for charges in each)) for way in (0, 1)]
        return amounts if any(excess in (a, b, a + b) for a, b in totals) else None
    if len(details) == 1 and not each[0][0] and any(overall):
        each = [overall]
    inside = []
    for detail, figure, sign, (included, possible) in zip(
        details, figures, signs, each, strict=True
    ):
        # A charge that is not marked as included is so if the amount's details show it.
        nodes = (detail, entry) if len(details) == 1 else (detail,)
        shown = [node.money(path) for node in nodes for path in _BEFORE_CHARGES]
        net = [Decimal(amount) for amount, of in shown if amount and of == currency]
        inside.append(possible if figure - sign * possible in net else included)
    return [
        (f"{figure - sign * charge:f}", of) if charge else (amount, of)
        for (amount, of), figure, sign, charge in zip(amounts, figures, signs, inside, strict=True)
    ]
