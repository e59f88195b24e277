"""Inferred lending against the panel's reports, after Akram and Christophersen (2013)."""

from collections.abc import Iterator
from typing import Any

from roundlot.report import formats
from roundlot.report.blocks import Block, Heading, Notice, Section, Tile, Tiles
from roundlot.report.sections import reliability_figures as figures
from roundlot.report.sections import reliability_tables as tables
from roundlot.report.source import Source

PLACE = 40

# A bank stands out if its inferred volume exceeds its report on more than this share of days.
_OFTEN = 0.1
_MARKET = """
select
    count(*) as days, min(date) as first_date, max(date) as last_date,
    count(rate_gap_bp) filter (where normal) as normal_days,
    avg(rate_gap_bp) filter (where normal) as gap_bp,
    avg(abs(rate_gap_bp)) filter (where normal) as absolute_gap_bp,
    sum(inferred_volume) / nullif(sum(reported_volume), 0) - 1 as volume_gap
from marts.reliability_market_days
"""
_MONTHS = """
select count(*) filter (where higher) as higher, count(*) as months from (
    select sum(inferred_volume) > sum(reported_volume) as higher
    from marts.reliability_market_days group by date_trunc('month', date)
)
"""
_UNREPORTED = """
select count(compared.date) as counted, count(*) - count(compared.date) as left_out
from (
    select distinct date from marts.bank_days
    where inferred_volume is not null and reported_volume is null
) left join marts.reliability_market_days as compared using (date)
"""
_BANKS = """
select banks.*, bias.estimate, bias.std_error, bias.p_value, bias.note as bias_note
from marts.reliability_by_bank as banks
inner join marts.regressions as bias on bias.model = 'rate_bias' and bias.subject = banks.bank
order by abs(market_share_gap_pp), banks.bank
"""


def section(source: Source) -> Section | None:
    if not source.has("marts.observed_days") or not source.row(
        "from audit.files where dataset = 'panel_reports' and status = 'current'"
    ):
        return None
    market, banks = source.row(_MARKET), source.rows(_BANKS)
    if not market.days:
        reason = (
            "No day has both inferred loans and panel reports, so they cannot be compared."
            if banks
            else "No bank is marked as a panel bank. Set panel to true in inbox/banks."
        )
        return Section("reliability", "Reliability", [Notice(reason, "warning")])
    lead = (
        f"Inferred overnight lending is set against the reports of "
        f"{formats.counted(len(banks), 'panel bank')} on {formats.counted(market.days, 'day')}, "
        f"{formats.span(market.first_date, market.last_date)}. Tables and figures are numbered as "
        "in Akram and Christophersen (2013), whose results for Norway stand beside them. A gap is "
        "the inferred figure less the reported one."
    )
    if not source.settings.reliability.customers:
        told = any(bank.customer_volume for bank in banks)
        lead += " Loans for customers are left out" + ("." if told else ", but none is marked.")
    return Section("reliability", "Reliability", list(_blocks(source, market, banks)), lead)


def _blocks(source: Source, market: Any, banks: list[Any]) -> Iterator[Block]:
    compared = [bank for bank in banks if bank.days_both]
    yield _headlines(market, source.row(_MONTHS), compared, list(_panel_share(source)))
    yield from _coverage(source.row(_UNREPORTED))
    if lenders := [bank.bank for bank in compared if bank.share_volume_over > _OFTEN]:
        yield Notice(
            f"The inferred volume exceeds the report on more than {_OFTEN:.0%} of lending days. "
            + _remedy(source, compared),
            "warning",
            f"More lending than reported: {', '.join(lenders)}.",
        )
    for note in dict.fromkeys(bank.note for bank in banks if bank.note):
        yield Notice(note, title=", ".join(bank.bank for bank in banks if bank.note == note) + ":")
    if len(banks) == 1:
        yield Notice("There is one panel bank, so its market share is 100% in both sources.")

    yield Heading("The market")
    yield from figures.market(source, len(banks))
    if not market.normal_days:
        yield Notice("Table 5 is empty: no day has an inferred rate and a normal fixing.")
    yield tables.market_gaps(source, market.normal_days)
    yield Heading("Volumes, bank by bank")
    if source.anonymous and len(banks) == 2:
        yield Notice("Table 1 is left out: two banks' ratios would give away their shares.")
    else:
        yield tables.market_shares(source, banks)
    yield tables.lending_days(banks)
    if not compared:
        return
    yield tables.volumes(compared)
    yield tables.errors(compared)
    yield tables.distribution(source, "volume", compared)
    yield Heading("Rates, bank by bank")
    yield tables.rates(compared)
    yield tables.horizons(source, compared)
    yield tables.distribution(source, "rate", compared)
    yield Heading("What explains the gaps")
    yield tables.bias(source, compared)
    yield tables.drivers(source)
    yield from figures.banks(source, compared)


def _remedy(source: Source, banks: list[Any]) -> str:
    if not source.settings.reliability.customers:
        return "The cause may be lending for customers whom the payments do not name."
    cause = "Lending for customers, which reports leave out, is the usual cause."
    if any(getattr(bank, "customer_volume", 0) for bank in banks):
        return f"{cause} To leave it out here too, set customers = false under [reliability]."
    return cause


def _panel_share(source: Source) -> Iterator[Tile]:
    if source.has_column("marts.reliability_market_days", "market_volume"):
        [share] = source.row(
            "select sum(inferred_volume) / nullif(sum(market_volume), 0) "
            "from marts.reliability_market_days"
        )
        yield Tile("The panel's share", formats.percent()(share), "Of inferred lending. Paper: 93%")


def _coverage(unreported: Any) -> Iterator[Notice]:
    if unreported.counted:
        yield Notice(
            "The panel is taken to have lent nothing then. If reports are missing, tables 1 and 2 "
            "and the volume gap are wrong until they arrive.",
            "warning",
            f"No bank reported on {formats.counted(unreported.counted, 'day')}.",
        )
    if unreported.left_out:
        days = formats.counted(unreported.left_out, "day")
        yield Notice(f"Left out: {days} of inferred loans before or after the panel's reports.")


def _headlines(market: Any, months: Any, compared: list[Any], more: list[Tile]) -> Tiles:
    close = sum(bank.share_rate_same >= 0.75 for bank in compared)
    exact = sum(bank.share_volume_exact >= 0.75 for bank in compared)
    return Tiles(
        [
            Tile(
                "Mean absolute rate gap",
                formats.number(2, unit=" bp")(market.absolute_gap_bp),
                "On days with a normal fixing. Paper: 1.4 bp",
            ),
            Tile(
                "Mean rate gap",
                formats.number(2, signed=True, unit=" bp")(market.gap_bp),
                "On days with a normal fixing. Paper: −1.2 bp",
            ),
            Tile(
                "Volume gap",
                formats.number(1, signed=True, unit="%", times=100)(market.volume_gap),
                f"Higher in {formats.counted(months.higher, 'month')} of {months.months}. "
                "Paper: 8 of 10",
            ),
            Tile(
                "Banks with exact volumes",
                f"{exact} of {len(compared)}",
                "On at least 75% of days. Paper: 8 of 11",
            ),
            Tile(
                "Banks with the same rate",
                f"{close} of {len(compared)}",
                "On at least 75% of days. Paper: 8 of 11",
            ),
            *more,
        ]
    )
