"""The sampling-window study, beside that of Duffie, Skeie and Vickery (2013)."""

from collections.abc import Iterator
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import (
    Block,
    Chart,
    Column,
    Heading,
    Notice,
    Section,
    Table,
    series_of,
)
from roundlot.report.sections.fixings import tenor_order
from roundlot.report.source import Source

PLACE = 30

_NAMES = {"loans": "Inferred loans", "trades": "Trades"}
# The paper's tables 1 and 2. Its Fedwire inferences match loans, and its brokered deals trades.
_PAPER_TENORS = ("1M", "3M", "6M")
_PAPER_NOISE = {
    "loans": {
        2: (1.16, 1.68, 2.50),
        5: (0.88, 1.33, 2.13),
        10: (0.67, 1.00, 1.63),
        15: (0.56, 0.84, 1.37),
        20: (0.50, 0.76, 1.23),
    },
    "trades": {
        2: (1.04, 1.57, 2.22),
        5: (0.81, 1.31, 1.66),
        10: (0.61, 1.00, 1.36),
        15: (0.51, 0.85, 1.17),
        20: (0.46, 0.77, 1.05),
    },
}
_PAPER_MEDIANS = {"loans": ("0.28", "24", "$54m"), "trades": ("0.45", "7", "$50m")}
_MEASURES = {
    "noise": ("V", formats.number(2)),
    "deals": ("Deals in a window", formats.number()),
    "principal": ("Size of a deal", formats.amount),
}
_SPANNED = {"none": "no turn", "month": "a month end", "quarter": "a quarter end"}
_CELL = "source = $1 and min_principal = $2 and decay = $3"


def section(source: Source) -> Section | None:
    found = source.rows(
        "select distinct source from marts.window_noise where median_noise is not null order by 1"
    )
    turns = _turns(source)
    if not found and not turns:
        return None
    lead = (
        "A term fixing that takes in more days of deals is less noisy, and more stale. Its noise V "
        "is its standard deviation as a share of a single deal's."
    )
    blocks = [block for (name,) in found for block in _study(source, name)]
    return Section("windows", "Sampling windows", [*blocks, *turns], lead if found else "")


def _study(source: Source, name: str) -> Iterator[Block]:
    study = source.settings.window_study
    cell = (name, min(study.min_principals), max(study.decays))
    tenor, lag = study.reference_tenor, study.reference_lag
    yield Heading(f"{_NAMES[name]} of at least {formats.amount(cell[1])}")
    cells = sorted(
        source.rows(f"from marts.window_noise where {_CELL}", *cell),
        key=lambda row: (tenor_order(row.tenor), row.lag_days),
    )
    if not any(row.relative_noise for row in cells):
        yield Notice(f"No complete {tenor} window of {lag} days has a deal to compare with.")
    yield _relative_noise(name, cells, tenor, lag)
    days = source.rows(
        f"select tenor, date, if(complete, noise, null) from marts.window_days "
        f"where {_CELL} and lag_days = $4 order by date",
        *(*cell, lag),
    )
    yield Chart(
        f"Noise of a {lag}-day window, day by day",
        "V, as a share of a single deal's deviation",
        "marts.window_days",
        sorted(series_of(days), key=lambda line: tenor_order(line.name)),
        note="Windows that are empty or incomplete are left out.",
        from_zero=True,
    )
    yield _statistics(source, cell, tenor, lag)
    errors = source.rows(
        f"from marts.window_staleness where {_CELL} and tenor = $4 order by lag_days", *cell, tenor
    )
    parts = {"total_error_bp": "Total", "noise_bp": "Noise", "staleness_bp": "Staleness"}
    yield Chart(
        f"Error of the {tenor} fixing, by length of window",
        "Basis points, root mean square",
        "marts.window_staleness",
        series_of((parts[p], row.lag_days, getattr(row, p)) for p in parts for row in errors),
        x_unit="Lag in business days",
        from_zero=True,
    )
    if source.has("marts.window_variants"):
        yield _shapes(source, name, cell[1], lag)
    yield _variants(source, name, lag)
    yield _month_ends(source, name, cell[1])


def _relative_noise(name: str, cells: list[Any], tenor: str, lag: int) -> Table:
    tenors = list(dict.fromkeys(row.tenor for row in cells))
    noise = {(row.tenor, row.lag_days): row.relative_noise for row in cells}
    comparable = (tenor, lag) == ("3M", 10)
    ratio = formats.number(2)
    return Table(
        f"Median noise, relative to {tenor} at a lag of {lag} days",
        "marts.window_noise",
        [
            Column("Lag, days"),
            *(Column(each, ratio, group="This market") for each in tenors),
            *(Column(each, ratio, group="Paper") for each in _PAPER_TENORS if comparable),
        ],
        [
            (
                days,
                *(noise.get((each, days)) for each in tenors),
                *(_PAPER_NOISE[name].get(days, [None] * 3) if comparable else ()),
            )
            for days in sorted({row.lag_days for row in cells})
        ],
        note="The paper is Duffie, Skeie and Vickery (2013), on dollar loans "
        + ("inferred from Fedwire." if name == "loans" else "arranged by a broker."),
    )


