"""The inferred loans against the reported trades, deal by deal."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import (
    Block,
    Chart,
    Column,
    Heading,
    Notice,
    Section,
    Series,
    Table,
    Tile,
)
from roundlot.report.source import Source

PLACE = 5

_WORRYING_SHARE = 0.9
_SHOWN_BANKS = 15
_SHARE = formats.percent(1)
_FIGURES = "from marts.loan_validation where breakdown = ? order by subject"
_CAUSES = """
select cause, count(*) filter (side = 'inferred'), count(*) filter (side = 'reported')
from marts.deal_matches where cause is not null group by cause order by count(*) desc, cause
"""
_NOT_COMPARED = """
select not_compared, count(*) from marts.deal_matches where not_compared is not null
group by all order by count(*) desc, not_compared
"""
_REPORTS = """
select 'Live trades', count(*) from marts.trades
union all (
    select 'Left out: ' || reason, count(*) from marts.trades_left_out
    group by reason order by count(*) desc, reason
)
"""
_DISAGREEMENTS = """
select column_name, count(*) from marts.trade_disagreements
group by all order by count(*) desc, column_name
"""
_LENDERS = f"""
select nullif(subject, 'unnamed') as lender, * from marts.loan_validation where breakdown = 'lender'
order by inferred - matched + reported - found desc, subject limit {_SHOWN_BANKS}
"""


def tiles(source: Source) -> list[Tile]:
    """The two figures that the report leads with, if anything could be compared."""
    if not (total := _total(source)):
        return []
    loans = f"{total.matched:,} of {formats.counted(total.inferred, 'inferred loan')}"
    loans += (
        " were also reported" if _has_reporters(source) else " are in a list that may be partial"
    )
    trades = f"{total.found:,} of {formats.counted(total.reported, 'reported trade')}"
    return [
        Tile(
            label, _SHARE(share), detail, "warning" if share < _WORRYING_SHARE else "good", "trades"
        )
        for label, share, detail in (
            ("Loans confirmed", total.share_confirmed, loans),
            ("Trades found", total.share_found, f"{trades} were also inferred"),
        )
        if share is not None
    ]


def section(source: Source) -> Section | None:
    if not (source.has("marts.trades") or source.has("marts.trades_left_out")):
        return None
    total = _total(source)
    blocks = [*(_comparison(source) if total else [_why_not(source)]), *_reports(source)]
    return Section("trades", "Reported trades", blocks, _lead(total) if total else "")


def _total(source: Source) -> Any:
    return source.row(_FIGURES, "all") if source.has("marts.loan_validation") else None


def _has_reporters(source: Source) -> bool:
    return bool(
        source.row("select 1 from marts.trades where reporter in (lender, borrower) limit 1")
    )


def _lead(total: Any) -> str:
    sentences = []
    if total.inferred:
        sentences.append(
            f"The reports confirm {_SHARE(total.share_confirmed)} of the loans inferred for their "
            f"banks and days, and {_SHARE(total.share_volume_confirmed)} by volume."
        )
    if total.reported:
        sentences.append(
            f"The inference finds {_SHARE(total.share_found)} of the reported deposits between "
            f"banks, and {_SHARE(total.share_volume_found)} by volume."
        )
    return " ".join(sentences)


def _why_not(source: Source) -> Notice:
    why = (
        "No deposit between known banks starts and ends on days with payments."
        if source.has("marts.observed_days")
        else "There are no payments to infer loans from."
    )
    return Notice(why, title="The trades cannot be set against inferred loans.")


def _comparison(source: Source) -> Iterator[Block]:
    if not _has_reporters(source):
        yield Notice(
            "They are taken as all of their lenders' deals. If they are only a part, as a broker's "
            "are, the share confirmed shows how large a part, and not how many loans are false.",
            title="The trades are not the banks' own reports.",
        )
    yield Table(
        "Unmatched deals, by their likely cause",
        "marts.deal_matches",
        [Column("Cause"), *(Column(name, formats.number()) for name in ("Loans", "Trades"))],
        [(formats.words(cause), a or None, b or None) for cause, a, b in source.rows(_CAUSES)],
        note="Loans that no report confirms, and trades that were not inferred. Payments cannot "
        "show a trade that settled elsewhere, and banks do not report lending for customers.",
    )
    yield _confidence(source)
    kinds = [(formats.words(row.subject), row) for row in source.rows(_FIGURES, "kind")]
    note = "A report does not say how a trade is paid, so each is either overnight or term."
    yield _breakdown("By kind", "Kind", kinds, note)
    yield _months(source.rows(_FIGURES, "month"))
    if not source.anonymous:
        lenders = [(row.lender, row) for row in source.rows(_LENDERS)]
        yield _breakdown("The lenders with the most unmatched deals", "Lender", lenders, wide=True)


def _confidence(source: Source) -> Table:
    return Table(
        "Confidence, against the share confirmed",
        "marts.loan_validation",
        [
            Column("Confidence"),
            Column("Loans", formats.number()),
            Column("Expected", _SHARE),
            Column("All", _SHARE, group="Confirmed"),
            Column("Own account", _SHARE, group="Confirmed"),
        ],
        [
            (
                *(row.subject.replace("-", " to ").capitalize(), row.inferred),
                *(row.mean_confidence, row.share_confirmed, row.share_own_confirmed),
            )
            for row in source.rows(_FIGURES, "confidence")
        ],
        note="Confidence is the chance that a match is no accident, judged from the payments "
        "alone. A true loan that nobody reported is expected, but not confirmed.",
    )


def _breakdown(
    title: str, heading: str, rows: list[tuple[str, Any]], note: str = "", wide: bool = False
) -> Table:
    def shade(share: float) -> float:
        return 2 * (1 - share)

    return Table(
        title,
        "marts.loan_validation",
        [
            Column(heading),
            Column("Inferred", formats.number(), group="Loans"),
            Column("Confirmed", _SHARE, shade, group="Loans"),
            Column("Reported", formats.number(), group="Trades"),
            Column("Found", _SHARE, shade, group="Trades"),
        ],
        [
            (name, row.inferred or None, row.share_confirmed, row.reported or None, row.share_found)
            for name, row in rows
        ],
        note,
        wide,
    )


def _months(rows: list[Any]) -> Chart:
    def series(name: str, column: str) -> Series:
        shares = ((date.fromisoformat(f"{row.subject}-01"), getattr(row, column)) for row in rows)
        return Series(name, [(month, share and 100 * share) for month, share in shares])

    return Chart(
        "By month",
        "%",
        "marts.loan_validation",
        [series("Loans confirmed", "share_confirmed"), series("Trades found", "share_found")],
    )


def _reports(source: Source) -> Iterator[Block]:
    yield Heading("What became of the reports")
    number = Column("Number", formats.number())
    yield Table(
        "Trades, after amendments and cancellations",
        "marts.trades, marts.trades_left_out",
        [Column("Outcome"), number],
        source.rows(_REPORTS),
    )
    yield Table(
        "Deals that enter neither share",
        "marts.deal_matches",
        [Column("Reason"), number],
        [(formats.words(reason), count) for reason, count in source.rows(_NOT_COMPARED)],
    )
    names = {
        "reported": "Whether it was reported",
        "status": "Whether it is cancelled",
        "uti": "UTI",
    }
    yield Table(
        "What the two sides of a trade disagree on",
        "marts.trade_disagreements",
        [Column("Subject"), number],
        [
            (names.get(name, formats.words(name)), count)
            for name, count in source.rows(_DISAGREEMENTS)
        ],
        note="Each such trade counts once.",
    )
