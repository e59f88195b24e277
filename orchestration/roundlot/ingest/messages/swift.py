"""SWIFT FIN messages: MT202, MT202 COV and MT103, one or many to a file."""

import re
from collections.abc import Iterator

from roundlot.ingest import limits
from roundlot.ingest.formats.text import decode
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job
from roundlot.ingest.messages.payment import NO_REFERENCE, OTHER_TYPES, Payment
from roundlot.ingest.refusals import MOST_SHOWN, Refusal, Refused, refuse

# An address is a BIC with a terminal's letter before its branch.
_ADDRESS = r"([A-Z0-9]{8})[A-Z0-9]([A-Z0-9]{3})"
_BASIC = re.compile(r"\{1:F01" + _ADDRESS)
_SENT = re.compile(r"\{2:I(\d{3})" + _ADDRESS)
_RECEIVED = re.compile(r"\{2:O(\d{3})\d{10}" + _ADDRESS)
_TAG = re.compile(r"^:(\d\d[A-Z]?):", re.MULTILINE)
_MONEY = re.compile(r"(\d\d)(\d\d)(\d\d)([A-Z]{3})(\d{1,15}),(\d{0,14})")
_TIME = re.compile(r"/(?:SND|RNC)TIME/(\d\d)(\d\d)([+-]\d{4})")


def payments(part: Part, job: Job) -> Iterator[Payment]:
    refusals: list[Refusal] = []
    count = 0
    for row, message in _messages(part, job):
        try:
            if payment := _payment(row, message, part, job):
                yield payment
        except Refused as refused:
            count += 1
            refusals += refused.refusals[: MOST_SHOWN - len(refusals)]
    if refusals:
        raise Refused(refusals, count)


def _messages(part: Part, job: Job) -> Iterator[tuple[int, str]]:
    """Each message with the line that it begins on. What comes before the first counts as one."""
    first, size = 1, 0
    held: list[str] = []
    text = decode(part, job)
    for row, line in enumerate(text.lines(), 1):
        before, *starts = line.split("{1:")
        held.append(before)
        size += len(before)
        for start in starts:
            yield first, "".join(held)
            first, held, size = row, ["{1:" + start], len(start)
        if size > limits.LINE_BYTES:
            reason = f"The message is longer than the limit of {limits.LINE_BYTES:,} characters."
            raise refuse(reason, first, part=part.name)
    for piece in text.pieces:
        piece.path.unlink()
    yield first, "".join(held)


def _payment(row: int, message: str, part: Part, job: Job) -> Payment | None:
    is_acknowledgement = re.match(r"\{1:[FAL]21.*\{451:\d\}", message[:200], re.DOTALL)
    if is_acknowledgement and "{451:1}" in is_acknowledgement[0]:
        raise refuse("SWIFT rejected the message here (451:1). Remove it.", row, part=part.name)
    if is_acknowledgement or not (message.startswith("{1:") or _TAG.search(message)):
        return None
    headers, opened, rest = message.partition("{4:")
    text, closed, after = rest.partition("\n-}")
    basic, sent, received = (p.search(headers) for p in (_BASIC, _SENT, _RECEIVED))
    if not basic or not (route := sent or received):
        reason = "Expected the header blocks {1:F01...} and {2:...}, which name the two banks."
        raise refuse(reason, row, part=part.name)
    other = route[1] not in ("103", "202")
    if not opened or not (closed or (other and rest.rstrip("$ \n").endswith("}"))):
        reason = "The message's text does not end in -}, so it is cut short. Copy it again."
        raise refuse(reason, row, part=part.name)
    if after.count("{") != after.count("}") or _TAG.search(after) or "{2:" in after:
        raise refuse(
            "What follows the message's text is cut short or damaged.", row, part=part.name
        )
    if other:
        job.skip(OTHER_TYPES)
        return None
    pieces = _TAG.split(text)
    fields: dict[str, str] = {}
    for tag, content in zip(pieces[1::2], pieces[2::2], strict=True):
        # A cover's second sequence tells of the customer's transfer, under the same tags.
        if route[1] == "202" and tag.startswith("50"):
            break
        if tag in ("20", "32A") and tag in fields:
            raise refuse("The message has this field twice.", row, tag, part=part.name)
        fields[tag] = f"{fields.get(tag, '')}\n{content}".strip()
    if not (money := _MONEY.fullmatch(fields.get("32A", ""))):
        reason = "is no date, currency and amount, such as 241215USD2500000,00."
        raise refuse(reason, row, "32A", fields.get("32A", ""), part.name)
    if not fields.get("20"):
        raise refuse("The message has no reference.", row, "20", part=part.name)
    ours, theirs = basic[1] + basic[2], route[2] + route[3]
    sender, receiver = (ours, theirs) if sent else (theirs, ours)
    day = f"{19 if money[1] >= '69' else 20}{money[1]}-{money[2]}-{money[3]}"
    time = _TIME.search(fields.get("13C", ""))
    uetr = tagged[1].lower() if (tagged := re.search(r"\{121:([-\w]+)\}", headers)) else ""
    reference = "" if fields["20"].upper() in NO_REFERENCE else fields["20"]
    if not (reference or uetr):
        job.warn("Some messages have no reference, so equal ones in other files count as one.")
    ordering, paid = ("52", "58") if route[1] == "202" else ("50", "59")
    return Payment(
        row,
        day,
        sender,
        receiver,
        f"{money[5]}.{money[6] or 0}",
        money[4],
        reference=reference,
        uetr=uetr,
        settled_at=f"{day} {time[1]}:{time[2]}{time[3]}" if time else "",
        originator=_party(fields, ordering) or (sender if route[1] == "202" else ""),
        beneficiary=_party(fields, paid),
        account=f"MT {bool(sent)}",
        # The session and sequence numbers in block 1 tell equal messages apart.
        entry="" if reference else headers,
    )


def _party(fields: dict[str, str], number: str) -> str:
    """The BIC or the name in a party's field, or else its account."""
    tag = next((tag for tag in fields if tag.startswith(number)), None)
    lines = [line.strip() for line in fields[tag].split("\n")] if tag else []
    if tag and tag.endswith("F"):
        lines = [line[2:] for line in lines if line.startswith("1/")] or lines
    named = [line for line in lines if line and not line.startswith("/")]
    return (named or [line.lstrip("/") for line in lines] or [""])[0]
