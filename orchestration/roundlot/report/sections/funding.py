"""Funding spreads, in the charts of Jondeau, Mojon and Sahuc."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import Block, Chart, Column, Heading, Section, Series, Table, Text
from roundlot.report.source import Source

PLACE = 60

_BP = formats.number(1)
_INDICATORS = "marts.funding_indicators"
_LATEST = """
select
    currency, date, index_tenor,
    max(spot_bp) as spot_bp,
    max(forward_bp) filter (where fit = 'exact') as exact_bp,
    max(forward_bp) filter (where fit = 'smooth') as smooth_bp,
    max(difference_bp) filter (where fit = 'exact') as difference_bp,
    if(bool_or(interpolated), 'yes', 'no') as interpolated
from marts.funding_indicators
group by currency, date, index_tenor
qualify row_number() over (
    partition by currency
    order by index_tenor = '3M' desc, index_tenor = '6M' desc, index_tenor, date desc
) = 1
order by currency != ?, date desc, currency
"""
_COVERAGE = """
select currency, index_tenor, min(date), max(date), count(*) filter (where built),
    count(*) filter (where not built), sum(quotes_used), sum(quotes_unused)
from marts.curve_days group by currency, index_tenor
order by currency, index_tenor != 'ON', len(index_tenor), index_tenor
"""
_UNUSED = """
select currency, explanation, count(*), min(date), max(date)
from marts.unused_quotes group by currency, explanation order by currency, explanation
"""
_FLAGS = """
select market, contract, flag, count(*), max(date)
from marts.quote_flags where dataset = 'curve_quotes'
group by market, contract, flag order by max(date) desc, market, contract, flag limit 30
"""
_PREDICTIVE = """
select subject, estimate, std_error, p_value, observations, r_squared, note
from marts.regressions where model = 'predictive' and term_order = 2
order by regexp_replace(subject, ', h=\\d+, \\w+$', ''),
    regexp_extract(subject, 'h=(\\d+), \\w+$', 1)::int, subject