def _statistics(source: Source, cell: tuple[Any, ...], tenor: str, lag: int) -> Table:
    query = f"from marts.window_statistics where {_CELL} and tenor = $4 and lag_days = $5"
    found = {row.measure: row for row in source.rows(query, *cell, tenor, lag)}
    figures = ("mean", "std_dev", "p10", "p50", "p90")
    medians = _PAPER_MEDIANS[cell[0]] if (tenor, lag) == ("3M", 10) else [None] * 3
    return Table(
        f"The {tenor} window at a lag of {lag} days",
        "marts.window_statistics",
        [
            Column(""),
            *(Column(h, str) for h in ("Mean", "St. dev.", "p10", "Median", "p90")),
            Column("Paper's median", str),
        ],
        [
            (label, *(show(getattr(found[measure], figure)) for figure in figures), paper)
            for (measure, (label, show)), paper in zip(_MEASURES.items(), medians, strict=True)
            if measure in found
        ],
    )


def _shapes(source: Source, name: str, min_principal: Any, lag: int) -> Table:
    rows = source.rows(
        "from marts.window_variants where source = ? and min_principal = ?", name, min_principal
    )
    noise = {(row.maturity_days, row.two_sided, row.tenor): row.median_noise for row in rows}
    tenors = sorted({row.tenor for row in rows}, key=tenor_order)
    sides = {False: "Looking back", True: "Two-sided"}
    return Table(
        f"Median V at a lag of {lag} days, by maturity window",
        "marts.window_variants",
        [
            Column("Days off tenor"),
            *(Column(t, formats.number(2), group=side) for side in sides.values() for t in tenors),
        ],
        [
            (days, *(noise.get((days, side, tenor)) for side in sides for tenor in tenors))
            for days in sorted({row.maturity_days for row in rows})
        ],
        note="The paper takes 5 days, and found that five more add few deals. A two-sided window "
        "can only be fixed with hindsight.",
    )


def _turns(source: Source) -> list[Block]:
    if not source.has("marts.turn_premia"):
        return []
    rows = sorted(
        source.rows("from marts.turn_premia where premium_bp is not null"),
        key=lambda row: (row.source, tenor_order(row.tenor), row.turn),
    )
    table = Table(
        "The premium for a term that spans a turn",
        "marts.turn_premia",
        [
            *map(Column, ("Source", "Tenor", "Spans the end of a", "Against deals that span")),
            Column("Deals", formats.number()),
            Column("Premium, bp", formats.number(1, signed=True)),
            Column("Standard error", formats.number(1)),
            Column(""),
        ],
        [
            (
                *(_NAMES[row.source], row.tenor, row.turn, _SPANNED[row.compared_with]),
                *(row.deals, row.premium_bp, row.std_error_bp),
                "" if abs(row.premium_bp) > 2 * row.std_error_bp else "may be zero",
            )
            for row in rows
        ],
        note=" ".join(
            [
                "Deals are compared at the same level of the market. A turn is left out if all of "
                "a tenor's deals span it, or too few.",
                *sorted({row.note for row in rows if row.note}),
            ]
        ),
        wide=True,
    )
    return [Heading("Month, quarter and year ends"), table] if rows else []


def _variants(source: Source, name: str, lag: int) -> Table:
    rows = source.rows(
        "select tenor, min_principal, decay, median_noise, days, share_empty "
        "from marts.window_noise where source = ? and lag_days = ? "
        "order by min_principal, decay desc",
        *(name, lag),
    )
    return Table(
        f"Other minimum sizes and decays, at a lag of {lag} days",
        "marts.window_noise",
        [
            Column("Tenor"),
            Column("Minimum size", formats.amount),
            Column("Decay", formats.number(3)),
            Column("Median V", formats.number(2)),
            Column("Complete days", formats.number()),
            Column("Empty", formats.percent()),
        ],
        sorted(rows, key=lambda row: tenor_order(row[0])),
        folded=True,
    )


def _month_ends(source: Source, name: str, min_principal: Any) -> Table:
    rows = source.rows(
        "select tenor, period, days, mean_deals, median_noise, rate_effect_bp, std_error_bp "
        "from marts.window_calendar_effects where source = ? and min_principal = ? order by period",
        *(name, min_principal),
    )
    return Table(
        "Deals struck at month and quarter ends",
        "marts.window_calendar_effects",
        [
            Column("Tenor"),
            Column("Period"),
            Column("Days", formats.number()),
            Column("Deals a day", formats.number(1)),
            Column("Median V", formats.number(2)),
            Column("Effect on the rate, bp", formats.number(1, signed=True)),
            Column("Standard error", formats.number(1)),
        ],
        [
            (row.tenor, formats.words(row.period), *row[2:])
            for row in sorted(rows, key=lambda row: tenor_order(row.tenor))
        ],
        folded=True,
    )
