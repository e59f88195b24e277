"""Gathering a file's auth.013 reports: their transactions, and the days that they are for."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Self
from zoneinfo import ZoneInfo

from roundlot.core.datasets import Dataset, Field, Kind
from roundlot.ingest import limits
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job, listed
from roundlot.ingest.parsing import write_rows
from roundlot.ingest.refusals import MOST_SHOWN, Refusal, Refused, refuse
from roundlot.ingest.staging import Column, Spool, Staged
from roundlot.settings.layouts import Layout

_DAYS = Dataset(
    "report_days",
    "The days that a report is for, whether or not it has trades on them.",
    (Field("value_date", Kind.DATE, "The day."), Field("reporter", Kind.BANK, "Who reports.")),
)
_NOON = time(12)


class TradeReports:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._spools: tuple[Spool, Spool] | None = None
        self._others: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for spool in self._spools or ():
            spool.close()

    @property
    def seen(self) -> bool:
        return self._spools is not None

    def add(self, part: Part, kind: str) -> None:
        from roundlot.ingest.trade_reports.auth013 import Header, Transaction, contents

        job = self.job
        if kind != "ISO 20022":
            raise refuse(
                "It is a SWIFT message, which gives payments but not trades.", part=part.name
            )
        job.assume("format", "ISO 20022 auth.013")
        trades, days = self._spools = self._spools or (
            Spool(job.new_file(), [f"c_{name}" for name in Transaction._fields[1:]]),
            Spool(job.new_file(), [f"c_{name}" for name in _DAYS.columns]),
        )
        faults: list[Refusal] = []
        header: Header | None = None
        period: list[date] = []
        statuses: set[str] = set()

        def end_report() -> None:
            # Revisions sent alone may span the days that they revise, without those days' trades.
            only_revises = statuses and "NEWT" not in statuses
            if header:
                for day in period[-1:] if only_revises else period:
                    days.add_texts(header.row, part.name, str(day), header.reporter)

        for found in contents(part, job, self._others):
            if isinstance(found, Transaction):
                trades.add_texts(found.row, part.name, *found[1:])
                statuses.add(found.status)
            elif isinstance(found, Header):
                end_report()
                header, statuses = found, set()
                period = list(self._days(found.first, found.last, found.row, part))
            else:
                faults.append(found)
                if len(faults) == MOST_SHOWN:
                    break
        if faults:
            raise Refused(faults)
        end_report()

    def _days(self, first: datetime, last: datetime, row: int, part: Part) -> Iterator[date]:
        """Those whose noon lies in the period, since many run from one evening to the next."""
        zone = ZoneInfo(self.job.market.timezone)
        first, last = (
            (each.astimezone(zone) if each.tzinfo else each).replace(tzinfo=None)
            for each in (first, last)
        )
        if not timedelta() <= last - first <= timedelta(limits.REPORT_DAYS):
            reason = (
                f"It ends before it begins, or is over the limit of {limits.REPORT_DAYS:,} days."
            )
            raise refuse(reason, row, "RefPrd", part=part.name)
        start = first.date() + timedelta(first.time() > _NOON)
        count = (last.date() - start).days + (last.time() >= _NOON)
        if count > 0:
            return (start + timedelta(number) for number in range(count))
        return iter([last.date()])

    def finish(self, file_id: str, kept: Path) -> Path:
        """Write the days to `kept`, and give a file of the transactions."""
        from roundlot.ingest.trade_reports.auth013 import ELEMENTS

        assert self._spools
        job, (trades, days) = self.job, self._spools
        self.__exit__()
        if self._others:
            found = listed(sorted(set(self._others)))
            if not days.rows:
                raise refuse(f"It holds no auth.013 report of the unsecured market. Found {found}.")
            job.skip("that are reports of other types", len(self._others))
            job.warn(f"Reports that are not auth.013 were skipped. Found {found}.")
        # The standard fixes the formats, whatever a layout says about the tables beside it.
        fixed = Layout(decimal=".", date_format="year-first")
        fixed = fixed.model_copy(update={"timezone": job.layout.timezone})
        path = job.new_file()
        for spool, dataset, target in ((trades, job.dataset, path), (days, _DAYS, kept)):
            columns = {n: Column(f"c_{n}", ELEMENTS.get(n, n)) for n in dataset.columns}
            staged = Staged(spool.sql, columns, spool.rows)
            write_rows(staged, replace(job, layout=fixed, dataset=dataset), target, file_id)
        return path
