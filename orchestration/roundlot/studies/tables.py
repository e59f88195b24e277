"""The tables that the studies write."""

from roundlot.core.tables import Column, Table

_BANDS = "intermediate.int_intraday_bands"
_RATES = ("marts.intraday_rates.deviation_bp", "marts.intraday_rates.hour")
_DIRECT = tuple(
    f"intermediate.int_intraday_days.{name}"
    for name in (
        *("earlier_squared", "later_squared", "earlier_by_later"),
        *("earlier_by_rate", "later_by_rate"),
    )
)
_TURNS = "intermediate.int_turn_days"
_TURN_RATES = (
    *(f"{_TURNS}.{name}" for name in ("turn", "day_number", "deals", "rate_bp", "scatter")),
    "intermediate.int_policy_rates.policy_rate",
)
_DATA = (
    "marts.reliability_days.rate_gap_bp",
    "marts.reliability_days.reported_volume",
    "marts.banks.total_assets",
    "marts.banks.domestic",
    *_RATES,
    "marts.funding_spreads.spread_bp",
    "marts.series.value",
)
_SUBJECTS = ("marts.reliability_by_bank.bank", f"{_BANDS}.source")

REGRESSIONS = Table(
    "marts.regressions",
    "One row per coefficient. One that cannot be estimated is empty, and its note says why. Rows "
    "that lack a value are left out, and so is a regressor that is constant or empty. Collinear "
    "regressors or too few rows leave every coefficient empty. A mean of one observation has no "
    "standard error, and an exact fit has one of 0 and no p-value.",
    (
        Column("model", "VARCHAR", "rate_bias, rate_error_drivers, intraday or predictive."),
        Column("subject", "VARCHAR", "Whose data: all, a bank, a source or a study.", _SUBJECTS),
        Column("term", "VARCHAR", "intercept, or a regressor's name.", _RATES[1:]),
        Column("estimate", "DOUBLE", "The least-squares coefficient.", _DATA),
        Column("std_error", "DOUBLE", "Its standard error.", _DATA),
        Column("p_value", "DOUBLE", "Of the two-sided test that it is zero.", _DATA),
        Column("observations", "BIGINT", "The rows in the regression.", _DATA),
        Column("r_squared", "DOUBLE", "The share of the variance that is explained.", _DATA),
        Column("adjusted_r_squared", "DOUBLE", "The same, less an allowance per term.", _DATA),
        Column("f_statistic", "DOUBLE", "Of the test that every listed slope is zero.", _DATA),
        Column("durbin_watson", "DOUBLE", "About 2 if neighbouring errors are unrelated.", _DATA),
        Column(
            "errors",
            "VARCHAR",
            "The standard errors: classical, lag-augmented or white. White's are HC0, with "
            "p-values from the normal distribution.",
        ),
        Column("term_order", "INTEGER", "1 for the intercept, and so on."),
        Column("note", "VARCHAR", "What was left out or could not be estimated, and why.", _DATA),
        Column(
            "out_of_sample_r_squared",
            "DOUBLE",
            "For predictive: the share of the squared forecast error that the spreads remove. Each "
            "period of the later half is forecast from the outcomes known by then. Below zero, the "
            "spreads make forecasts worse.",
            _DATA,
        ),
    ),
    key=("model", "subject", "term"),
)

INTRADAY_PRICE = Table(
    "marts.intraday_price",
    "One row per source with overnight lending, with the price of money for an hour.",
    (
        Column("source", "VARCHAR", "loans or trades.", (f"{_BANDS}.source",)),
        Column(
            "hourly_price_bp",
            "DOUBLE",
            "The mean fall per hour, from the first band with lending to the last. It needs a day "
            "with deals in two bands, and its error needs more than one month.",
            _RATES,
        ),
        Column("std_error_bp", "DOUBLE", "Its standard error.", _RATES),
        Column("first_hour", "INTEGER", "The start of the first band with lending.", _RATES[1:]),
        Column("last_hour", "INTEGER", "The start of the last.", _RATES[1:]),
        Column("deals", "BIGINT", "The loans or trades inside the bands.", (f"{_BANDS}.deals",)),
        Column(
            "deals_left_out",
            "BIGINT",
            "Those with no time of day, or outside the bands.",
            (f"{_BANDS}.deals", f"{_BANDS}.studied"),
        ),
        Column("note", "VARCHAR", "Why a figure is missing, if one is.", (f"{_BANDS}.hour",)),
        Column(
            "direct_price_bp",
            "DOUBLE",
            "What a deal pays for each hour that it is made earlier than others of its day, with "
            "the time of repayment held equal. Prefer it to hourly_price_bp.",
            _DIRECT,
        ),
        Column(
            "direct_std_error_bp",
            "DOUBLE",
            "Its error, by leaving out each day. It needs five days.",
            _DIRECT,
        ),
        Column("direct_low_bp", "DOUBLE", "The lower end of its 95% interval.", _DIRECT),
        Column("direct_high_bp", "DOUBLE", "The upper end.", _DIRECT),
        Column(
            "repayment_price_bp",
            "DOUBLE",
            "What a deal pays for each hour that it is repaid later. Empty without such times.",
            _DIRECT,
        ),
        Column("repayment_std_error_bp", "DOUBLE", "Its standard error.", _DIRECT),
        Column(
            "duration_price_bp",
            "DOUBLE",
            "The price if both kinds of hour are made to cost the same.",
            _DIRECT,
        ),
        Column("duration_std_error_bp", "DOUBLE", "Its standard error.", _DIRECT),
        Column("direct_days", "BIGINT", "The days whose deals differ in their times.", _DIRECT[:2]),
        Column("direct_note", "VARCHAR", "Why a direct figure is missing, or its limit.", _DIRECT),
    ),
    key=("source",),
)

TURN_PREMIA = Table(
    "marts.turn_premia",
    "One row per source, tenor and turn, with what a deal pays for a term that spans it. Deals "
    "are of at least the smallest of the window study's min_principals.",
    (
        Column("source", "VARCHAR", "loans or trades.", (f"{_TURNS}.source",)),
        Column("tenor", "VARCHAR", "The term, such as ON or 3M.", (f"{_TURNS}.tenor",)),
        Column("turn", "VARCHAR", "The end of a month, quarter or year.", _TURN_RATES[:1]),
        Column("deals", "BIGINT", "Those that span it, and no greater turn.", _TURN_RATES[2:3]),
        Column(
            "compared_with",
            "VARCHAR",
            "The commonest lesser turn among the tenor's deals: none, month or quarter.",
            _TURN_RATES[:1],
        ),
        Column("compared_deals", "BIGINT", "The deals that span that.", _TURN_RATES[2:3]),
        Column(
            "premium_bp",
            "DOUBLE",
            "What the deals pay over those, at the same level of the market.",
            _TURN_RATES,
        ),
        Column("std_error_bp", "DOUBLE", "Its standard error.", _TURN_RATES),
        Column("note", "VARCHAR", "Why there is no premium, or a reason to doubt it.", _TURN_RATES),
    ),
    key=("source", "tenor", "turn"),
)
