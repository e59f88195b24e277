"""How much of the market the published rule finds, for the summary and the section on loans."""

import math
from collections.abc import Iterator
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import Block, Chart, Heading, Notice, Series, Tile
from roundlot.report.source import Source

_ENOUGH = 0.9
_CAUSES = {
    "band": "Band",
    "lot": "Lot",
    "tick": "Tick",
    "day_basis": "Day basis",
    "rounding": "Rounding",
    "pattern": "Way of paying",
    "rival": "Rival match",
}
_MONTHS = "from marts.rule_coverage where share_volume_found is not null order by month"
# Points that would cover each other are read once.
_RATES = """
with agreed as (
    select
        date, rate, coalesce(rate not between floor_rate and ceiling_rate, false) as is_outside,
        (date - min(date) over ()) * 500 // (max(date) over () - min(date) over () + 1) as place
    from marts.loan_nights left join marts.loan_bands using (date)
    where is_new and kind != 'term' and confidence >= 0.5
)
select is_outside, min(date) as date, arg_min(rate, (date, rate)) as rate
from agreed group by is_outside, place, round(rate, 2) order by all
"""


def _coverage(share: float) -> str:
    """Rounded down, as the warning has it, so that a month under 90% never shows as 90%."""
    return formats.percent()(math.floor(round(share * 100, 4)) / 100)


def tile(source: Source) -> Tile | None:
    if not source.has("marts.rule_coverage") or not (months := source.rows(_MONTHS)):
        return None
    volume = sum(float(month.volume) for month in months)
    found = sum(float(month.volume) * month.share_volume_found for month in months) / volume
    worst = min(months, key=lambda month: month.share_volume_found)
    detail = "of inferred overnight volume is found by the published rule"
    if is_low := worst.share_volume_found < _ENOUGH:
        detail += f"; {_coverage(worst.share_volume_found)} in {formats.month(worst.month)}"
    return Tile("Coverage", _coverage(found), detail, "warning" if is_low else "good", "loans")


def blocks(source: Source) -> Iterator[Block]:
    if not source.has("marts.loan_nights"):
        return
    yield Heading("What the published rule misses")
    yield _cloud(source)
    if months := source.rows(_MONTHS):
        yield from _advice(min(months, key=lambda month: month.share_volume_found))
        yield _losses(months)
        if any(month.unexplained_repayments for month in months):
            yield _unexplained(months)


def _cloud(source: Source) -> Chart:
    rates = source.rows(_RATES)
    bands = source.rows("from marts.loan_bands order by date")
    floor = [(day.date, day.floor_rate) for day in bands]
    ceiling = [(day.date, day.ceiling_rate) for day in bands]
    has_band = any(rate is not None for _, rate in floor)
    inside, outside = (
        [(row.date, row.rate) for row in rates if row.is_outside == side] for side in (False, True)
    )
    return Chart(
        "Each day's overnight rates, and the band",
        "Percent per year",
        "marts.loan_nights, marts.loan_bands",
        [
            Series("Inside the band" if has_band else "Rates", inside, "dots"),
            Series("Outside the band", outside, "dots"),
            # The empty point parts the two edges.
            Series("The band", [*floor, (floor[-1][0], None), *ceiling], "edge"),
        ],
        note="A dot is a rate agreed on a loan that is more likely true than not. "
        + (
            "The published rule sees nothing outside the band."
            if has_band
            else "There is no band, since no policy rate is loaded."
        ),
        wide=True,
    )


def _advice(worst: Any) -> Iterator[Block]:
    if worst.share_volume_found >= _ENOUGH:
        return
    title = (
        f"In {formats.month(worst.month)} the published rule found "
        f"{_coverage(worst.share_volume_found)} of overnight volume."
    )
    text = "Figures that rest on overnight loans alone leave out the rest."
    if worst.better_settings:
        text += (
            f" These settings would find {_coverage(worst.share_with_better_settings)}:\n"
            f"{worst.better_settings}\nLooser settings also admit more false matches."
        )
    yield Notice(text, "warning", title)


def _losses(months: list[Any]) -> Chart:
    lost = {
        name: [
            (month.month, 100 * (getattr(month, f"share_lost_to_{cause}") or 0)) for month in months
        ]
        for cause, name in _CAUSES.items()
    }
    return Chart(
        "Overnight volume that it misses, by cause",
        "Percent of the month's inferred volume",
        "marts.rule_coverage",
        [
            Series(name, points, "bars")
            for name, points in lost.items()
            if any(y for _, y in points)
        ],
        note="Of the loans that any search found.",
        stacked=True,
    )


def _unexplained(months: list[Any]) -> Chart:
    return Chart(
        "Payments that look like repayments, and that no loan explains",
        "Payments a month, beyond what chance gives",
        "marts.rule_coverage",
        [Series("Unexplained", [(m.month, m.unexplained_repayments) for m in months], "bars")],
        note="Loans that no search found would be here. So are the home legs of currency swaps.",
    )
