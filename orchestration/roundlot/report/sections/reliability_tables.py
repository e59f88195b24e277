"""Tables 1 to 11 of Akram and Christophersen (2013).

The paper's banks are not the user's, so each table ends with the range over the paper's eleven.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import Column, Table
from roundlot.report.source import Source

_BY_BANK = "marts.reliability_by_bank"
_BOTH = "On days when both sources show the bank lending."
_STARS = "One, two and three stars mark significance at 10%, 5% and 1%."
_SHARE, _PLAIN, _SIGNED = formats.percent(), formats.number(2), formats.number(2, signed=True)
_BANK = Column("Bank")
_TERMS = {
    "intercept": ("Intercept", None, None),
    "log_lending": ("Log of the {}'s lending", "−2.74***", 0.35),
    "log_assets": ("Log of total assets", "+2.17***", 0.26),
    "domestic": ("Domestic bank", "−7.34***", 0.90),
}


def _miss(heading: str, group: str = "") -> Column:
    """A share of days on which the sources disagree."""
    return Column(heading, _SHARE, shade=lambda share: share * 3, group=group)


def _paper(lowest: Sequence[Any], highest: Sequence[Any]) -> list[tuple[Any, ...]]:
    return [("Paper, lowest", *lowest), ("Paper, highest", *highest)]


def _pick(banks: Sequence[Any], *columns: str) -> list[tuple[Any, ...]]:
    return [(bank.bank, *(getattr(bank, column) for column in columns)) for bank in banks]


def market_shares(source: Source, banks: Sequence[Any]) -> Table:
    gap = Column("Gap, points", _SIGNED, shade=lambda points: abs(points) / 5)
    ratio = Column("Ratio", _PLAIN, shade=lambda ratio: abs(ratio - 1) * 2)
    if source.anonymous:
        # A bank whose volumes are exact has a gap of its share times the whole panel's error.
        return Table(
            "Table 1. Inferred market share over the reported",
            _BY_BANK,
            [_BANK, ratio],
            _pick(banks, "market_share_ratio"),
            note="The gap in points is left out, as the share could be worked out from it.",
            footer=_paper([0.66], [2.52]),
        )
    share = formats.percent(1)
    return Table(
        "Table 1. Inferred and reported market shares",
        _BY_BANK,
        [_BANK, Column("Inferred", share), Column("Reported", share), gap, ratio],
        _pick(banks, *(f"market_share_{x}" for x in ("inferred", "reported", "gap_pp", "ratio"))),
        note="Banks are in order of the gap's size, here and below.",
        footer=_paper([None, None, -5.18, 0.66], [None, None, 4.46, 2.52]),
    )


def lending_days(banks: Sequence[Any]) -> Table:
    states = ("both", "inferred_only", "reported_only", "neither", "correct")
    return Table(
        "Table 2. Days with lending, by source",
        _BY_BANK,
        [
            *(_BANK, Column("Both", _SHARE), _miss("Inferred only"), _miss("Reported only")),
            *(Column("Neither", _SHARE), Column("Correct", _SHARE)),
        ],
        _pick(banks, *(f"share_{state}" for state in states)),
        note="Shares of all days that can be compared.",
        footer=_paper([0.07, 0, 0, 0.01, 0.51], [0.77, 0.22, 0.38, 0.89, 0.96]),
    )


def volumes(banks: Sequence[Any]) -> Table:
    return Table(
        "Table 3. Days on which the inferred volume is right",
        _BY_BANK,
        [_BANK, Column("Exact", _SHARE), _miss("Too high"), _miss("Too low")],
        _pick(banks, "share_volume_exact", "share_volume_over", "share_volume_under"),
        note=_BOTH,
        footer=_paper([0.02, 0, 0], [1, 0.55, 0.77]),
    )


def distribution(source: Source, measure: str, banks: Sequence[Any]) -> Table:
    """Tables 4 and 7, turned so that a bank is a row."""
    rows = source.rows(
        "from marts.reliability_distributions where measure = ? order by bucket", measure
    )
    shares = {(row.bank, row.bucket): row.share_days for row in rows}
    edges = {row.bucket: (row.lower_edge, row.upper_edge) for row in rows}
    title, unit, times, paper = {
        "volume": (
            "Table 4. By how much the inferred volume is off",
            "Inferred volume above the reported, percent",
            100,
            "In the paper, 8 of 11 banks were 0 to 5% above on at least 77% of days.",
        ),
        "rate": (
            "Table 7. By how much the inferred rate is off",
            "Absolute gap, basis points",
            1,
            "In the paper, 8 of 11 banks were under 0.5 bp off on at least 78% of days.",
        ),
    }[measure]

    def edge(value: Decimal) -> str:
        return f"{float(value * times):g}".replace("-", formats.MINUS)

    def column(lower: Decimal | None, upper: Decimal | None) -> Column:
        if lower is None or upper is None:
            heading = (
                f"under {edge(upper)}" if upper is not None else f"{edge(lower or Decimal())} up"
            )
        else:
            heading = f"{edge(lower)} to {edge(upper)}"
        return Column(heading, _SHARE, group=unit) if lower == 0 else _miss(heading, unit)

    return Table(
        title,
        "marts.reliability_distributions",
        [_BANK, *(column(*pair) for pair in edges.values())],
        [(bank.bank, *(shares[bank.bank, bucket] or "·" for bucket in edges)) for bank in banks],
        note=f"{_BOTH} A range includes its lower edge, and a dot is no day at all. {paper}",
        wide=True,
    )


def market_gaps(source: Source, days: int) -> Table:
    shares = source.rows(
        "select share_days from marts.reliability_distributions "
        "where measure = 'market_rate' order by bucket"
    )
    headings = ("Up to 1 bp", "Over 1, to 2", "Over 2, to 10", "Over 10")
    return Table(
        "Table 5. Days by the size of the gap between the two market rates",
        "marts.reliability_distributions",
        [
            Column(""),
            *(Column(each, _SHARE) for each in headings),
            Column("Days", formats.number()),
        ],
        [("This market", *(share for (share,) in shares), days)] if shares else [],
        note="Unrounded rates, on days with a normal fixing.",
        footer=[("Paper", 0.48, 0.24, 0.26, 0.02, 198)],
    )


def rates(banks: Sequence[Any]) -> Table:
    gap = formats.number(1, signed=True)
    return Table(
        "Table 6. Days on which the inferred rate is right",
        _BY_BANK,
        [
            *(_BANK, Column("Same", _SHARE)),
            *(_miss("Days", "Too high"), Column("Mean, bp", gap, group="Too high")),
            *(_miss("Days", "Too low"), Column("Mean, bp", gap, group="Too low")),
        ],
        _pick(
            banks,
            *("share_rate_same", "share_rate_over", "mean_over_bp"),
            *("share_rate_under", "mean_under_bp"),
        ),
        note=f"{_BOTH} Rates are the same if under 0.5 bp apart.",
        footer=_paper([0.08, 0, 1.6, 0, -8.68], [1, 0.41, 23.13, 0.51, -0.95]),
    )


def horizons(source: Source, banks: Sequence[Any]) -> Table:
    cells = {(r.bank, r.lending_days): r for r in source.rows("from marts.reliability_by_horizon")}
    lengths = {1: "1 day", 5: "5", 20: "20"}

    def row(label: str, bank: str | None) -> tuple[Any, ...]:
        found = [cells[bank, days] for days in lengths]
        return (label, *(c.rate_gap_bp for c in found), *(c.volume_gap for c in found))

    return Table(
        "Table 8. Mean absolute gaps over longer windows",
        "marts.reliability_by_horizon",
        [
            _BANK,
            *(Column(heading, _PLAIN, group="Rate, bp") for heading in lengths.values()),
            *(Column(heading, _SHARE, group="Volume") for heading in lengths.values()),
        ],
        [row(bank.bank, bank.bank) for bank in banks],
        note="Windows roll over days when both sources show lending, with a normal fixing or not. "
        "A cell is empty if there are too few, or if a rate's window has no policy rate. The "
        "volume figure is the total of the gaps over the total reported.",
        footer=[row("This market", None), ("Paper's market", 1.22, 0.9, 0.63, 0.2, 0.16, 0.17)],
    )


def _starred(row: Any) -> str | None:
    return None if row.estimate is None else _SIGNED(row.estimate) + formats.stars(row.p_value)


def bias(source: Source, banks: Sequence[Any]) -> Table:
    pooled = source.row("from marts.regressions where model = 'rate_bias' and subject = 'all'")
    notes = dict.fromkeys(bank.bias_note for bank in banks if bank.bias_note)
    said = [f"{', '.join(b.bank for b in banks if b.bias_note == n)}: {n}" for n in notes]
    return Table(
        "Table 9. The mean of the inferred rate less the reported",
        "marts.regressions",
        [
            *(_BANK, Column("Mean, bp", str)),
            *(Column("Standard error", _PLAIN), Column("Days", formats.number())),
        ],
        [(bank.bank, _starred(bank), bank.std_error, bank.days_both) for bank in banks],
        note=" ".join([_STARS, *said]),
        footer=[
            ("All banks", _starred(pooled), pooled.std_error, pooled.observations),
            ("Paper, all banks", "+0.62*", 0.34, None),
        ],
    )


def drivers(source: Source) -> Table:
    terms = source.rows(
        "from marts.regressions where model = 'rate_error_drivers' order by term_order"
    )
    fit, whose = terms[0], source.settings.reliability.lending
    rows = [
        (_TERMS[t.term][0].format(whose), _starred(t), t.std_error, *_TERMS[t.term][1:])
        for t in terms
    ]
    return Table(
        "Table 10. What goes with a larger absolute rate gap",
        "marts.regressions",
        [
            Column(""),
            *(
                Column(heading, show, group=group)
                for group in ("This market", "Paper")
                for heading, show in (("Effect, bp", str), ("Std. error", _PLAIN))
            ),
        ],
        rows,
        note=f"{fit.note or ''} White's standard errors. {_STARS} The paper gives no units, so "
        f"compare signs, not sizes. Lending is what the {whose} reported that day; the paper's "
        "text can be read as the bank's or as the whole panel's.",
        footer=[
            ("Observations", f"{fit.observations:,}", "", "723", ""),
            ("Adjusted R²", _PLAIN(fit.adjusted_r_squared), "", "0.28", ""),
        ],
    )


def errors(banks: Sequence[Any]) -> Table:
    return Table(
        "Table 11. Root mean square gaps",
        _BY_BANK,
        [
            _BANK,
            Column("Volume, over the bank's mean", _PLAIN, shade=lambda gap: gap),
            Column("Rate, bp", _PLAIN, shade=lambda gap: gap / 10),
        ],
        _pick(banks, "rmse_volume", "rmse_rate_bp"),
        note=_BOTH,
        footer=_paper([0, 0], [1.6, 20.6]),
    )
