"""The tables that hold solved curves and value dates."""

from roundlot.core.tables import Column, Table


def _from(dataset: str, *columns: str) -> tuple[str, ...]:
    return tuple(f"raw.{dataset}.{column}" for column in columns)


def _quoted(name: str, kind: str, description: str) -> Column:
    return Column(name, kind, description, _from("curve_quotes", name))


_DATES = _from("curve_quotes", "date", "currency", "start", "tenor", "start_date", "end_date")
_PRICES = (
    *_DATES,
    *_from("curve_quotes", "instrument", "index_tenor", "other_tenor", "rate", "price"),
    *_from("curve_quotes", "overnight_series"),
    *_from("series", "value"),
)
_LEGS = _from("curve_quotes", "index_tenor", "other_tenor")

_DAY = (
    _quoted("date", "DATE", "The day of the quotes."),
    _quoted("currency", "VARCHAR", "The currency."),
)
_FIT = Column("fit", "VARCHAR", "exact reprices every quote; smooth trades that for smoothness.")
_CURVE = (
    *_DAY,
    Column("index_tenor", "VARCHAR", "The curve: ON for OIS, or 1M, 3M, 6M or 12M.", _LEGS),
    _FIT,
)

POINTS = Table(
    "marts.curves",
    "One row per curve point: each quote's maturity for the exact fit, and each quarter from the "
    "spot date for the smooth one. Between points the discount factors are log-linear; on an "
    "exact forwarding curve, their ratio to the OIS curve's is.",
    (
        *_CURVE,
        Column("maturity_date", "DATE", "The date of the point.", _DATES),
        Column(
            "discount_factor",
            "DOUBLE",
            "The value on `date` of 1 paid at maturity. It exceeds 1 where rates are negative.",
            _PRICES,
        ),
        Column("zero_rate", "DOUBLE", "Percent, from `date`, compounded yearly, ACT/365.", _PRICES),
        Column(
            "forward_rate",
            "DOUBLE",
            "Percent, simple, from forward_start_date to maturity, in the curve's day count.",
            _PRICES,
        ),
        Column("forward_start_date", "DATE", "The point before, or the spot date.", _DATES),
        Column(
            "beyond_ois",
            "BOOLEAN",
            "Whether the point lies past the last OIS quote, and so is discounted at the last OIS "
            "forward rate.",
            _DATES,
        ),
    ),
    key=("date", "currency", "index_tenor", "fit", "maturity_date"),
)

_PERIOD = (
    *_CURVE,
    Column("start_months", "INTEGER", "Months from the spot date to the start.", _DATES),
    Column("start_date", "DATE", "When the period starts.", _DATES),
    Column("maturity_date", "DATE", "When it ends.", _DATES),
    Column("uncertainty_bp", "DOUBLE", "How far the fit could put the spread off.", _PRICES),
)
_WHY = (
    Column("reason", "VARCHAR", "Why, as a code.", _PRICES),
    Column("explanation", "VARCHAR", "Why, as a sentence.", _PRICES),
)

FORWARDS = Table(
    "intermediate.curve_forwards",
    "One row per day, forwarding curve, fit and start that the quotes of both curves pin down.",
    (
        *_PERIOD,
        Column("forward_rate", "DOUBLE", "The curve's rate for the period, in percent.", _PRICES),
        Column("ois_forward_rate", "DOUBLE", "The OIS curve's, in the same day count.", _PRICES),
        Column("interpolated", "BOOLEAN", "Whether an end lies between quotes.", _DATES),
        Column("suspect", "BOOLEAN", "Whether a quote's spike reaches the period.", _PRICES),
    ),
)

WITHHELD = Table(
    "intermediate.withheld_forwards",
    "One row per day, forwarding curve, fit and start whose spread is not published.",
    (*_PERIOD, *_WHY),
)

SWAP_RATES = Table(
    "intermediate.curve_swap_rates",
    "One row per day, forwarding curve and fit whose quotes pin down two years.",
    (*_CURVE, Column("swap_rate", "DOUBLE", "The two-year par rate, in percent.", _PRICES)),
)

