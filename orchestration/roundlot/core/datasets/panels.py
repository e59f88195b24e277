"""Banks, and what those on a panel report and quote."""

from roundlot.core.datasets.fields import BANK, DATE, RATE, TENOR, Dataset, Field, Kind

PANEL_REPORTS = Dataset(
    "panel_reports",
    "Each panel bank's report of its overnight lending on a day.",
    (
        DATE,
        BANK,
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
        RATE,
    ),
    control_total="volume",
)

PANEL_QUOTES = Dataset(
    "panel_quotes",
    "Each panel bank's quote for a benchmark and tenor.",
    (
        DATE,
        Field("benchmark", Kind.TEXT, "The benchmark quoted, such as EURIBOR.", key=True),
        TENOR,
        BANK,
        RATE,
    ),
    control_total="rate",
)

FIXING_OVERRIDES = Dataset(
    "fixing_overrides",
    "Rates that the administrator sets in place of those that the rules give.",
    (
        DATE,
        Field("benchmark", Kind.TEXT, "Its name in roundlot.toml.", key=True),
        Field("tenor", Kind.TENOR, "Empty if the benchmark has only one.", key=True, optional=True),
        RATE,
        Field("reason", Kind.TEXT, "Why the rule's rate is set aside."),
        Field("approved_by", Kind.TEXT, "Who approved it."),
    ),
    control_total="rate",
)

BANKS = Dataset(
    "banks",
    "The banks, and which of them sit on the panel.",
    (
        BANK,
        Field("name", Kind.TEXT, "The bank's name.", optional=True),
        Field("panel", Kind.BOOLEAN, "Whether it is a panel bank.", optional=True),
        Field("panel_from", Kind.DATE, "Its first day on the panel.", optional=True),
        Field("panel_to", Kind.DATE, "Its last day on the panel.", optional=True),
        Field("domestic", Kind.BOOLEAN, "False for a foreign bank's branch.", optional=True),
        Field("total_assets", Kind.AMOUNT, "In whole currency units.", optional=True),
        Field("group", Kind.BANK, "Banks of one group do not lend to each other.", optional=True),
        Field("central_bank", Kind.BOOLEAN, "Whether it is the central bank.", optional=True),
        Field("group_from", Kind.DATE, "Its first day in the group.", optional=True),
        Field("lei", Kind.BANK, "Its legal entity identifier.", optional=True),
        Field("successor", Kind.BANK, "The id that takes the place of this one.", optional=True),
        Field("successor_from", Kind.DATE, "The first day under that id.", optional=True),
    ),
    control_total="total_assets",
)
