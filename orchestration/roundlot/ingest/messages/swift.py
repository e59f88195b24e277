"""SWIFT FIN messages, one or many to a file: their blocks, and the network's answers."""

import re
from collections.abc import Iterator
from dataclasses import replace

from roundlot.ingest import limits
from roundlot.ingest.formats.text import decode
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job
from roundlot.ingest.messages.message import (
    CONFIRMATION,
    INSTRUCTION,
    REJECTION,
    UNSENT,
    Message,
)
from roundlot.ingest.messages.swift_text import (
    NARRATIVES,
    TAG,
    TRANSFERS,
    Envelope,
    day_of,
    read_text,
)
from roundlot.ingest.refusals import MOST_SHOWN, Refusal, Refused, refuse

# An address is a BIC with a terminal's letter before its branch. A session and a sequence follow.
_ADDRESS = r"(?P<bank>[A-Z0-9]{8})[A-Z0-9](?P<branch>[A-Z0-9]{3})(?P<serial>\d{10})?"
_BASIC = re.compile(r"\{1:F01" + _ADDRESS)
_ANSWER = re.compile(r"\{1:[FAL]21(?:" + _ADDRESS + r")?.*\{451:(?P<refused>\d)\}", re.DOTALL)
_SENT = re.compile(r"\{2:I(?P<type>\d{3})" + _ADDRESS)
_RECEIVED = re.compile(r"\{2:O(?P<type>\d{3})\d{4}(?P<day>\d{6})" + _ADDRESS)
_INPUT_REFERENCE = re.compile(r"(?P<day>\d{6})" + _ADDRESS)
_TAGGED = re.compile(r"\{(\w{3}):([^{}]*)\}")
NO_STATEMENTS = (
    "It is {} statement, whose entries do not name the other bank. Export the account's "
    "camt.053, the payments' own messages, or a table."
)
_NOTICES = {"019": REJECTION, "012": CONFIRMATION}


def messages(part: Part, job: Job, others: list[str]) -> Iterator[Message]:
    """`others` is given the type of each message that is not read."""
    refusals: list[Refusal] = []
    count, answer = 0, None
    for row, text in _texts(part, job):
        try:
            if answered := _ANSWER.match(text[:200]):
                answer = answered
                if answer["refused"] == "1":
                    yield _refused_by_network(row, text, answer)
            elif text.startswith("{1:") or TAG.search(text):
                yield from _message(row, text, answer, part, job, others)
                answer = None
        except Refused as refused:
            count += 1
            refusals += refused.refusals[: MOST_SHOWN - len(refusals)]
    if refusals:
        raise Refused(refusals, count)


def _texts(part: Part, job: Job) -> Iterator[tuple[int, str]]:
    """Each message with the line that it begins on. What comes before the first counts as one."""
    first, size = 1, 0
    held: list[str] = []
    text = decode(part, job)
    for row, line in enumerate(text.lines(), 1):
        if "{1:" in line:
            before, *starts = line.split("{1:")
            held.append(before)
            for start in starts:
                yield first, "".join(held)
                first, held, size = row, ["{1:" + start], len(start)
        else:
            held.append(line)
            size += len(line)
        if size > limits.LINE_BYTES:
            reason = f"The message is longer than the limit of {limits.LINE_BYTES:,} characters."
            raise refuse(reason, first, part=part.name)
    for piece in text.pieces:
        piece.path.unlink()
    yield first, "".join(held)


def _serial(address: re.Match[str] | None) -> str:
    """What the network knows a message by. One that is yet to be sent has only zeros."""
    if not address or not (address["serial"] or "").strip("0"):
        return ""
    return f"{address['bank']}{address['branch']}{address['serial']}"


def _refused_by_network(row: int, text: str, answer: re.Match[str]) -> Message:
    tags = dict(_TAGGED.findall(text))
    return Message(
        row,
        "MT NAK",
        REJECTION,
        day_of(tags.get("177", "")),
        message_id=_serial(answer),
        marks="undelivered",
        detail=tags.get("405", ""),
    )


def _message(
    row: int, message: str, answer: re.Match[str] | None, part: Part, job: Job, others: list[str]
) -> Iterator[Message]:
    headers, opened, rest = message.partition("{4:")
    text, closed, after = rest.partition("\n-}")
    basic, sent = _BASIC.search(headers), _SENT.search(headers)
    if not basic or not (route := sent or _RECEIVED.search(headers)):
        if re.search(r"^:(60[FM]|61):", message, re.MULTILINE):
            raise refuse(NO_STATEMENTS.format("an MT940, MT942 or MT950"), row, part=part.name)
        reason = "Expected the header blocks {1:F01...} and {2:...}, which name the two banks."
        raise refuse(reason, row, part=part.name)
    kind = route["type"]
    ends_in_brace = kind not in TRANSFERS and rest.rstrip("$ \n").endswith("}")
    if not opened or not (closed or ends_in_brace):
        reason = "The message's text does not end in -}, so it is cut short. Copy it again."
        raise refuse(reason, row, part=part.name)
    if after.count("{") != after.count("}") or TAG.search(after) or "{2:" in after:
        raise refuse(
            "What follows the message's text is cut short or damaged.", row, part=part.name
        )
    if kind in _NOTICES:
        yield _notice(row, kind, basic, dict(_TAGGED.findall(rest)))
        return
    ours, theirs = basic["bank"] + basic["branch"], route["bank"] + route["branch"]
    # The network's answer stands before the message that it is about.
    if answer:
        serials = {_serial(basic), _serial(answer)} - {""}
        if not (sent and answer["bank"] in (None, basic["bank"]) and len(serials) < 2):
            answer = None
    envelope = Envelope(
        row,
        kind,
        *((ours, theirs) if sent else (theirs, ours)),
        sent=bool(sent),
        headers=headers,
        tags=dict(_TAGGED.findall(headers + after)),
        serial=_serial(basic if sent else route) or _serial(answer),
        day_sent="" if sent else day_of(route["day"]),
        part=part.name,
    )
    found = list(read_text(text, envelope, job)) if kind in (*TRANSFERS, *NARRATIVES) else []
    if not found:
        others.append(f"MT{kind}")
    for each in found:
        if answer and answer["refused"] == "1" and not envelope.serial:
            role = UNSENT if each.role == INSTRUCTION else each.role
            each = replace(each, role=role, detail="SWIFT refused it (451:1).")
        yield each


def _notice(row: int, kind: str, basic: re.Match[str], tags: dict[str, str]) -> Message:
    """The network's word that it aborted a message (MT019), or that it was settled (MT012)."""
    original = _INPUT_REFERENCE.match(tags.get("106", ""))
    return Message(
        row,
        f"MT{kind}",
        _NOTICES[kind],
        day_of(original["day"]) if original else "",
        other_reference=tags.get("108", "").strip(),
        message_id=_serial(original),
        marks="undelivered",
        addressee=basic["bank"] + basic["branch"],
        detail=f"Aborted {tags.get('432', '')}".strip() if kind == "019" else "",
    )
