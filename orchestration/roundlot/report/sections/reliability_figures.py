"""Figures 1 to 6 of Akram and Christophersen (2013)."""

from collections.abc import Iterator
from typing import Any

from roundlot.report.blocks import Block, Chart, Notice, Series, series_of
from roundlot.report.source import Source

_MOST_PANELS = 4
_MONTHS = """
select date_trunc('month', date)::date as month,
    sum(inferred_volume) as inferred, sum(reported_volume) as reported
from marts.reliability_market_days group by month order by month
"""
_RATES = """
select date, inferred_rate, if(normal, reported_rate, null) as reported_rate,
    if(normal, rate_gap_bp, null) as gap
from marts.reliability_market_days order by date
"""
# A cloud of a bank's volumes would give away its size, so that is taken out. Points in order of
# date would give away its history.
_GAPS = """
select
    bank,
    if(?, reported_volume / avg(reported_volume) over (partition by bank), reported_volume) as size,
    abs(rate_gap_bp)::double as gap
from marts.reliability_days where lending = 'both' order by bank, size, gap
"""


def market(source: Source, panel_size: int) -> Iterator[Block]:
    months, days = source.rows(_MONTHS), source.rows(_RATES)
    if source.anonymous and panel_size < 3:
        yield Notice("Figure 1 is left out: with so small a panel it would show a bank's size.")
    else:
        yield Chart(
            "Figure 1. The panel's overnight lending, inferred and reported",
            f"{source.settings.market.currency} per month",
            "marts.reliability_market_days",
            [
                Series("Inferred", [(row.month, row.inferred) for row in months], "bars"),
                Series("Reported", [(row.month, row.reported) for row in months], "bars"),
            ],
        )
    yield Chart(
        "Figure 2. The panel's overnight rate, inferred and reported",
        "Percent per year",
        "marts.reliability_market_days",
        [
            Series("Inferred", [(row.date, row.inferred_rate) for row in days]),
            Series("Reported", [(row.date, row.reported_rate) for row in days]),
        ],
        note="Days on which the fixing was estimated have no reported rate.",
    )
    yield Chart(
        "The gap between the panel's inferred and reported rates",
        "Basis points",
        "marts.reliability_market_days",
        [Series("Gap", [(row.date, row.gap) for row in days])],
    )


def banks(source: Source, compared: list[Any]) -> Iterator[Block]:
    yield _by_share(source, compared, 3, "Mean rate gap", "estimate")
    yield _by_share(source, compared, 6, "Root mean square rate gap", "rmse_rate_bp")
    gaps = source.rows(_GAPS, source.anonymous)
    lending = "times its own mean" if source.anonymous else source.settings.market.currency

    def cloud(title: str, series: Series, note: str = "") -> Chart:
        across = f"The bank's reported lending that day, {lending}"
        return Chart(
            title, "Basis points", "marts.reliability_days", [series], across, note, from_zero=True
        )

    everyone = Series("All banks", [(row.size, row.gap) for row in gaps], "dots")
    yield cloud("Figure 4. Absolute rate gap against lending, all banks", everyone)
    biased = sorted(filter(_is_significant, compared), key=lambda bank: bank.p_value)
    shown = {bank.bank for bank in biased[:_MOST_PANELS]}
    note = "This bank's mean gap is significant at 10%."
    if not shown:
        shown = {max(compared, key=lambda bank: bank.rmse_rate_bp).bank}
        note = "No bank's mean gap is significant. This one has the widest gaps."
    for series in series_of((row for row in gaps if row.bank in shown), "dots"):
        yield cloud(f"Figure 5. Absolute rate gap against lending, {series.name}", series, note)
    if len(biased) > _MOST_PANELS:
        yield Notice(f"Figure 5 shows the {_MOST_PANELS} most significant of {len(biased)} banks.")


def _is_significant(bank: Any) -> bool:
    return bank.p_value is not None and bank.p_value < 0.1


def _by_share(source: Source, compared: list[Any], number: int, what: str, column: str) -> Chart:
    """The paper only hides the axis, but in a vector drawing each point's place can be read off."""

    def across(bank: Any) -> Any:
        return bank.bank.split()[-1] if source.anonymous else bank.market_share_reported * 100

    def series(name: str, significant: bool) -> Series:
        points = [
            (across(bank), getattr(bank, column) if _is_significant(bank) == significant else None)
            for bank in compared
        ]
        labels = [bank.bank for bank in compared]
        return Series(name, points, "dots" if significant else "rings", labels=labels)

    return Chart(
        f"Figure {number}. {what}, " + ("by bank" if source.anonymous else "against market share"),
        "Basis points",
        "marts.reliability_by_bank, marts.regressions",
        [series("Mean gap significant at 10%", True), series("Not significant", False)],
        x_unit="The bank's number"
        if source.anonymous
        else "Share of the panel's reported lending, percent",
        note="Each point is a bank. A filled one has a mean gap that is significant at 10%.",
        from_zero=True,
    )
