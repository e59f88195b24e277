"""What a desk head needs at 08:00."""

from collections.abc import Iterator
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import Block, Column, Heading, Notice, Section, Table, Tile, Tiles
from roundlot.report.sections import coverage, fixings, flags, trust, validation
from roundlot.report.source import Source

PLACE = 0

_SHOWN_REVISIONS = 12
_CHECKS = "from audit.checks where run_id = ? order by severity, asset, name"
# A morning may see several runs, and the last need not be the one that revised.
_REVISIONS = """
select revisions.*, runs.run_number, (new_rate - old_rate) * 100 as change_bp, decimals
from audit.revisions
inner join audit.runs using (run_id)
left join marts.benchmarks using (benchmark)
where runs.published_at > ?::timestamp - interval 24 hours
order by abs(change_bp) desc nulls first, date desc, benchmark, tenor, run_number
"""


def section(source: Source) -> Section:
    latest = fixings.latest(source)
    flagged = flags.flagged_banks(source)
    checks = source.rows(_CHECKS, source.run.run_id)
    failed = [check for check in checks if not check.passed]
    revisions = source.rows(_REVISIONS, source.run.published_at)
    tiles = [
        fixings.tile(latest),
        trust.tile(source),
        coverage.tile(source),
        flags.tile(source, flagged),
        Tile(
            "Checks",
            formats.counted(len(failed), "warning") if failed else "All passed",
            f"{len(checks) - len(failed)} of {len(checks)} passed",
            "warning" if failed else "good",
            "data",
        ),
        Tile(
            "Revised fixings",
            f"{len({(row.benchmark, row.tenor, row.date) for row in revisions}):,}",
            "in the 24 hours up to this run",
            "warning" if revisions else "good",
        ),
    ]
    blocks: list[Block] = [Tiles([tile for tile in tiles if tile])]
    if measured := validation.tiles(source):
        blocks.insert(0, Tiles(measured))
    if not source.has("audit.files"):
        blocks.append(Notice("There is no data yet. Put files in the inbox, and run again."))
    blocks += [fixings.latest_table(source, latest), fixings.recent_chart(source, latest)]
    if flagged or failed or revisions:
        blocks += [Heading("For attention"), flags.table(flagged), _revisions(revisions)]
        blocks += _failures(source, failed)
    return Section("summary", "At a glance", blocks)


def _failures(source: Source, failed: list[Any]) -> Iterator[Block]:
    for check in failed:
        if source.anonymous:
            # A steward's own check may be named after anything.
            yield Notice("", "warning", f"A check on {check.asset} gave a warning.")
        else:
            title = f"Warning from the check {check.name} on {check.asset}"
            yield Notice(f"\n{check.detail or ''}", "warning", title)


def _revisions(revisions: list[Any]) -> Table:
    hidden = len(revisions) - _SHOWN_REVISIONS
    return Table(
        "Fixings that were revised after they had been published",
        "audit.revisions",
        [
            Column("Benchmark"),
            Column("Date", formats.day),
            Column("Was, %", formats.rate),
            Column("Is, %", formats.rate),
            Column("Change, bp", formats.number(1, signed=True)),
            Column("Run", formats.number()),
            Column("Cause"),
        ],
        [
            (
                *(f"{row.benchmark} {row.tenor}", row.date),
                fixings.as_published(row.old_rate, row.decimals, "none"),
                fixings.as_published(row.new_rate, row.decimals, "dropped"),
                *(row.change_bp, row.run_number, row.cause),
            )
            for row in revisions[:_SHOWN_REVISIONS]
        ],
        note=f"The largest are shown; there are {hidden:,} more." if hidden > 0 else "",
        wide=True,
    )
