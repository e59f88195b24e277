"""Gathering a file's messages, and the payments that they give by themselves."""

import re
from collections import Counter
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from typing import Self

from roundlot.core.sqltext import literal
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job, exactly, listed
from roundlot.ingest.messages import message as roles
from roundlot.ingest.messages.counting import BANKS_DIFFER, DOUBTFUL, MISSING_PAGE, count
from roundlot.ingest.messages.linking import link, with_keys
from roundlot.ingest.messages.message import MESSAGES, SAID, Message, between_test_addresses
from roundlot.ingest.messages.weighing import MISSING_ORIGINAL, POSSIBLE_REPEAT, REJECTED, REPEAT
from roundlot.ingest.parsing import write_rows
from roundlot.ingest.refusals import MOST_SHOWN, Refusal, Refused, quoted, refuse
from roundlot.ingest.staging import PARQUET, Column, Spool, Staged
from roundlot.settings.layouts import Layout

_READ = (
    "pacs.002, pacs.004, pacs.007, pacs.008, pacs.009, camt.052, camt.053, camt.054, MT103, "
    "MT200 to MT203 or MT205"
)
_SKIPPED = {
    REPEAT: "telling of a payment already counted",
    REJECTED: "that were rejected",
    roles.ADVICE: "that are advices",
    roles.TRAINING: "that are for training",
    roles.NOT_BOOKED: "that are not booked",
    roles.NO_BANK: "that name no bank on one side",
    roles.ZERO: "for an amount of zero",
    roles.THREE_DECIMALS: "in another currency, with three decimals",
}
_WARNINGS = {
    roles.ADVICE: "Advices move no money, and were left out: {count:,}, from row {row}. "
    "Their covers count, if you have them.",
    roles.TRAINING: "Training messages were left out: {count:,}, from row {row}.",
    roles.THREE_DECIMALS: "Payments in another currency, with more than two decimals, were left "
    "out: {count:,}, from row {row}.",
    DOUBTFUL: "Rejections that are not surely about one payment were not obeyed: {count:,}, from "
    "row {row}.",
    MISSING_ORIGINAL: "Payments rejected as duplicates do not count, and their originals are not "
    "here: {count:,}, from row {row}.",
    BANKS_DIFFER: "Entries that may repeat a payment under other names for its banks count again: "
    "{count:,}, from row {row}.",
    POSSIBLE_REPEAT: "Messages that repeat another's references with no UETR, and are not marked "
    "as resent, count again: {count:,}, from row {row}.",
}
_said = attrgetter(*SAID)


def message_format(opening: str) -> str | None:
    if re.match(r"<[?!]|<[\w:]+[\s>/](?![^<\n]*[,;\t]<)(?![,;\t])", opening):
        return "ISO 20022"
    if re.search(r"\{1:[FAL]\d\d|^:20:", opening[:1000], re.MULTILINE):
        first = opening.partition("\n")[0]
        return "SWIFT MT" if "{1:" in first or not re.search("[,;\t]", first) else None
    return None


