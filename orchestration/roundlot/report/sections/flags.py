"""Banks that need a look, for the summary."""

from collections.abc import Sequence

from roundlot.report import formats
from roundlot.report.blocks import Column, Table, Tile
from roundlot.report.source import Source

RECENT_DAYS = 5

Flag = tuple[str, str, str]
"""The bank, when, and what was seen."""

_BP = formats.number(1, signed=True, unit=" bp")
_UNNUMBERED = "A quoting bank"
_BORROWERS = """
from marts.borrowing_spreads
where (price_jump or lenders_left) and date in (
    select date from marts.observed_days where inferred order by date desc limit ?
)
qualify date = max(date) over (partition by bank, price_jump, lenders_left)
order by date desc, bank
"""
_QUOTERS = """
select bank, benchmark, tenor, gap_bp from marts.bank_corroboration where flagged
qualify row_number() over (partition by bank order by abs(gap_bp) desc, tenor, source) = 1
order by abs(gap_bp) desc
"""


def flagged_banks(source: Source) -> list[Flag]:
    flags = []
    for row in source.rows(_BORROWERS, RECENT_DAYS):
        if row.price_jump:
            paid = (
                f"Paid {_BP(row.spread_bp)} against the market; usually {_BP(row.usual_spread_bp)}"
            )
            flags.append((row.bank, formats.day(row.date), paid))
        if row.lenders_left:
            left = "Lost most of its lenders"
            if not source.anonymous:
                left += f": {row.recent_lenders} of a usual {formats.number(1)(row.usual_lenders)}"
            flags.append((row.bank, formats.day(row.date), left))
    for row in source.rows(_QUOTERS):
        if source.anonymous:
            # Quotes are public, so a number here would name the bank in every other table.
            flags.append((_UNNUMBERED, "Whole sample", "Quoted away from its own borrowing"))
            continue
        gap = formats.number(1, unit=" bp")(abs(row.gap_bp))
        side = "below" if row.gap_bp < 0 else "above"
        quoted = f"Quoted {row.benchmark} {row.tenor} {gap} {side} its own borrowing"
        flags.append((row.bank, "Whole sample", quoted))
    return flags


def tile(source: Source, flags: Sequence[Flag]) -> Tile | None:
    if not (source.has("marts.borrowing_spreads") or source.has("marts.bank_corroboration")):
        return None
    banks = list(dict.fromkeys(bank for bank, _, _ in flags))
    if not banks:
        return Tile("Flagged banks", "0", _watched(source), "good")
    if _UNNUMBERED in banks:
        return Tile("Flags on banks", str(len(flags)), "listed below", "warning")
    others = f" and {len(banks) - 2} more" if len(banks) > 2 else ""
    return Tile("Flagged banks", str(len(banks)), ", ".join(banks[:2]) + others, "warning")


def _watched(source: Source) -> str:
    [last] = source.row("select max(date) from marts.observed_days where inferred")
    if last is None or not source.has("marts.borrowing_spreads"):
        return "for their quotes"
    return f"in the {RECENT_DAYS} business days to {formats.day(last)}"


def table(flags: Sequence[Flag]) -> Table:
    return Table(
        "Flagged banks",
        "marts.borrowing_spreads, marts.bank_corroboration",
        [Column("Bank"), Column("Last seen"), Column("Signal")],
        flags,
        note=f"Borrowing is watched over the last {RECENT_DAYS} days with inferred figures. "
        "A flag is a reason to look, not a finding.",
        wide=True,
    )
