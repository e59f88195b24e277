"""ISO 20022: transfers (pacs.008, pacs.009) and account reports (camt.052, 053, 054).

Elements are found by name, whatever the version, namespace prefix or envelope.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job
from roundlot.ingest.messages.payment import NO_BANKS, NO_REFERENCE, OTHER_TYPES, Payment
from roundlot.ingest.messages.xml_stream import elements
from roundlot.ingest.refusals import quoted, refuse

_TRANSFERS = ("FICdtTrf", "FIToFICstmrCdtTrf", "FinInstnCdtTrf")
_REPORTS = ("BkToCstmrAcctRpt", "BkToCstmrStmt", "BkToCstmrDbtCdtNtfctn")
_STATEMENTS = ("Rpt", "Stmt", "Ntfctn")
# Other messages use the same names, as a customer's order (pain.001) does CdtTrfTxInf.
_WANTED: dict[str, tuple[str, ...]] = {
    "GrpHdr": _TRANSFERS + _REPORTS,
    "CdtTrfTxInf": _TRANSFERS,
    "Acct": _STATEMENTS,
    "Ntry": _STATEMENTS,
    **dict.fromkeys(("Document", *_TRANSFERS, *_REPORTS), ()),
}


@dataclass
class _Statement:
    account: str = ""
    owner: str = ""
    place: str = ""
    """Tells it from other statements in the file."""
    unowned: bool = False
    """Whether `owner` is only the account's number."""
    entries: int = 0


class _Node:
    """An element's children by name. Only the branches that are asked for are ever visited."""

    __slots__ = ("children", "element")

    def __init__(self, element: Any = None) -> None:
        self.element = element
        children = () if element is None else reversed(element)
        self.children = {child.tag.rpartition("}")[2]: child for child in children}

    def __bool__(self) -> bool:
        return self.element is not None

    def __getitem__(self, path: str) -> "_Node":
        node = self
        for name in path.split("/"):
            if name not in node.children:
                return _NOTHING
            node = _Node(node.children[name])
        return node

    def text(self, *paths: str) -> str:
        """The text at the first of the paths that has any."""
        for path in paths:
            branch, _, leaf = path.rpartition("/")
            found = (self[branch] if branch else self).children.get(leaf)
            if found is not None and (text := (found.text or "").strip()):
                return str(text)
        return ""

    def bank(self, *paths: str) -> str:
        """The BIC, or else the member id, of the first of the parties that has one."""
        for path in paths:
            party = self[path]
            agent = party["FinInstnId"] or party["Agt/FinInstnId"]
            company = party["Id/OrgId"] or party["Pty/Id/OrgId"]
            found = agent.text("BICFI", "BIC", "ClrSysMmbId/MmbId", "LEI", "Othr/Id")
            if found := found or company.text("AnyBIC", "BICOrBEI"):
                return found
        return ""

    def party(self, *paths: str) -> str:
        """A bank as `bank` gives it, or else a name."""
        names = (f"{path}/{name}" for path in paths for name in _NAME_PATHS)
        return self.bank(*paths) or self.text(*names)


_NOTHING = _Node()
_NAME_PATHS = ("Nm", "Pty/Nm", "FinInstnId/Nm", "Agt/FinInstnId/Nm")


def payments(part: Part, job: Job) -> Iterator[Payment]:
    group: dict[str, str] = {}
    statement, transfers, known, ended, others = _Statement(), 0, 0, 0, 0
    for number, (name, element) in enumerate(elements(part, _WANTED, job)):
        if name == "GrpHdr":
            group, transfers = _group(_Node(element)), 0
        elif name == "CdtTrfTxInf":
            transfers += 1
            yield _transfer(_Node(element), group, transfers, job)
        elif name == "Acct":
            node = _Node(element)
            owner = node.bank("Ownr") or node.text("Id/Othr/Id")
            account = node.text("Id/IBAN", "Id/Othr/Id")
            statement = _Statement(account, owner, f"{part.name} {number}", not node.bank("Ownr"))
        elif name == "Ntry":
            statement.entries += 1
            yield from _entry(_Node(element), statement, part, job)
        elif name == "Document":
            if known == ended:
                others += 1
                job.skip(OTHER_TYPES)
            ended = known
        else:
            stated = group.get("count", "")
            if name in _TRANSFERS and stated and stated.lstrip("0") != str(transfers).lstrip("0"):
                reason = f"is not the number of transfers in the message, which is {transfers}."
                raise refuse(reason, element.sourceline, "NbOfTxs", stated, part.name)
            known, group, statement = known + 1, {}, _Statement()
    if not known and not others:
        raise refuse(
            "It is XML, but holds no pacs.008, pacs.009, camt.052, camt.053 or camt.054 message.",
            part=part.name,
        )


