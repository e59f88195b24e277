"""ISO 20022 transfers, their returns and reversals, and the reports of what became of them.

A transfer's banks are the instructing and instructed agents, else the debtor's and creditor's. Its
originator and beneficiary are the debtor and creditor. With the settlement method COVE it is only
an advice. A return has the original's parties turned round, and is named by its reference.
A message that disagrees with its NbOfTxs, CtrlSum or total is refused.
"""

import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, Self
from zoneinfo import ZoneInfo

from roundlot.ingest.job import Job
from roundlot.ingest.messages.message import (
    ADVICE,
    CONFIRMATION,
    CONFIRMED,
    CREATED,
    INDICATED,
    INSTRUCTION,
    REJECTION,
    Message,
)
from roundlot.ingest.messages.nodes import Node, local_name
from roundlot.ingest.refusals import refuse
from roundlot.ingest.values.business_day import market_day

# The other statuses are steps on the way, and settle nothing.
_STATUSES = {"RJCT": REJECTION, "CANC": REJECTION, "ACSC": CONFIRMATION, "ACCC": CONFIRMATION}
_DUPLICATE = re.compile(r"AM05|DUPL|DU0[1-5]|RF01")
_TOTALS = ("CtrlSum", "TtlIntrBkSttlmAmt", "TtlRtrdIntrBkSttlmAmt", "TtlRvsdIntrBkSttlmAmt")
_DIRECT_DEBITS = ("pacs.003", "pacs.010")
_PAYMENTS_BACK = ("pacs.004", "pacs.007")


class Group:
    """What a message's envelope and headers say for all that it holds."""

    def __init__(self, part: str | None, job: Job) -> None:
        self.part, self.job = part, job
        self.kind = self.id = self.created = self.created_utc = self.date = self.marks = ""
        self.sender = self.receiver = self.posted_by = self.posted_to = self.page = ""
        self.name = ""
        """The MsgId as written, even if it stands for none."""
        self.advice = self.last_page = False
        self.stated: dict[str, str] = {}
        self.original: dict[str, Any] = {}
        self.transfers, self.total = 0, Decimal(0)

    def within(self, kinds: Mapping[str, str], element: Any) -> Self:
        self.kind = self.kind or kinds[local_name(element.getparent().tag)]
        return self

    def read_envelope(self, header: Node) -> None:
        self.id = header.reference("BizMsgIdr")
        self.posted_by, self.posted_to = header.bank("Fr/FIId"), header.bank("To/FIId")
        self.advice = ".adv." in header.text("BizSvc").lower()
        self.marks = "copy" if header.text("CpyDplct") or header.is_set("PssblDplct") else ""
        self.date_from(header.text("CreDt"))

    def read_header(self, header: Node) -> None:
        self.id = header.reference("MsgId") or self.id
        self.name = header.text("MsgId")
        self.date_from(header.text("CreDtTm"))
        self.date = header.text("IntrBkSttlmDt")
        self.sender, self.receiver = header.bank("InstgAgt"), header.bank("InstdAgt")
        self.advice |= header.text("SttlmInf/SttlmMtd") == "COVE"
        self.page = header.text("MsgPgntn/PgNb")
        self.last_page = header.is_set("MsgPgntn/LastPgInd")
        self.stated = {name: text for name in ("NbOfTxs", *_TOTALS) if (text := header.text(name))}

    def read_original(self, original: Node) -> None:
        self.original = {
            "row": original.element.sourceline,
            "id": original.reference("OrgnlMsgId"),
            "kind": original.text("OrgnlMsgNmId")[:8],
            "status": original.text("GrpSts"),
            "reason": _reason(original, "StsRsnInf"),
        }

    def date_from(self, written: str) -> None:
        self.created = written or self.created
        try:
            moment = datetime.fromisoformat(self.created)
            moment = moment.replace(tzinfo=moment.tzinfo or ZoneInfo(self.job.market.timezone))
            self.created_utc = moment.astimezone(UTC).isoformat(timespec="milliseconds")[:23]
        except (ValueError, OverflowError):
            self.created_utc = ""

    @property
    def day_written(self) -> str:
        return self.created[:10] if self.created_utc else ""


