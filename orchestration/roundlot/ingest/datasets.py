"""The datasets that users supply: their columns, keys and stored types."""

from dataclasses import dataclass
from enum import Enum


class Kind(Enum):
    """How a column's text is understood."""

    DATE = "date"
    TIMESTAMP = "timestamp"
    TEXT = "text"
    BANK = "bank"
    CURRENCY = "currency"
    TENOR = "tenor"
    BOOLEAN = "boolean"
    AMOUNT = "amount"
    RATE = "rate"
    NUMBER = "number"


_SQL_TYPES = {
    Kind.DATE: "DATE",
    Kind.TIMESTAMP: "TIMESTAMP",
    Kind.BOOLEAN: "BOOLEAN",
    Kind.AMOUNT: "DECIMAL(18,2)",
    Kind.RATE: "DECIMAL(18,10)",
    Kind.NUMBER: "DECIMAL(28,10)",
}


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    description: str
    key: bool = False
    optional: bool = False
    default: str | None = None
    choices: tuple[str, ...] = ()

    @property
    def sql_type(self) -> str:
        return _SQL_TYPES.get(self.kind, "VARCHAR")


@dataclass(frozen=True)
class Dataset:
    name: str
    description: str
    fields: tuple[Field, ...]
    control_total: str | None = None
    """The column whose sum must reconcile from file to table."""

    @property
    def columns(self) -> list[str]:
        return [field.name for field in self.fields]

    @property
    def key(self) -> list[str]:
        return [field.name for field in self.fields if field.key]


_DATE = Field("date", Kind.DATE, "The day that the figure is for.", key=True)
_BANK = Field("bank", Kind.BANK, "The bank's id.", key=True)
_RATE = Field("rate", Kind.RATE, "Percent per year.")
_TENOR = Field("tenor", Kind.TENOR, "The term, such as 3M.", key=True)
_CURRENCY = Field("currency", Kind.CURRENCY, "The currency's three-letter code.", key=True)

PAYMENTS = Dataset(
    "payments",
    "Payments settled between banks.",
    (
        Field("value_date", Kind.DATE, "The settlement day.", key=True),
        Field(
            "payment_id",
            Kind.TEXT,
            "Unique within its day. Made from the row's content where the file has none.",
            key=True,
            optional=True,
        ),
        Field("settled_at", Kind.TIMESTAMP, "When it settled, in market time.", optional=True),
        Field("sender", Kind.BANK, "The bank that paid."),
        Field("receiver", Kind.BANK, "The bank that was paid."),
        Field("amount", Kind.AMOUNT, "In whole currency units."),
        Field("currency", Kind.CURRENCY, "Empty means the market's currency.", optional=True),
        Field("originator", Kind.BANK, "On whose behalf the sender paid.", optional=True),
        Field("beneficiary", Kind.BANK, "On whose behalf the receiver was paid.", optional=True),
    ),
    control_total="amount",
)

PANEL_REPORTS = Dataset(
    "panel_reports",
    "Each panel bank's report of its overnight lending on a day.",
    (
        _DATE,
        _BANK,
        Field(
            "kind",
            Kind.TEXT,
            "Whether the bank lent (traded) or only names a rate (estimate).",
            key=True,
            optional=True,
            default="traded",
            choices=("traded", "estimate"),
        ),
        Field("volume", Kind.AMOUNT, "The amount lent; empty for an estimate.", optional=True),
        _RATE,
    ),
    control_total="volume",
)

PANEL_QUOTES = Dataset(
    "panel_quotes",
    "Each panel bank's quote for a benchmark and tenor.",
    (
        _DATE,
        Field("benchmark", Kind.TEXT, "The benchmark quoted, such as EURIBOR.", key=True),
        _TENOR,
        _BANK,
        _RATE,
    ),
    control_total="rate",
)

TRADES = Dataset(
    "trades",
    "Reported or brokered deals.",
    (
        Field("trade_date", Kind.DATE, "The day of the deal.", key=True),
        Field("trade_id", Kind.TEXT, "Unique within its day.", key=True),
        Field("traded_at", Kind.TIMESTAMP, "The time of the deal, in market time.", optional=True),
        Field("start_date", Kind.DATE, "When the money moves; else trade_date.", optional=True),
        Field("maturity_date", Kind.DATE, "When it is repaid."),
        Field("lender", Kind.BANK, "The bank that lent.", optional=True),
        Field("borrower", Kind.BANK, "The bank that borrowed.", optional=True),
        Field("principal", Kind.AMOUNT, "In whole currency units."),
        _RATE,
        Field(
            "instrument",
            Kind.TEXT,
            "The kind of deal.",
            optional=True,
            default="deposit",
            choices=("deposit", "cd", "cp", "repo"),
        ),
    ),
    control_total="principal",
)

BANKS = Dataset(
    "banks",
    "The banks, and which of them sit on the panel.",
    (
        _BANK,
        Field("name", Kind.TEXT, "The bank's name.", optional=True),
        Field("panel", Kind.BOOLEAN, "Whether it is a panel bank.", optional=True),
        Field("panel_from", Kind.DATE, "Its first day on the panel.", optional=True),
        Field("panel_to", Kind.DATE, "Its last day on the panel.", optional=True),
        Field("domestic", Kind.BOOLEAN, "False for a foreign bank's branch.", optional=True),
        Field("total_assets", Kind.AMOUNT, "In whole currency units.", optional=True),
        Field("group", Kind.BANK, "Banks of one group do not lend to each other.", optional=True),
        Field("central_bank", Kind.BOOLEAN, "Whether it is the central bank.", optional=True),
    ),
    control_total="total_assets",
)

SERIES = Dataset(
    "series",
    "Published daily figures: policy rates, fixings, indices and the like.",
    (
        _DATE,
        Field("series", Kind.TEXT, "The name of the series.", key=True),
        Field("value", Kind.NUMBER, "Percent per year for a rate; else in the series' own unit."),
    ),
    control_total="value",
)

CURVE_QUOTES = Dataset(
    "curve_quotes",
    "Market quotes from which interest-rate curves are built.",
    (
        _DATE,
        _CURRENCY,
        Field(
            "instrument",
            Kind.TEXT,
            "What is quoted.",
            key=True,
            choices=("ois", "deposit", "fra", "swap", "basis_swap"),
        ),
        Field("index_tenor", Kind.TENOR, "The floating rate's tenor; ON for an OIS.", key=True),
        Field("start", Kind.TENOR, "A forward start; empty for spot.", key=True, optional=True),
        _TENOR,
        Field("other_tenor", Kind.TENOR, "A basis swap's other leg.", key=True, optional=True),
        _RATE,
    ),
    control_total="rate",
)

FX_QUOTES = Dataset(
    "fx_quotes",
    "Spot and forward exchange rates.",
    (
        _DATE,
        Field("pair", Kind.TEXT, "EURUSD is dollars per euro.", key=True),
        Field("tenor", Kind.TENOR, "SPOT, or the term of a forward.", key=True),
        Field("rate", Kind.NUMBER, "The outright rate.", optional=True),
        Field("points", Kind.NUMBER, "Forward points, in place of an outright.", optional=True),
    ),
    control_total="rate",
)

POLICY_MEETINGS = Dataset(
    "policy_meetings", "The days on which a central bank sets its rate.", (_DATE, _CURRENCY)
)

DATASETS = {
    dataset.name: dataset
    for dataset in (
        PAYMENTS,
        PANEL_REPORTS,
        PANEL_QUOTES,
        TRADES,
        BANKS,
        SERIES,
        CURVE_QUOTES,
        FX_QUOTES,
        POLICY_MEETINGS,
    )
}