def _group(header: _Node) -> dict[str, str]:
    return {
        "id": header.text("MsgId"),
        "created": header.text("CreDtTm"),
        "count": header.text("NbOfTxs"),
        "date": header.text("IntrBkSttlmDt"),
        "sender": header.bank("InstgAgt"),
        "receiver": header.bank("InstdAgt"),
    }


def _references(node: _Node) -> tuple[str, str, str]:
    """The instruction's reference, the ordering party's, and the UETR."""
    texts = (node.text(name) for name in ("InstrId", "TxId", "EndToEndId"))
    instruction, transaction, end_to_end = ("" if t.upper() in NO_REFERENCE else t for t in texts)
    return instruction or transaction, end_to_end, node.text("UETR").lower()


def _money(node: _Node, *paths: str) -> tuple[str, str]:
    for path in paths:
        if amount := node[path]:
            return (amount.element.text or "").strip(), amount.element.get("Ccy", "")
    return "", ""


def _transfer(transfer: _Node, group: dict[str, str], number: int, job: Job) -> Payment:
    day = (transfer.text("IntrBkSttlmDt") or group.get("date", ""))[:10]
    time = transfer.text("SttlmTmIndctn/DbtDtTm", "SttlmTmIndctn/CdtDtTm")
    if not time and day and group.get("created", "").startswith(day):
        time = group["created"]
        job.assume("settled_at", "the message's creation, where it gives no time of settlement")
    reference, end_to_end, uetr = _references(transfer["PmtId"])
    return Payment(
        transfer.element.sourceline,
        day,
        transfer.bank("InstgAgt") or group.get("sender") or transfer.bank("DbtrAgt", "Dbtr"),
        transfer.bank("InstdAgt") or group.get("receiver") or transfer.bank("CdtrAgt", "Cdtr"),
        *_money(transfer, "IntrBkSttlmAmt"),
        reference=reference,
        end_to_end=end_to_end,
        fallback=group.get("id", ""),
        uetr=uetr,
        settled_at=time,
        originator=transfer.party("Dbtr"),
        beneficiary=transfer.party("Cdtr"),
        # Without a UETR, only the same message seen again is surely the same payment.
        entry=f"{group.get('id')} {number:09}",
    )