def references(node: Node) -> dict[str, Any]:
    transaction = node.reference("TxId")
    return {
        "reference": node.reference("InstrId") or transaction,
        "other_reference": transaction,
        "end_to_end": node.reference("EndToEndId"),
        "uetr": node.text("UETR").lower(),
        "clearing_reference": node.reference("ClrSysRef"),
    }


def _instruction(node: Node, group: Group, money: tuple[str, str], **said: Any) -> Message:
    day = (node.text("IntrBkSttlmDt") or group.date)[:10]
    time, source = node.text("SttlmTmIndctn/DbtDtTm", "SttlmTmIndctn/CdtDtTm"), INDICATED
    if not time and day and group.created.startswith(day):
        time, source = group.created, CREATED
    group.transfers += 1
    try:
        group.total += Decimal(money[0])
    except ArithmeticError:
        group.stated = {name: text for name, text in group.stated.items() if name not in _TOTALS}
    message = Message(
        node.element.sourceline,
        group.kind,
        ADVICE if group.advice else INSTRUCTION,
        day,
        amount=money[0],
        currency=money[1],
        settled_at=time,
        time_source=source,
        message_id=group.id,
        created_at=group.created_utc,
        marks=group.marks,
        place=str(group.transfers),
        detail="It announces a payment that a cover settles." if group.advice else "",
        **said,
    )
    if not (message.name or message.reference or message.uetr or message.end_to_end):
        message.name = group.name
    return message


def transfer(node: Node, group: Group) -> Message:
    return _instruction(
        node,
        group,
        node.money("IntrBkSttlmAmt"),
        sender=node.bank("InstgAgt") or group.sender or node.bank("DbtrAgt", "Dbtr"),
        receiver=node.bank("InstdAgt") or group.receiver or node.bank("CdtrAgt", "Cdtr"),
        originator=node.party("Dbtr"),
        beneficiary=node.party("Cdtr"),
        **references(node["PmtId"]),
    )


def payment_back(node: Node, group: Group) -> Iterator[Message]:
    """A return or a reversal is a payment of its own, and shows that the original settled."""
    chain, original = node["RtrChain"], node["OrgnlTxRef"]
    of = node.text("OrgnlGrpInf/OrgnlMsgNmId")[:8] or group.original.get("kind", "")
    sender = node.bank("InstgAgt") or group.sender or group.posted_by
    receiver = node.bank("InstdAgt") or group.receiver or group.posted_to
    # A return is sent by the bank that got the original, and a reversal by the one that sent it.
    if (group.kind == "pacs.007") != (of in _DIRECT_DEBITS):
        sender, receiver = receiver, sender
    message = _instruction(
        node,
        group,
        node.money("RtrdIntrBkSttlmAmt", "RvsdIntrBkSttlmAmt"),
        sender=sender or chain.bank("DbtrAgt", "Dbtr") or original.bank("CdtrAgt", "Cdtr"),
        receiver=receiver or chain.bank("CdtrAgt", "Cdtr") or original.bank("DbtrAgt", "Dbtr"),
        originator=chain.party("Dbtr") or original.party("Cdtr"),
        beneficiary=chain.party("Cdtr") or original.party("Dbtr"),
        reference=node.reference("RtrId", "RvslId"),
        other_reference=node.reference("OrgnlInstrId") or node.reference("OrgnlTxId"),
        end_to_end=node.reference("OrgnlEndToEndId"),
        uetr=node.text("OrgnlUETR").lower(),
        # Statements name it by the payment that it returns.
        name=node.reference("OrgnlInstrId") or node.reference("OrgnlTxId"),
    )
    message.marks += " return"
    yield message
    proof = _about(node, group, group.kind, CONFIRMATION, "")
    proof.value_date = proof.value_date or message.value_date
    proof.addressee, proof.marks = message.receiver, f"{proof.marks} implied"
    if message.role == INSTRUCTION:
        yield proof


def _reason(node: Node, path: str) -> str:
    about = node[path]
    return " ".join(f"{about.text('Rsn/Cd', 'Rsn/Prtry')} {about.text('AddtlInf')}".split())


def _marks(original_kind: str, reason: str) -> str:
    return " return" * (original_kind in _PAYMENTS_BACK) + " duplicate" * bool(
        _DUPLICATE.match(reason)
    )