class Messages:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._spool: Spool | None = None
        self._others: list[str] = []
        self._roles: Counter[str] = Counter()
        self._undated: list[tuple[Message, str | None]] = []
        self._last_day = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._spool:
            self._spool.close()

    @property
    def seen(self) -> bool:
        return self._spool is not None

    def add(self, part: Part, kind: str) -> None:
        from roundlot.ingest.messages import iso20022, swift

        job = self.job
        if job.dataset.name != "payments":
            raise refuse(
                f"It is XML or a SWIFT message, which gives payments or trades but not "
                f"{job.dataset.name}.",
                part=part.name,
            )
        job.assume("format", kind)
        self._spool = self._spool or Spool(job.new_file(), [f"c_{n}" for n in MESSAGES.columns])
        faults: list[Refusal] = []
        for message in (iso20022 if kind == "ISO 20022" else swift).messages(
            part, job, self._others
        ):
            if fault := self._screen(message, part.name):
                faults.append(fault)
                if len(faults) == MOST_SHOWN:
                    break
            self._keep(message, part.name)
        if faults:
            raise Refused(faults)

    def _screen(self, message: Message, part: str | None) -> Refusal | None:
        """Set aside what can never be a payment, and find what makes no sense as one."""
        if message.role not in (roles.INSTRUCTION, roles.BOOKING):
            return None
        whole, _, decimals = message.amount.partition(".")
        if not (message.sender and message.receiver and message.amount):
            name = next(n for n in ("sender", "receiver", "amount") if not getattr(message, n))
            return Refusal(f"is no value, and {name} needs one.", message.row, name, "", part)
        if not (whole + decimals).isdigit() and re.search(r"(?<![eE])[-−(]", message.amount):
            reason = "is not above zero. The sender and receiver give direction."
            return Refusal(reason, message.row, "amount", message.amount, part)
        if between_test_addresses(message.sender, message.receiver):
            message.role, message.detail = roles.TRAINING, "Both BICs are test addresses."
        elif not message.amount.strip("0."):
            message.role, message.detail = roles.ZERO, "Its amount is zero."
        elif decimals[2:].strip("0") and message.currency not in ("", self.job.market.currency):
            message.role = roles.THREE_DECIMALS
            message.detail = f"Its amount, {quoted(message.amount)}, has more than two decimals."
        return None

    def _keep(self, message: Message, part: str | None) -> None:
        assert self._spool
        payment_id = message.payment_id
        if message.role not in (roles.INSTRUCTION, roles.BOOKING):
            # What does not count must not have the file refused.
            if not re.fullmatch(r"\d{1,16}(\.\d{0,2}0*)?", message.amount):
                message.amount = ""
            if not (message.value_date or message.settled_at):
                if not self._last_day:
                    self._undated.append((message, part))
                    return
                message.value_date = self._last_day
        self._last_day = message.value_date or message.settled_at[:10]
        if message.role != roles.PAGE or message.addressee:
            self._roles[message.role] += 1
        if message.time_source == roles.CREATED:
            self._roles["timed by creation"] += 1
        self._spool.add_texts(message.row, part, str(self._spool.rows), payment_id, *_said(message))

    def finish(self, file_id: str, kept: Path) -> Path:
        """Write the messages to `kept`, and give a file of the payments that count."""
        job = self.job
        self._write(file_id, kept)
        messages = with_keys(f"select *, 0 as arrival from read_parquet({exactly(kept)})")
        links = link(job.connection, messages, job.scratch)
        counted = count(job.connection, messages, links, job.scratch)
        path = job.new_file()
        job.query(f"copy (from {counted.payments}) to {literal(path)} ({PARQUET})")
        if counted.notes:
            self._report(counted.notes)
        return path

    def _report(self, notes: str) -> None:
        job = self.job
        for outcome, number, row, details in job.query(
            "select outcome, count(*), min(source_row), "
            f"list(detail order by detail) filter (outcome = '{MISSING_PAGE}') "
            f"from {notes} group by outcome order by outcome"
        ):
            if outcome in _WARNINGS:
                job.warn(_WARNINGS[outcome].format(count=number, row=row))
            for detail in details or ():
                shown = "".join(filter(str.isprintable, detail))
                job.warn(f"{shown} Its payments are missing, unless another file has that page.")
            if outcome not in (MISSING_PAGE, MISSING_ORIGINAL, POSSIBLE_REPEAT, BANKS_DIFFER):
                job.skip(_SKIPPED.get(outcome, "saying what became of a payment"), number)

    def _write(self, file_id: str, kept: Path) -> None:
        assert self._spool
        job = self.job
        for message, part in self._undated[:]:
            if self._last_day:
                self._keep(message, part)
            elif message.role == roles.REJECTION:
                reason = "The rejection gives no date, so its payment cannot be found."
                raise refuse(reason, message.row, part=part)
            else:
                self._roles[message.role] += 1
                job.skip(_SKIPPED.get(message.role, "with no date"))
        self._spool.close()
        if self._roles[roles.NO_BANK] and set(self._roles) <= {roles.NO_BANK, roles.NOT_BOOKED}:
            raise refuse(
                "None of its booked entries names a bank on each side, by BIC or "
                "member id. It may be a customer's statement, and not a settlement account's."
            )
        self._report_others()
        if self._roles["timed by creation"]:
            job.assume("settled_at", "the message's creation, where nothing gives a later word")
        # The standards fix the formats, whatever a layout says about the tables beside them.
        fixed = Layout(decimal=".", date_format="year-first")
        fixed = fixed.model_copy(update={"timezone": job.layout.timezone})
        columns = {
            name: Column(f"c_{name}", name, verbatim=name not in job.dataset.columns)
            for name in MESSAGES.columns
        }
        staged = Staged(self._spool.sql, columns, self._spool.rows)
        write_rows(staged, replace(job, layout=fixed, dataset=MESSAGES), kept, file_id)

    def _report_others(self) -> None:
        from roundlot.ingest.messages.swift import NO_STATEMENTS

        if not self._others:
            return
        kinds = sorted(set(filter(None, self._others)))
        found = f" Found {listed([quoted(kind) for kind in kinds])}." if kinds else ""
        if not (self._roles or (self._spool and self._spool.rows)):
            if kinds and set(kinds) <= {"MT940", "MT941", "MT942", "MT950"}:
                raise refuse(NO_STATEMENTS.format(f"an {' or '.join(kinds)}"))
            raise refuse(f"It holds no payment in a {_READ} message.{found}")
        self.job.skip("that are messages of other types", len(self._others))
        self.job.warn(f"Messages that are not {_READ} were skipped: {len(self._others):,}.{found}")
