"""Rows that cannot be true, however well their values are spelt."""

from typing import NamedTuple

from roundlot.core.calendars import FIRST_DAY, LAST_DAY
from roundlot.core.datasets import Dataset, Kind
from roundlot.core.sqltext import identifier


class Rule(NamedTuple):
    column: str
    broken: str
    """A condition on the typed row."""
    reason: str


_STANDS = "status is distinct from 'CANC'"
NEEDED_WHEN = {
    ("trades", "maturity_date"): _STANDS,
    ("trades", "principal"): _STANDS,
    ("trades", "rate"): f"{_STANDS} and rate_type is distinct from 'floating'",
}
"""Columns that every table must have, but only these rows must fill."""

_RULES = {
    "payments": [
        Rule("amount", "amount <= 0", "is not above zero. The sender and receiver give direction."),
    ],
    "panel_reports": [
        Rule(
            "volume",
            "kind = 'traded' and coalesce(volume, 0) <= 0",
            'is no volume above zero, which a traded report needs. Is its kind "estimate"?',
        ),
        Rule("volume", "kind = 'estimate' and volume != 0", "should be empty for an estimate."),
    ],
    "trades": [
        Rule("principal", f"principal <= 0 and {_STANDS}", "is not above zero."),
        Rule(
            "maturity_date",
            f"maturity_date <= start_date and {_STANDS}",
            "is not after the trade's start.",
        ),
    ],
    "banks": [
        Rule("total_assets", "total_assets < 0", "is below zero."),
        Rule("panel_to", "panel_to < panel_from", "is before panel_from."),
        Rule("successor", "successor = bank", "is the bank's own id. Give its new one."),
        Rule(
            "successor_from",
            "successor is not null and successor_from is null",
            "is no date. A bank with a successor needs the first day under the new id.",
        ),
        Rule(
            "successor",
            "successor is null and successor_from is not null",
            "is no id, though the row has a successor_from.",
        ),
    ],
    "curve_quotes": [
        Rule(
            "index_tenor",
            "instrument = 'ois' and index_tenor != 'ON'",
            "should be ON for an OIS.",
        ),
        Rule(
            "other_tenor",
            "instrument = 'basis_swap' and coalesce(other_tenor, index_tenor) = index_tenor",
            "should be the tenor of the basis swap's other leg.",
        ),
        Rule(
            "rate",
            "instrument != 'future' and rate is null",
            "is no value, and rate needs one.",
        ),
        Rule(
            "price",
            "instrument = 'future' and not coalesce(price between 25 and 105, false)",
            "is no price. A future needs one in the column price, as 100 less its rate: 95.67.",
        ),
        Rule(
            "tenor",
            "tenor is null and end_date is null and (start_date is null or index_tenor = 'ON' "
            "or instrument not in ('fra', 'future'))",
            "is no value, and tenor needs one unless the row has an end_date.",
        ),
        Rule(
            "start_date",
            "instrument = 'future' and start_date is null",
            "is no date. A future needs the first day of its period.",
        ),
        Rule("end_date", "end_date <= start_date", "is not after start_date."),
    ],
    "policy_meetings": [
        Rule(
            "effective_date",
            "effective_date not between date and date + 60",
            "is not from the day of the meeting to 60 days after it.",
        ),
    ],
    "fx_quotes": [
        Rule("rate", "rate is null and points is null", "is no rate, and the row has no points."),
        Rule("rate", "rate <= 0", "is not above zero. Forward points go in the column points."),
        Rule("rate", "tenor = 'SPOT' and rate is null and points is not null", "is no spot rate."),
    ],
}


def rules_of(dataset: Dataset) -> list[Rule]:
    ranges = [
        Rule(
            field.name,
            f"{identifier(field.name)} < '{FIRST_DAY}' "
            f"or {identifier(field.name)} >= '{LAST_DAY.year + 1}-01-01'",
            f"is not from {FIRST_DAY.year} to {LAST_DAY.year}.",
        )
        for field in dataset.fields
        if field.kind in (Kind.DATE, Kind.TIMESTAMP)
    ]
    return ranges + _RULES.get(dataset.name, [])