_QUOTE = (
    *_DAY,
    _quoted("instrument", "VARCHAR", "What is quoted."),
    _quoted("index_tenor", "VARCHAR", "The floating rate's tenor."),
    _quoted("start", "VARCHAR", "The forward start, if any."),
    _quoted("tenor", "VARCHAR", "The term."),
    _quoted("other_tenor", "VARCHAR", "A basis swap's other leg."),
    _quoted("start_date", "DATE", "The contract's own start, if any."),
    _quoted("end_date", "DATE", "Its own end, if any."),
    _quoted("overnight_series", "VARCHAR", "The overnight rate that it names, if any."),
)

REPRICED = Table(
    "intermediate.repriced_quotes",
    "One row per quote that was used, and fit.",
    (
        *_QUOTE,
        _FIT,
        Column("curve", "VARCHAR", "The curve that the quote helped to build.", _LEGS),
        Column("maturity_date", "DATE", "When the contract ends.", _DATES),
        Column("fitted_rate", "DOUBLE", "Its par rate on the fitted curves, in percent.", _PRICES),
        Column("from_date", "DATE", "When it starts, or the day itself if it is running.", _DATES),
        Column("share_left", "DOUBLE", "The share of its days that is still to come.", _DATES),
        Column("log_growth", "DOUBLE", "Of one unit on the curve, over those days.", _PRICES),
        Column("spike_bp", "DOUBLE", "The spike that it puts in the forward rates.", _PRICES),
    ),
)

LEFT_OUT = Table(
    "intermediate.left_out_quotes",
    "One row per quote that no curve uses.",
    (*_QUOTE, *_WHY),
)

SIGNATURES = Table(
    "intermediate.curve_signatures",
    "One row per day and currency whose curves are solved, with what they were solved from.",
    (*_DAY, Column("signature", "VARCHAR", "A hash of the quotes and conventions.", _PRICES)),
)

RESULTS = {
    "points": POINTS,
    "forwards": FORWARDS,
    "withheld": WITHHELD,
    "swap_rates": SWAP_RATES,
    "repriced": REPRICED,
    "left_out": LEFT_OUT,
}
"""The table for each frame of `build.Curves`."""
CURVE_TABLES = (*RESULTS.values(), SIGNATURES)

_MEETINGS = _from("policy_meetings", "date", "effective_date")
_PATH = (*_PRICES, *_MEETINGS)
POLICY_PATH = Table(
    "marts.policy_path",
    "One row per day, currency and coming policy meeting that the OIS quotes reach, with the "
    "overnight rate that the market expects after it.",
    (
        *_DAY,
        Column("meeting_date", "DATE", "The day of the decision.", _MEETINGS[:1]),
        Column("effective_date", "DATE", "The first business day of the new rate.", _MEETINGS),
        Column(
            "rate",
            "DOUBLE",
            "The overnight rate until the next effective date, in percent and the OIS's day count. "
            "Empty where the quotes do not pin it down.",
            _PATH,
        ),
        Column("change_bp", "DOUBLE", "rate less the rate just before this meeting's step.", _PATH),
        Column("cumulative_bp", "DOUBLE", "rate less current_rate.", _PATH),
        Column(
            "current_rate",
            "DOUBLE",
            "The overnight rate until the first step: from the quotes, or else the last fixing.",
            _PATH,
        ),
        Column("std_error_bp", "DOUBLE", "The standard error of rate.", _PATH),
        Column(
            "misfit_bp",
            "DOUBLE",
            "The root mean square gap between the day's quotes and the path.",
            _PATH,
        ),
        Column(
            "reason",
            "VARCHAR",
            "Why rate is empty: not_separated if the quotes cannot tell two meetings apart, or "
            "imprecise if its standard error exceeds tolerance_bp.",
            _PATH,
        ),
        Column("explanation", "VARCHAR", "The same, as a sentence.", _PATH),
    ),
    key=("date", "currency", "meeting_date"),
)

_FX = _from("fx_quotes", "date", "pair", "tenor")
VALUE_DATES = Table(
    "intermediate.fx_value_dates",
    "One row per day and tenor with forward quotes, and pair that is quoted or asked for.",
    (
        Column("date", "DATE", "The day of the quotes.", _from("fx_quotes", "date")),
        Column("pair", "VARCHAR", "EURUSD is dollars per euro.", _from("fx_quotes", "pair")),
        Column("tenor", "VARCHAR", "The term of the forward.", _from("fx_quotes", "tenor")),
        Column("spot_date", "DATE", "By the pair's market convention.", _FX),
        Column("maturity_date", "DATE", "When the forward settles.", _FX),
    ),
)
