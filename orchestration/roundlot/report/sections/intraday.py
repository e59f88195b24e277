"""The intraday price of money, beside Baglioni and Monticini's."""

from collections.abc import Iterator
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import Block, Chart, Column, Notice, Section, Series, Table
from roundlot.report.source import Source

PLACE = 50

# Table 1 of the paper: e-MID deals in 2003.
PAPER_INTERCEPT = 2.002
PAPER_BANDS = dict(
    zip(
        range(9, 18),
        (0, -0.378, -0.744, -1.567, -2.206, -2.129, -2.659, -3.818, -4.518),
        strict=True,
    )
)
PAPER = "Paper (e-MID, 2003)"

_NAMES = {"loans": "Inferred loans", "trades": "Trades"}
_BP, _SIGNED = formats.number(3), formats.number(2, signed=True)
_PRICES = """
select prices.*, fits.observations, fits.r_squared, fits.f_statistic, fits.durbin_watson,
    fits.p_value
from marts.intraday_price as prices
inner join marts.regressions as fits
    on fits.model = 'intraday' and fits.subject = prices.source
    and fits.term = coalesce(printf('band_%02d', prices.last_hour), 'intercept')
order by prices.source
"""
_BANDS = """
select bands.*, fits.estimate, fits.p_value
from marts.intraday_term_structure as bands
inner join marts.regressions as fits
    on fits.model = 'intraday' and fits.subject = bands.source
    and fits.term = if(bands.step_bp is null, 'intercept', printf('band_%02d', bands.hour))
where fits.estimate is not null
order by bands.source, bands.hour
"""


def section(source: Source) -> Section | None:
    if not source.has("marts.intraday_price"):
        return None
    prices = source.rows(_PRICES)
    return Section("intraday", "Intraday", list(_blocks(source, prices)), _lead(prices))


def _lead(prices: list[Any]) -> str:
    found = [finding for row in prices if (finding := _direct_finding(row) or _finding(row))]
    if not found:
        return "The price of money for an hour cannot be estimated."
    return (
        "The price of money for an hour is how much the overnight rate falls in that time. It is "
        f"{' and '.join(found)}. Baglioni and Monticini (2005) found 0.565 bp in the euro market."
    )


def _has_direct(row: Any) -> bool:
    """A warehouse that the first release published has no direct fit."""
    return getattr(row, "direct_price_bp", None) is not None


def _direct_finding(row: Any) -> str | None:
    if not _has_direct(row):
        return None
    show = formats.number(2)
    doubt = "error unknown"
    if row.direct_low_bp is not None:
        doubt = f"95% interval {show(row.direct_low_bp)} to {show(row.direct_high_bp)}"
        if row.direct_low_bp <= 0 <= row.direct_high_bp:
            doubt += ", so it may well be zero"
    return f"{show(row.direct_price_bp)}\u00a0bp in {_NAMES[row.source].lower()} ({doubt})"


def _finding(row: Any) -> str | None:
    if row.hourly_price_bp is None:
        return None
    show = formats.number(2)
    doubt = "error unknown"
    if row.std_error_bp is not None:
        doubt = f"standard error {show(row.std_error_bp)}"
    if row.p_value is not None and row.p_value >= 0.05:
        doubt += ", so it may well be zero"
    return f"{show(row.hourly_price_bp)}\u00a0bp in {_NAMES[row.source].lower()} ({doubt})"


def _blocks(source: Source, prices: list[Any]) -> Iterator[Block]:
    for row in prices:
        if row.note:
            yield Notice(f"{_NAMES[row.source]}: {row.note}", "warning")
    priced = [row for row in prices if row.hourly_price_bp is not None]
    direct = list(filter(_has_direct, prices))
    if any(row.source == "loans" for row in (*priced, *direct)):
        yield Notice(
            "An inferred loan is timed by its first payment. Settlement time only bounds the time "
            "of the deal, which may have been struck hours earlier."
        )
    yield _direct(direct)
    if not priced:
        return
    bands = source.rows(_BANDS)
    by_source = {row.source: [b for b in bands if b.source == row.source] for row in priced}
    yield _term_structure(by_source)
    yield _monthly(source, list(by_source), bool(direct))
    yield _prices(priced)
    for name, rows in by_source.items():
        yield _regression(name, rows)


