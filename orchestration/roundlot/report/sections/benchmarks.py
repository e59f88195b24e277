"""Each benchmark's history, and quoted fixings beside the market's deals."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import Block, Chart, Column, Heading, Section, Series, Table
from roundlot.report.sections import fixings
from roundlot.report.source import Source

PLACE = 20

_MOST_LINES = 6
_GAP, _ERROR = formats.number(1, signed=True), formats.number(1)
_RECORD = """
select
    f.benchmark, coalesce(source, '') as source, rule_used as rule,
    min(date) as first_date, max(date) as last_date, count(*) as fixings,
    avg((method != 'normal')::int) as share_fallback,
    (
        select count(*) from marts.missing_fixings as m
        where m.benchmark = f.benchmark and m.complete
            and m.date between coalesce(in_force_from, m.date) and coalesce(in_force_to, m.date)
    ) as missing,
    median(contributors) as contributors, median(noise) as noise,
    count(published_rate) as published,
    avg((rate = published_rate)::int) as share_equal
from {fixings} as f left join {methods} as methods
    on f.benchmark = methods.benchmark and f.rule_used = methods.rule
    and date between coalesce(in_force_from, date) and coalesce(in_force_to, date)
group by f.benchmark, source, rule_used, in_force_from, in_force_to order by f.benchmark, first_date
"""
_PRECISION = """
select benchmark, tenor, date, inputs, contributors, unrounded_rate, std_error_bp,
    median(std_error_bp) over (partition by benchmark, tenor) as usual_error_bp,
    rate_p10, rate_p25, rate_p50, rate_p75, rate_p90
from marts.fixings where rate_p50 is not null
qualify date = max(date) over (partition by benchmark, tenor)
"""
_COMPOUNDED = """
select series, max(date) as date, arg_max(index_value, date) as index_value, max(base_date) as base
from marts.compounded_indices group by series order by series
"""
_AVERAGES = """
select series, tenor, max(date) as date, arg_max(rate, date) as rate
from marts.compounded_averages group by series, tenor
"""
_CORROBORATION = """
select
    benchmark, tenor, source, count(*) as days, avg(deals) as deals, avg(gap_bp) as gap_bp,
    median(std_error_bp) as std_error_bp, avg(flagged::int) as share_flagged
from marts.fixing_corroboration where tested group by benchmark, tenor, source
"""
_BESIDE_DEALS = """
select date, rate, if(tested, transaction_rate, null) as transaction_rate
from marts.fixing_corroboration where benchmark = ? and tenor = ? and source = ? order by date
"""
_QUOTERS = """
select
    bank, benchmark || ' ' || tenor as fixing, source, gap_bp, std_error_bp,
    if(flagged, 'flagged', '') as verdict
