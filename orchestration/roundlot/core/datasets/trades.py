"""Reported deals."""

from roundlot.core.datasets.fields import RATE, Dataset, Field, Kind

TRADES = Dataset(
    "trades",
    "Reports of deals, with their amendments and cancellations.",
    (
        Field("trade_date", Kind.DATE, "The day of the deal.", key=True),
        Field("trade_id", Kind.TEXT, "Unique within its day and reporter.", key=True),
        Field("traded_at", Kind.TIMESTAMP, "The time of the deal, in market time.", optional=True),
        Field("start_date", Kind.DATE, "When the money moves; else trade_date.", optional=True),
        Field("maturity_date", Kind.DATE, "When it is repaid."),
        Field("lender", Kind.BANK, "The bank that lent, or its LEI.", optional=True),
        Field("borrower", Kind.BANK, "The bank that borrowed, or its LEI.", optional=True),
        Field("principal", Kind.AMOUNT, "In whole currency units."),
        RATE,
        Field(
            "instrument",
            Kind.TEXT,
            "The kind of deal.",
            optional=True,
            default="deposit",
            choices=("deposit", "cd", "cp", "repo", "call", "frn", "other"),
        ),
        Field("currency", Kind.CURRENCY, "Empty for the market's own.", optional=True),
        Field("reporter", Kind.BANK, "Who reported it, or its LEI.", key=True, optional=True),
        # With these three in the key, no report replaces one that it might have overtaken.
        Field(
            "status",
            Kind.TEXT,
            "NEWT or empty for a new trade, AMND amended, CORR corrected, CANC cancelled.",
            key=True,
            optional=True,
            choices=("NEWT", "AMND", "CORR", "CANC"),
        ),
        Field(
            "reported_at",
            Kind.TIMESTAMP,
            "The time that the report is as of, which puts a trade's revisions in order.",
            key=True,
            optional=True,
        ),
        Field(
            "sent_at",
            Kind.TIMESTAMP,
            "When the report was made, which orders revisions with the same reported_at.",
            key=True,
            optional=True,
        ),
        Field(
            "counterparty_sector",
            Kind.TEXT,
            "The sector of the reporter's counterparty, such as S122 for banks.",
            optional=True,
        ),
        Field(
            "rate_type",
            Kind.TEXT,
            "Fixed or floating. Empty is fixed.",
            optional=True,
            choices=("fixed", "floating"),
        ),
        Field("uti", Kind.TEXT, "The unique transaction id that both sides use.", optional=True),
        Field("counterparty_trade_id", Kind.TEXT, "The other side's trade_id.", optional=True),
        Field(
            "novated_trade_id", Kind.TEXT, "The trade that a novation takes over.", optional=True
        ),
    ),
    control_total="principal",
)
REPORT_COLUMNS = TRADES.columns[TRADES.columns.index("currency") :]
"""What a report tells beyond the deal's banks and terms."""