def _direct(prices: list[Any]) -> Table:
    parts = {"repayment": "An hour's later repayment", "duration": "Both at one price"}
    return Table(
        "The price of an hour, fitted deal by deal",
        "marts.intraday_price",
        [
            *(Column("Source"), Column("Days", formats.number())),
            *(
                Column(heading, _BP, group="An hour's earlier deal")
                for heading in ("Price, bp", "Standard error", "95% from", "to")
            ),
            *(
                Column(heading, _BP, group=group)
                for group in parts.values()
                for heading in ("Price, bp", "Standard error")
            ),
        ],
        [
            (
                *(_NAMES[row.source], row.direct_days, row.direct_price_bp),
                *(row.direct_std_error_bp, row.direct_low_bp, row.direct_high_bp),
                *(
                    getattr(row, f"{p}_{end}")
                    for p in parts
                    for end in ("price_bp", "std_error_bp")
                ),
            )
            for row in prices
        ],
        note=" ".join(
            [
                "The paper's equation (4): each rate on its hours to repayment, with an effect for "
                "each day. A later repayment has a price only if its time is agreed with the rate.",
                *(f"{_NAMES[row.source]}: {row.direct_note}" for row in prices if row.direct_note),
            ]
        ),
        wide=True,
    )


def _term_structure(by_source: dict[str, list[Any]]) -> Chart:
    hours = sorted({*PAPER_BANDS, *(row.hour for rows in by_source.values() for row in rows)})

    def series(name: str, rates: dict[int, float], **look: Any) -> Series:
        return Series(
            name, [(f"{h:02d}", rates.get(h)) for h in range(hours[0], hours[-1] + 1)], **look
        )

    paper = {hour: PAPER_INTERCEPT + change for hour, change in PAPER_BANDS.items()}
    return Chart(
        "The overnight rate through the day",
        "Basis points above the day's mean",
        "marts.intraday_term_structure",
        [
            *(
                series(_NAMES[name], {row.hour: row.deviation_bp for row in rows})
                for name, rows in by_source.items()
            ),
            series(PAPER, paper, style="dashed", muted=True),
        ],
        x_unit="Hour at which the band starts, market time",
    )


def _monthly(source: Source, names: list[str], is_direct: bool) -> Chart:
    price = "direct_price_bp" if is_direct else "hourly_price_bp"
    rows = source.rows(
        f"select *, {price} as price from marts.intraday_price_by_month order by month"
    )
    return Chart(
        "The price of an hour, month by month",
        "Basis points",
        "marts.intraday_price_by_month",
        [
            *(
                Series(_NAMES[name], [(r.month, r.price) for r in rows if r.source == name])
                for name in names
            ),
            Series(PAPER, [(rows[0].month, 0.565), (rows[-1].month, 0.565)], "dashed", muted=True),
        ],
        note="Each month's deals are fitted alone."
        if is_direct
        else "A month's price rests on its first and last bands alone, so it is noisy.",
        from_zero=True,
    )


def _prices(prices: list[Any]) -> Table:
    count, statistic = formats.number(), formats.number(2)
    return Table(
        "The price by the paper's hourly bands",
        "marts.intraday_price, marts.regressions",
        [
            Column("Source"),
            Column("Price, bp", _BP),
            Column("Standard error", _BP),
            Column("Deals", count),
            Column("Left out", count),
            Column("Months × bands", count),
            *(Column(heading, statistic) for heading in ("R²", "F", "Durbin-Watson")),
        ],
        [
            (
                *(_NAMES[row.source], row.hourly_price_bp, row.std_error_bp, row.deals),
                *(row.deals_left_out, row.observations, row.r_squared, row.f_statistic),
                row.durbin_watson,
            )
            for row in prices
        ],
        footer=[(PAPER, 0.565, None, 125_536, None, 108, 0.8, 49.78, 1.962)],
        note="Deals are left out if they have no time of day or lie outside the bands. With few "
        "deals a day, this method comes out too near zero, and its error too small.",
        wide=True,
    )


def _regression(name: str, bands: list[Any]) -> Table:
    paper = {**PAPER_BANDS, 9: PAPER_INTERCEPT} if bands[0].hour == 9 else {}
    return Table(
        f"{_NAMES[name]}, band by band",
        "marts.regressions, marts.intraday_term_structure",
        [
            Column("Band"),
            Column("Deals", formats.number()),
            Column("Coefficient", _SIGNED),
            Column("p-value", formats.p_value),
            Column("Step", _SIGNED),
            Column("(r₀ − rₜ)/t", formats.number(2)),
            Column("Paper", _SIGNED),
        ],
        [
            (
                *(f"{row.hour:02d}:00", row.deals, row.estimate, row.p_value, row.step_bp),
                *(row.hourly_price_bp, paper.get(row.hour)),
            )
            for row in bands
        ],
        note="Basis points. The first coefficient is the intercept, and the others are changes "
        "from it. The last column has the paper's coefficients.",
    )
