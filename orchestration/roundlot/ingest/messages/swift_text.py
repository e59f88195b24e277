"""The fields of a FIN message: transfers, and their rejections by the receiving bank.

The banks are those of header blocks 1 and 2. An MT103's originator and beneficiary are fields 50
and 59. In MT200 to MT205 they are field 52, else the sender, and field 58. A message with several
transfers gives an instruction for each, and is refused if they disagree with field 19.

An MT103 with a third bank in field 53 or 54 is only an advice, as is an MT202 with one in both.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from roundlot.ingest.job import Job
from roundlot.ingest.messages.message import (
    ADVICE,
    CONFIRMATION,
    CONFIRMED,
    INDICATED,
    INSTRUCTION,
    REJECTION,
    TRAINING,
    Message,
    as_reference,
)
from roundlot.ingest.refusals import Refused, refuse

TRANSFERS = ("103", "200", "201", "202", "203", "205")
NARRATIVES = ("195", "199", "295", "299")
TAG = re.compile(r"^:(\d\d[A-Z]?):", re.MULTILINE)
_BATCHES = ("201", "203")
_DAY = re.compile(r"\d{6}")
_MONEY = re.compile(r"(\d{6})([A-Z]{3})(\d{1,15}),(\d{0,14})")
_TIME = re.compile(r"/(?:SND|RNC)TIME/(\d\d)(\d\d)([+-]\d{4})")
# The times of crediting and of debiting, then the sender's country.
_RELEASED = re.compile(r"\d{6}([01]\d|2[0-3])([0-5]\d)([0-5]\d)[A-Z]{2}")

_Fields = dict[str, str]


@dataclass(slots=True)
class Envelope:
    """What the blocks around the text say."""

    row: int
    kind: str
    sender: str
    receiver: str
    sent: bool
    headers: str
    tags: _Fields
    serial: str
    day_sent: str
    part: str | None

    def refusal(self, reason: str, tag: str, value: str | None = None) -> Refused:
        return refuse(reason, self.row, tag, value, self.part)


def day_of(digits: str) -> str:
    if not _DAY.match(digits):
        return ""
    return f"{19 if digits[:2] >= '69' else 20}{digits[:2]}-{digits[2:4]}-{digits[4:6]}"


def read_text(text: str, envelope: Envelope, job: Job) -> Iterator[Message]:
    pieces = TAG.split(text)
    sequences: list[_Fields] = [{}]
    for tag, content in zip(pieces[1::2], pieces[2::2], strict=True):
        # A cover's second sequence tells of the customer's transfer, under the same tags.
        if envelope.kind in ("202", "205") and tag.startswith("50"):
            break
        if envelope.kind in _BATCHES and tag == "20":
            sequences.append({})
        fields = sequences[-1]
        if tag in ("20", "32A", "32B") and tag in fields:
            if envelope.kind in NARRATIVES:
                break
            raise envelope.refusal("The message has this field twice.", tag)
        fields[tag] = f"{fields.get(tag, '')}\n{content}".strip()
    common = sequences[0]
    remark = common.get("72") or common.get("79") or common.get("77A", "")
    if remark.startswith("/REJT/") and "115" not in envelope.tags:
        yield _answer(REJECTION, remark, common, envelope)
    elif envelope.kind in _BATCHES:
        yield from _batch(common, sequences[1:], envelope, job)
    elif envelope.kind in TRANSFERS:
        transfer = _transfer(common, envelope, job)
        if remark.startswith("/RETN/") and transfer.role == INSTRUCTION:
            proof = _answer(CONFIRMATION, remark, common, envelope)
            transfer.marks, proof.marks = f"{transfer.marks} return", "implied"
            yield proof
        yield transfer


def _answer(role: str, remark: str, fields: _Fields, envelope: Envelope) -> Message:
    """What the bank that got a transfer says of it."""
    original = re.search(r"^/MREF/(.+)", remark, re.MULTILINE)
    reason = re.search(r"^/([A-Z]{2}\d\d)/", remark, re.MULTILINE)
    return Message(
        envelope.row,
        f"MT{envelope.kind}",
        TRAINING if "TNG" in envelope.tags else role,
        day_of(fields.get("32A", "")) or envelope.day_sent,
        reference=as_reference(original[1].strip() if original else fields.get("21", "")),
        marks="duplicate" if reason and reason[1] in ("AM05", "RF01") else "",
        addressee=envelope.receiver,
        detail=reason[1] if reason else "",
    )


def _batch(common: _Fields, each: list[_Fields], envelope: Envelope, job: Job) -> list[Message]:
    transfers = [
        _transfer(common | own | {"32A": common.get("30", "") + own.get("32B", "")}, envelope, job)
        for own in each
    ]
    total, stated = sum(Decimal(transfer.amount) for transfer in transfers), common.get("19", "")
    if not re.fullmatch(r"\d+,\d*", stated) or Decimal(stated.replace(",", ".")) != total:
        reason = f"is not the sum of transfers in the message, which is {total}."
        raise envelope.refusal(reason, "19", stated)
    for number, transfer in enumerate(transfers):
        transfer.place += f" {number:04}"
    return transfers


def _transfer(fields: _Fields, envelope: Envelope, job: Job) -> Message:
    if not (money := _MONEY.fullmatch(fields.get("32A", ""))):
        reason = "is no date, currency and amount, such as 241215USD2500000,00."
        raise envelope.refusal(reason, "32A", fields.get("32A", ""))
    if not fields.get("20"):
        raise envelope.refusal("The message has no reference.", "20")
    tags, day, for_customer = envelope.tags, day_of(money[1]), envelope.kind == "103"
    role, detail = INSTRUCTION, ""
    if "TNG" in tags:
        role, detail = TRAINING, "Its trailer marks it as a test (TNG)."
    elif _is_advice(fields, envelope):
        role, detail = ADVICE, "It announces a payment that a cover settles."
    time, source = _time(day, fields, tags, job)
    ordering, paid = ("50", "59") if for_customer else ("52", "58")
    own_account = envelope.sender if envelope.kind in ("200", "201") else ""
    return Message(
        envelope.row,
        f"MT{envelope.kind}",
        role,
        day,
        envelope.sender,
        envelope.receiver,
        f"{money[3]}.{money[4] or 0}",
        money[2],
        settled_at=time,
        time_source=source,
        originator=_party(fields, ordering) or ("" if for_customer else envelope.sender),
        beneficiary=_party(fields, paid) or own_account,
        reference=as_reference(fields["20"]),
        other_reference=tags.get("108", "").strip(),
        uetr=tags.get("121", "").lower(),
        message_id=envelope.serial,
        marks=" copy" * ("PDE" in tags or "PDM" in tags) + " settled" * ("115" in tags),
        account="sent" if envelope.sent else "received",
        # The session and sequence numbers in block 1 tell equal messages apart.
        place=envelope.serial or " ".join(envelope.headers.split()),
        detail=detail,
    )


def _is_advice(fields: _Fields, envelope: Envelope) -> bool:
    """Whether other banks are to move the money, on a cover that is sent apart from this."""
    if "103" in envelope.tags or envelope.tags.get("119") == "COV":
        return False
    if fields.keys().isdisjoint(("53A", "53D", "54A", "54D")):
        return False
    ends = (envelope.sender[:8], envelope.receiver[:8])
    others = [
        any(number + option in fields for option in "AD") and _party(fields, number)[:8] not in ends
        for number in ("53", "54")
    ]
    return any(others) if envelope.kind == "103" else all(others)


def _time(day: str, fields: _Fields, tags: _Fields, job: Job) -> tuple[str, str]:
    if released := _RELEASED.match(tags.get("115", "")):
        time = "{} {}:{}:{}".format(day, *released.groups())
        zone = "Europe/Berlin" if tags.get("103") == "TGT" else job.market.timezone
        try:
            return datetime.fromisoformat(time).replace(
                tzinfo=ZoneInfo(zone)
            ).isoformat(), CONFIRMED
        except ValueError:
            return "", ""
    indicated = _TIME.search(fields.get("13C", ""))
    return ("{} {}:{}{}".format(day, *indicated.groups()), INDICATED) if indicated else ("", "")


def _party(fields: dict[str, str], number: str) -> str:
    """The BIC or the name in a party's field, or else its account."""
    for tag in fields:
        if tag[:2] == number:
            break
    else:
        return ""
    if (content := fields[tag]).isalnum():
        return content
    lines = [line.strip() for line in content.split("\n")]
    if tag.endswith("F"):
        lines = [line[2:] for line in lines if line.startswith("1/")] or lines
    named = [line for line in lines if line and not line.startswith("/")]
    return (named or [line.lstrip("/") for line in lines])[0]