"""


def section(source: Source) -> Section | None:
    if not source.has("marts.curve_days"):
        return None
    latest = source.rows(_LATEST, source.settings.market.currency)
    blocks: list[Block] = [
        Text(
            "The spot spread is today's interbank rate over the OIS rate. The forward spread is "
            "the same gap for a loan that starts in three months. The exact fit reprices every "
            "quote, and the smooth fit gives up some of that for a smoother curve. The two fits "
            "differ most in a crisis."
        ),
        _latest(latest),
    ]
    for row in latest:
        blocks += [Heading(row.currency), *_currency(source, row.currency, row.index_tenor)]
    blocks += [Heading("Across currencies"), _tenor_basis(source), _predictive(source)]
    return Section("funding", "Funding spreads", [*blocks, *_quotes(source)], _lead(latest))


def _lead(latest: list[Any]) -> str:
    row = next((row for row in latest if row.exact_bp is not None), None)
    if row is None:
        return "No forward spread can be given. It takes OIS and IBOR quotes out to six months."
    spot = "" if row.spot_bp is None else f", against a spot spread of {_BP(row.spot_bp)} bp"
    return (
        f"On {formats.day(row.date)} the {row.currency} {row.index_tenor} forward funding spread "
        f"was {_BP(row.exact_bp)} bp{spot}."
    )


def _latest(latest: list[Any]) -> Table:
    columns = [
        Column("Currency"),
        Column("Day", formats.day),
        Column("Tenor"),
        Column("Spot", _BP),
        Column("Exact", _BP, group="Forward"),
        Column("Smooth", _BP, group="Forward"),
        Column("Spot less exact", _BP),
        Column("Interpolated"),
    ]
    return Table("The latest spreads, in bp", _INDICATORS, columns, latest, wide=True)


def _currency(source: Source, currency: str, tenor: str) -> Iterator[Block]:
    days = source.rows(f"from {_INDICATORS} where currency = ? order by date", currency)

    def line(name: str, column: str, tenor: str = tenor, fit: str = "exact", **look: Any) -> Series:
        own = (day for day in days if (day.index_tenor, day.fit) == (tenor, fit))
        return Series(name, [(day.date, getattr(day, column)) for day in own], **look)

    yield Chart(
        f"{currency} {tenor} spot and forward spreads, five-day means",
        "Basis points",
        _INDICATORS,
        [
            line("Spot", "spot_5d_bp"),
            line("Forward, exact", "forward_5d_bp"),
            line("Forward, smooth", "forward_5d_bp", fit="smooth", style="dashed"),
            line("Spot less exact", "difference_5d_bp", muted=True),
        ],
    )
    assets = line("Total assets", "central_bank_assets", style="step").points
    largest = max((value for _, value in assets if value is not None), default=0)
    scale, unit = (
        (10**12, "tn") if largest >= 1e12 else (10**9, "bn") if largest >= 1e9 else (1, "")
    )
    yield Chart(
        f"{currency} central bank assets",
        f"{currency} {unit}" if unit else "as loaded",
        _INDICATORS,
        [
            Series(
                "Central bank assets",
                [(day, value and value / scale) for day, value in assets],
                "step",
            )
        ],
    )
    spot = [line(each, "spot_bp", each) for each in ("1M", "3M", "6M", "12M")]
    yield _daily(f"{currency} IBOR over OIS", _INDICATORS, spot)
    yield _term_structure(source, currency, tenor)


def _daily(title: str, table: str, lines: list[Series]) -> Chart:
    """A few days are dots, since they may lie years apart. A lone line is named in the title."""
    shown = [
        line if len(line.points) >= 5 else replace(line, style="dots")
        for line in lines
        if line.points
    ]
    return Chart(
        f"{title}, {shown[0].name}" if len(shown) == 1 else title, "Basis points", table, shown
    )


def _term_structure(source: Source, currency: str, tenor: str) -> Chart:
    rows = source.rows(
        """
        select date, fit, start_months / 12 as years, spread_bp from marts.funding_spreads
        where currency = ? and index_tenor = ? and start_months <= 120
        qualify date = max(date) over () order by start_months
        """,
        currency,
        tenor,
    )
    fits = [
        Series(fit.capitalize(), [(row.years, row.spread_bp) for row in rows if row.fit == fit])
        for fit in ("exact", "smooth")
    ]
    title = f"{currency} {tenor} spread by its start, {formats.day(rows[0].date)}"
    return Chart(title, "Basis points", "marts.funding_spreads", fits, x_unit="Years ahead")


def _tenor_basis(source: Source) -> Chart:
    rows = source.rows("from marts.tenor_basis where fit = 'exact' order by date")
    lines = [
        Series(currency, [(row.date, row.basis_bp) for row in rows if row.currency == currency])
        for currency in sorted({row.currency for row in rows})
    ]
    return _daily("Two-year swap rate against 6M, less against 3M", "marts.tenor_basis", lines)


def _predictive(source: Source) -> Table:
    columns = [
        Column("Study, horizon and spread"),
        Column("Per bp", formats.number(4, signed=True)),
        Column("Std. error", formats.number(4)),
        Column("p-value", formats.p_value),
        Column("Periods", formats.number()),
        Column("R²", formats.number(2)),
        Column("Note"),
    ]
    return Table(
        "What the spreads predict",
        "marts.regressions",
        columns,
        source.rows(_PREDICTIVE),
        note="Each row regresses a series, h periods ahead, on one spread. Errors are Newey-West.",
    )


def _quotes(source: Source) -> Iterator[Table]:
    count = formats.number()
    first, last = Column("First", formats.day), Column("Last", formats.day)
    yield Table(
        "Curves built",
        "marts.curve_days",
        [
            *(Column("Currency"), Column("Curve"), first, last),
            *(Column(heading, count, group="Days") for heading in ("Built", "Not built")),
            *(Column(heading, count, group="Quotes") for heading in ("Used", "Unused")),
        ],
        source.rows(_COVERAGE),
        wide=True,
        folded=True,
    )
    yield Table(
        "Quotes that were not used",
        "marts.unused_quotes",
        [Column("Currency"), Column("Reason"), Column("Quotes", count), first, last],
        source.rows(_UNUSED),
        wide=True,
    )
    yield Table(
        "Stale and outlying quotes",
        "marts.quote_flags",
        [Column("Curve"), Column("Contract"), Column("Flag"), Column("Days", count), last],
        source.rows(_FLAGS),
        note="They are used as given. At most the 30 latest contracts are shown.",
        wide=True,
        folded=True,
    )