def _about(node: Node, group: Group, kind: str, role: str, reason: str) -> Message:
    """What a report says of an earlier transfer, under that transfer's references."""
    day = node.text("OrgnlIntrBkSttlmDt", "OrgnlTxRef/IntrBkSttlmDt")[:10]
    of = node.text("OrgnlGrpInf/OrgnlMsgNmId")[:8] or group.original.get("kind", "")
    amount, currency = node.money("OrgnlIntrBkSttlmAmt", "OrgnlTxRef/IntrBkSttlmAmt")
    return Message(
        node.element.sourceline,
        kind,
        role,
        day or group.day_written,
        amount=amount if re.fullmatch(r"\d+(\.\d\d?0*)?", amount) else "",
        currency=currency,
        reference=node.reference("OrgnlInstrId"),
        other_reference=node.reference("OrgnlTxId"),
        end_to_end=node.reference("OrgnlEndToEndId"),
        uetr=node.text("OrgnlUETR").lower(),
        message_id=node.reference("OrgnlGrpInf/OrgnlMsgId") or group.original.get("id", ""),
        created_at=group.created_utc,
        marks=_marks(of, reason) + " dated" * bool(day),
        addressee=node.bank("InstdAgt") or group.receiver or group.posted_to,
        detail=reason,
    )


def status(node: Node, group: Group) -> Iterator[Message]:
    group.transfers += 1
    if not (role := _STATUSES.get(node.text("TxSts") or group.original.get("status", ""))):
        group.job.skip("giving a status that is not final")
        return
    reason = _reason(node, "StsRsnInf") or group.original.get("reason", "")
    message = _about(node, group, "pacs.002", role, reason)
    if role == CONFIRMATION:
        message.settled_at = node.text("FctvIntrBkSttlmDt/DtTm", "AccptncDtTm")
        message.time_source = CONFIRMED
        message.effective_date = node.text("FctvIntrBkSttlmDt/Dt")[:10]
        if moment := node.text("FctvIntrBkSttlmDt/DtTm"):
            message.effective_date = market_day(moment, group.job.market)
            message.marks += " timed"
    yield message


def whole_group_status(group: Group) -> Iterator[Message]:
    """A status of a whole message holds for each of its transfers, listed or not."""
    original = group.original
    if role := _STATUSES.get(original.get("status", "")):
        yield Message(
            original["row"],
            "pacs.002",
            role,
            group.day_written,
            message_id=original["id"],
            created_at=group.created_utc,
            marks=_marks(original["kind"], original["reason"]),
            addressee=group.receiver or group.posted_to,
            detail=original["reason"],
        )


def ending(kind: str, root: Node, group: Group) -> Iterator[Message]:
    """What is known only when a message is whole."""
    if kind == "pacs.002":
        yield from whole_group_status(group)
    elif kind == "camt.029":
        yield from _cancellations(root, group)
    elif kind == "admi.002":
        group.date_from(root.text("Rsn/RjctnDtTm"))
        reason = " ".join(f"{root.text('Rsn/RjctgPtyRsn')} {root.text('Rsn/RsnDesc')}".split())
        refused = _about(root, group, kind, REJECTION, reason)
        refused.message_id = root.reference("RltdRef/Ref")
        refused.marks += " undelivered"
        yield refused
    elif kind.startswith("pacs"):
        _check_totals(root, group)


def _cancellations(root: Node, group: Group) -> Iterator[Message]:
    group.date_from(root.text("Assgnmt/CreDtTm"))
    group.receiver = root.bank("Assgnmt/Assgne")
    for case in root.every("CxlDtls/TxInfAndSts"):
        if (case.text("TxCxlSts") or root.text("Sts/Conf")) in ("CNCL", "ACCR"):
            yield _about(case, group, "camt.029", REJECTION, "Cancelled")
        else:
            group.job.skip("answering a request to cancel otherwise than with yes")


def _check_totals(root: Node, group: Group) -> None:
    for name, stated in group.stated.items():
        what, found = ("number", group.transfers) if name == "NbOfTxs" else ("sum", group.total)
        if not re.fullmatch(r"\+?\d+\.?\d*", stated) or Decimal(stated) != found:
            reason = f"is not the {what} of transfers in the message, which is {found}."
            raise refuse(reason, root.element.sourceline, name, stated, group.part)