def _entry(entry: _Node, statement: _Statement, part: Part, job: Job) -> Iterator[Payment]:
    row = entry.element.sourceline
    if (status := entry.text("Sts", "Sts/Cd", "Sts/Prtry")) != "BOOK":
        if not status:
            raise refuse("The entry has no status.", row, "Sts", part=part.name)
        job.skip("that are not booked")
        return
    details = [_Node(found) for found in entry.element.iterfind("{*}NtryDtls/{*}TxDtls")]
    booked = _money(entry, "Amt")
    amounts = [booked]
    if len(details) > 1:
        amounts = [_money(detail, "Amt", "AmtDtls/TxAmt/Amt") for detail in details]
        _check_batch(entry, details, amounts, part)
    for number, (detail, amount) in enumerate(zip(details or [_NOTHING], amounts, strict=True)):
        side = (len(details) > 1 and detail.text("CdtDbtInd")) or entry.text("CdtDbtInd")
        if side not in ("DBIT", "CRDT"):
            raise refuse("is neither DBIT nor CRDT.", row, "CdtDbtInd", side, part.name)
        reversal = entry.text("RvslInd") in ("true", "1")
        sender, receiver = _banks(detail, statement.owner, side == "DBIT", reversal, job)
        if not (sender and receiver):
            job.skip(NO_BANKS)
            job.warn(
                f"The entry at row {row} names no bank on one side, and was skipped.", part.name
            )
            continue
        references = detail["Refs"]
        reference, end_to_end, uetr = _references(references)
        time = entry.text("BookgDt/DtTm") or detail.text("RltdDts/TxDtTm", "RltdDts/Prtry/Dt/DtTm")
        day = entry.text("ValDt/Dt", "ValDt/DtTm") or detail.text("RltdDts/IntrBkSttlmDt")
        day = day or entry.text("BookgDt/Dt") or time
        # Without the servicer's reference, equal entries are told apart only within a statement.
        own = entry.text("AcctSvcrRef")
        if not (reference or end_to_end or uetr or references.text("ClrSysRef")):
            job.warn("Some entries have no reference, so equal ones in other files count as one.")
        elif not reference:
            job.warn(
                "Some entries have no InstrId or TxId. Where another file tells of the same "
                "payment with one, it counts twice. Pack such files in one zip."
            )
        if statement.unowned and statement.owner in {sender, receiver} - _named_banks(detail):
            job.warn(
                f"The account {quoted(statement.owner)} names no owner, so its number stands for "
                "the bank. Where other files name the bank otherwise, its payments count twice."
            )
        yield Payment(
            row,
            _market_day(day, job),
            sender,
            receiver,
            *amount,
            reference=reference,
            end_to_end=end_to_end,
            fallback=references.text("ClrSysRef"),
            uetr=uetr,
            settled_at=time,
            originator=detail.party("RltdPties/Dbtr"),
            beneficiary=detail.party("RltdPties/Cdtr"),
            account=f"{statement.account} {side} {'' if own else statement.place}",
            entry=f"{own or statement.entries:>012} {number}",
        )


def _market_day(text: str, job: Job) -> str:
    try:
        moment = datetime.fromisoformat(text) if "T" in text else None
        if moment and moment.tzinfo and moment.time() != datetime.min.time():
            return moment.astimezone(ZoneInfo(job.market.timezone)).date().isoformat()
    except (ValueError, OverflowError):
        return text
    return text[:10]


def _named_banks(detail: _Node) -> set[str]:
    return set(map(detail["RltdAgts"].bank, ("InstgAgt", "InstdAgt", "DbtrAgt", "CdtrAgt")))


def _banks(detail: _Node, owner: str, debit: bool, reversal: bool, job: Job) -> tuple[str, str]:
    agents, parties = detail["RltdAgts"], detail["RltdPties"]
    instructing, instructed = agents.bank("InstgAgt"), agents.bank("InstdAgt")
    payer = instructing or agents.bank("DbtrAgt") or parties.bank("Dbtr")
    payee = instructed or agents.bank("CdtrAgt") or parties.bank("Cdtr")
    # A reversal names the parties of the payment that it undoes.
    if reversal and owner[:8] != (payer if debit else payee)[:8]:
        payer, payee, instructing, instructed = payee, payer, instructed, instructing
    if instructing and instructed:
        if owner == (payee if debit else payer) and payer != payee:
            job.warn("An entry's debit or credit mark contradicts its agents, which were followed.")
        return payer, payee
    # The owner's BIC is surer than an agent's, and an agent's is surer than an account number.
    is_bic = owner[:6].isalpha() and len(owner) in (8, 11)
    own = owner if is_bic else (payer if debit else payee) or owner
    return (own, payee) if debit else (payer, own)


def _check_batch(
    entry: _Node, details: list[_Node], amounts: list[tuple[str, str]], part: Part
) -> None:
    side, booked = entry.text("CdtDbtInd"), entry.text("Amt")
    try:
        signs = (1 if detail.text("CdtDbtInd") in (side, "") else -1 for detail in details)
        total = sum(
            sign * Decimal(amount) for sign, (amount, _) in zip(signs, amounts, strict=True)
        )
        if total == Decimal(booked):
            return
    except ArithmeticError:
        pass
    reason = f"is not the sum of the entry's {len(details)} transactions."
    raise refuse(reason, entry.element.sourceline, "Amt", booked, part.name)
