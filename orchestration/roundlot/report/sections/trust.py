"""How far the inferred loans can be trusted, for the summary and the section on loans."""

from collections.abc import Iterator

from roundlot.report import formats
from roundlot.report.blocks import Block, Column, Heading, Notice, Table, Tile, Tone
from roundlot.report.source import Source

_WORRYING_SHARE = 0.05
_CAPPED = """
select party, other_party, count(distinct date) as days from marts.search_limits
group by all order by days desc, party, other_party
"""
_KINDS = """
select rates.*, volume from marts.false_match_rates as rates
inner join (select kind, sum(principal) as volume from marts.loans group by kind) using (kind)
left join marts.loan_passes using (kind)
order by pass_number
"""
_MARKET_GAP = "select avg(abs(rate_gap_bp)) from marts.reliability_market_days where normal"


def tile(source: Source) -> Tile | None:
    if not source.has("marts.observed_days"):
        return None
    kinds = [row for row in source.rows(_KINDS) if row.share_false is not None]
    if not kinds:
        return Tile("False matches", "Unknown", "no loans to judge by", "warning", "loans")
    first, worst = kinds[0], max(kinds, key=lambda row: row.share_false)
    detail = f"of {_kind(first.kind)} loans, by estimate"
    if worst is not first and worst.share_false > _WORRYING_SHARE:
        detail += f"; {formats.percent()(worst.share_false)} of {_kind(worst.kind)} loans"
    [gap] = source.row(_MARKET_GAP)
    if gap is not None:
        detail += f". Mean absolute gap to the reported rate: {formats.number(1, unit=' bp')(gap)}"
    tone: Tone = "warning" if worst.share_false > _WORRYING_SHARE else "good"
    return Tile("False matches", _share(first.share_false), detail, tone, "loans")


def _kind(kind: str) -> str:
    return kind.replace("_", "-")


def _share(share: float) -> str:
    """An estimate is never quite zero."""
    return "<0.1%" if share < 0.001 else formats.percent(1)(share)


def blocks(source: Source) -> Iterator[Block]:
    yield Heading("How far they can be trusted")
    for row in source.rows("from marts.loan_passes where status = 'skipped' order by pass_number"):
        yield Notice(row.note or "", title=f"{formats.words(row.kind)} loans were not sought.")
    yield from _shortcomings(source)
    yield Table(
        "Loans by kind, and the estimated share that is false",
        "marts.false_match_rates",
        [
            Column("Kind"),
            Column("Loans", formats.number()),
            Column("Volume", formats.amount),
            Column("False", _share, shade=lambda value: value / _WORRYING_SHARE / 5),
            Column("Confident loans", formats.number()),
            Column("False of those", _share, shade=lambda value: value / _WORRYING_SHARE / 5),
        ],
        [
            (
                *(formats.words(row.kind), row.loans, row.volume, row.share_false),
                *(row.confident_loans, row.share_false_confident),
            )
            for row in source.rows(_KINDS)
        ],
        note="The share that is false is one minus the loans' mean confidence. Confidence weighs "
        "each match against the odds of an accident, and is lowered where the same rules also "
        "match payments whose amounts were moved. A confident loan has a confidence of at least "
        "0.5. The estimate cannot judge zero-rate matches, nor see loans that were missed or made "
        "for customers.",
    )
    yield _sensitivity(source)


def _shortcomings(source: Source) -> Iterator[Block]:
    if source.has("marts.search_limits"):
        pairs = source.rows(_CAPPED)
        yield Notice(
            f"It was most often between {pairs[0].party} and {pairs[0].other_party}, on "
            f"{formats.counted(pairs[0].days, 'day')}. Some loans in many payments may be missed "
            "between these banks; marts.search_limits says when.",
            title=f"A search reached a cap for {formats.counted(len(pairs), 'pair')} of banks.",
        )
    if source.has("marts.confidence_fits"):
        for fit in source.rows("from marts.confidence_fits where not converged order by 1"):
            span = formats.span(fit.period_start, fit.period_end)
            title = f"The fit of confidence did not converge for {span}."
            yield Notice("The estimates of false matches are less sure there.", "warning", title)


def _sensitivity(source: Source) -> Table:
    rows = source.rows("from marts.sensitivity where not is_current order by setting, value")

    def change(setting: str, value: float) -> str:
        if setting == "lot":
            return f"Lot of {formats.amount(value)}"
        side = "wider" if value > 0 else "narrower"
        return f"Band {formats.number(unit=' bp', times=100)(abs(value))} {side}"

    def less_one(ratio: float | None) -> float | None:
        return None if ratio is None else ratio - 1

    relative = formats.number(1, signed=True, unit="%", times=100)
    return Table(
        "What other settings would do to the overnight loans",
        "marts.sensitivity",
        [
            Column("Setting"),
            Column("Loans", relative),
            Column("Volume", relative),
            Column("Mean", formats.number(2, signed=True), group="Daily rate, bp"),
            Column("Largest", formats.number(1), group="Daily rate, bp"),
        ],
        [
            (
                *(change(row.setting, row.value), less_one(row.relative_loans)),
                *(less_one(row.relative_volume), row.mean_rate_change_bp, row.max_rate_change_bp),
            )
            for row in rows
        ],
        note="Changes from the settings in force. The band moves at both edges.",
    )
