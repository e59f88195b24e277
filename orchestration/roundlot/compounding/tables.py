"""The compounded tables."""

from roundlot.core.tables import Column, Table

_NAMES = ("marts.series.series", "marts.fixings.benchmark")
_DATES = ("marts.series.date", "marts.fixings.date")
_RATES = ("marts.series.value", "marts.fixings.rate", *_DATES)
_PUBLISHED = ("marts.series.value",)

_SERIES = Column(
    "series",
    "VARCHAR",
    "The overnight series or benchmark. A benchmark that shares its name with a loaded series has "
    "_COMPUTED added.",
    _NAMES,
)

INDICES = Table(
    "marts.compounded_indices",
    "One row per overnight rate and day on which it was published, and one for the business day "
    "after the last: what the base value has grown to.",
    (
        _SERIES,
        Column("date", "DATE", "The index holds the interest of the nights before it.", _DATES),
        Column("index_value", "DECIMAL(28,8)", "The index, to 8 decimals.", _RATES),
        Column(
            "published_value",
            "DECIMAL(28,10)",
            "The publisher's index, where a series such as SOFR_INDEX is loaded.",
            _PUBLISHED,
        ),
        Column("base_date", "DATE", "The day from which the index was compounded.", _DATES),
        Column(
            "bridged_days", "INTEGER", "Business days since the base date that had no rate.", _DATES
        ),
        Column(
            "origin",
            "VARCHAR",
            "series for a rate that was loaded, benchmark for one that Roundlot fixed.",
            _NAMES,
        ),
    ),
    key=("series", "date"),
)

AVERAGES = Table(
    "marts.compounded_averages",
    "One row per overnight rate, tenor and day: the compounded average over the period.",
    (
        _SERIES,
        Column("tenor", "VARCHAR", "The length of the period, such as 30D or 3M.", _NAMES),
        Column(
            "date",
            "DATE",
            "As its publisher dates it: the start of the period for NOWA, else the end.",
            _DATES,
        ),
        Column("rate", "DECIMAL(28,5)", "Percent per year, to 5 decimals.", _RATES),
        Column(
            "published_rate",
            "DECIMAL(28,10)",
            "The publisher's average, where a series such as ESTR_AVERAGE_3M is loaded.",
            _PUBLISHED,
        ),
        Column("start_date", "DATE", "The first day of the observation period.", _DATES),
        Column("end_date", "DATE", "The day after the last night observed.", _DATES),
        Column("bridged_days", "INTEGER", "Business days in the period that had no rate.", _DATES),
    ),
    key=("series", "tenor", "date"),
)

NOTES = Table(
    "marts.compounding_notes",
    "One row per thing that a reader of a compounded index should know. Empty when all is well.",
    (
        _SERIES,
        Column("date", "DATE", "The day concerned, or the first of them.", _DATES),
        Column(
            "kind",
            "VARCHAR",
            "bridged: a business day has no rate, so the one before runs on and the day has no "
            "row. closed_day: a rate on a closed day is passed over if it repeats the one before, "
            "and else used. rebased: the rates do not include the base date. differs: a figure is "
            "more than one unit off the publisher's last decimal. no_rates: nothing of that name "
            "is loaded, or the values cannot be rates.",
            _RATES,
        ),
        Column("note", "VARCHAR", "What was found, and what was done about it.", _RATES),
    ),
    key=("series", "date", "kind", "note"),
)