from marts.bank_corroboration where tested order by flagged desc, abs(gap_bp) desc, bank
"""


def section(source: Source) -> Section | None:
    latest, indices = fixings.latest(source), source.rows(_COMPOUNDED)
    if not latest and not indices:
        return None
    blocks = [
        *_histories(source, latest),
        _record(source),
        *_precision(source, latest),
        *fixings.controls(source),
        _compounded(source, indices),
        *_corroboration(source),
    ]
    return Section("benchmarks", "Benchmarks", blocks)


def _histories(source: Source, latest: list[Any]) -> Iterator[Chart]:
    overnight = [row for row in latest if row.tenor == "ON"]
    groups = [
        ("Overnight fixings", overnight[at : at + _MOST_LINES])
        for at in range(0, len(overnight), _MOST_LINES)
    ]
    for name, run in groupby((row for row in latest if row.tenor != "ON"), lambda r: r.benchmark):
        rows = list(run)
        if len(rows) > _MOST_LINES:
            usual = [row for row in rows if row.tenor in ("1W", "1M", "3M", "6M", "12M")]
            rows = usual or rows[:_MOST_LINES]
        groups.append((f"{name} fixings, by tenor", rows))
    for at, (title, rows) in enumerate(groups):
        yield Chart(
            title,
            "Percent per year",
            "marts.fixings, marts.series",
            fixings.history(source, rows),
            wide=at == 0 and len(groups) % 2 == 1,
        )


def _record(source: Source) -> Table:
    count = formats.number()
    return Table(
        "Each benchmark's record",
        "marts.fixings, marts.missing_fixings",
        [
            *map(Column, ("Benchmark", "From", "Rule")),
            Column("Since", formats.day),
            Column("Fixings", count),
            Column("Missing", count),
            Column("By fallback", formats.percent(1)),
            Column("Banks", count, group="Median"),
            Column("Noise V", formats.number(2), group="Median"),
            Column("Fixings", count, group="Against the published series"),
            Column("Equal", formats.percent(1), group="Against the published series"),
        ],
        [
            (
                *(row.benchmark, row.source.replace("_", " "), row.rule, row.first_date),
                *(row.fixings, row.missing, row.share_fallback, row.contributors, row.noise),
                *(row.published or None, row.share_equal),
            )
            for row in source.rows(_RECORD.format(**fixings.dated_tables(source)))
        ],
        note="V is 1 for a single deal, and falls as volume is spread over more of them.",
        wide=True,
    )


def _precision(source: Source, latest: list[Any]) -> Iterator[Table]:
    if not source.has_column("marts.fixings", "std_error_bp"):
        return
    found = {(row.benchmark, row.tenor): row for row in source.rows(_PRECISION)}
    rate, error = formats.number(3), formats.number(2)

    def percentiles(row: Any) -> tuple[Any, ...]:
        # With so few banks, each percentile is one bank's rate.
        return (None,) * 5 if source.anonymous and row.contributors < 3 else row[-5:]

    yield Table(
        "How sure the latest fixings from deals are",
        "marts.fixings",
        [
            *(Column("Fixing"), Column("Date", formats.day)),
            *(Column("Deals", formats.number()), Column("Rate, %", rate)),
            *(Column(each, error, group="Standard error, bp") for each in ("This day", "Median")),
            *(
                Column(f"{share}%", rate, group="Rate at which a share of the volume is reached")
                for share in (10, 25, 50, 75, 90)
            ),
        ],
        [
            (
                *(f"{row.benchmark}\u00a0{row.tenor}", row.date, row.inputs, row.unrounded_rate),
                *(row.std_error_bp, row.usual_error_bp, *percentiles(row)),
            )
            for each in latest
            if (row := found.get((each.benchmark, each.tenor)))
        ],
        note="A mean's standard error is V times the deviation of the deals' rates. A trimmed "
        "mean's and a median's rest on the middle rates. One deal has none.",
        wide=True,
    )


def _compounded(source: Source, indices: list[Any]) -> Table:
    averages = sorted(source.rows(_AVERAGES), key=lambda row: fixings.tenor_order(row.tenor))
    rows = []
    for index in indices:
        value = formats.number(8)(index.index_value)
        rows.append((index.series, f"Index, from {formats.day(index.base)}", index.date, value))
        rows += [
            (row.series, f"{row.tenor} average, %", row.date, formats.number(5)(row.rate))
            for row in averages
            if row.series == index.series
        ]
    return Table(
        "The latest compounded indices and averages",
        "marts.compounded_indices, marts.compounded_averages",
        [Column("Series"), Column("Figure"), Column("Date", formats.day), Column("Value", str)],
        rows,
        note="An average is dated as its publisher dates it, which for NOWA is at its start.",
        folded=source.has("marts.fixings"),
    )


def _corroboration(source: Source) -> Iterator[Block]:
    cells = sorted(
        source.rows(_CORROBORATION),
        key=lambda row: (row.benchmark, fixings.tenor_order(row.tenor), row.source),
    )
    if not cells:
        return
    yield Heading("Do deals bear out the quotes?")
    shown = max(cells, key=lambda row: (row.tenor == "3M", row.days, row.deals))
    days = source.rows(_BESIDE_DEALS, shown.benchmark, shown.tenor, shown.source)
    name = f"{shown.benchmark} {shown.tenor}"
    yield Chart(
        f"{name} beside the rate of {shown.source} around each day",
        "Percent per year",
        "marts.fixing_corroboration",
        [
            Series(name, [(row.date, row.rate) for row in days]),
            Series(shown.source.capitalize(), [(row.date, row.transaction_rate) for row in days]),
        ],
        note="Deals are averaged over days on both sides, which smooths a change of policy.",
    )
    yield Table(
        "Quoted fixings less the rate of deals",
        "marts.fixing_corroboration",
        [
            Column("Fixing"),
            Column("Deals from"),
            Column("Days tested", formats.number()),
            Column("Mean gap, bp", _GAP),
            Column("Daily error, bp", _ERROR),
            Column("Days flagged", formats.percent(), shade=lambda share: share * 2),
        ],
        [
            (
                f"{r.benchmark} {r.tenor}",
                r.source,
                r.days,
                r.gap_bp,
                r.std_error_bp,
                r.share_flagged,
            )
            for r in cells
        ],
        note="A day is flagged if sampling noise does not explain its gap.",
    )
    # Quotes are public. A bank known by its gap would be known in every other table too.
    if source.anonymous:
        return
    yield Table(
        "Each bank's quotes less its own borrowing rate",
        "marts.bank_corroboration",
        [
            *map(Column, ("Bank", "Fixing", "Deals from")),
            Column("Gap, bp", _GAP),
            Column("Standard error", _ERROR),
            Column(""),
        ],
        source.rows(_QUOTERS),
        folded=True,
    )
