"""The tables of final fixings: those that the models read, and those of the audit."""

from roundlot.core.tables import Column, Table

_RATE = "DECIMAL(18,10)"
_KEY = {"benchmark": "VARCHAR", "tenor": "VARCHAR", "date": "DATE"}
KEY = ", ".join(_KEY)


def _private(name: str, description: str, **types: str) -> Table:
    return Table(name, description, tuple(Column(*each) for each in (_KEY | types).items()))


FIXINGS = _private(
    "kept.fixings",
    "One row per fixing that has been final, as published, and whether it is restated since.",
    rate=_RATE,
    unrounded_rate="DOUBLE",
    volume="DECIMAL(28,2)",
    contributors="INTEGER",
    method="VARCHAR",
    noise="DOUBLE",
    complete="BOOLEAN",
    inputs="INTEGER",
    day_rate="DOUBLE",
    day_inputs="INTEGER",
    day_volume="DECIMAL(28,2)",
    rule_used="VARCHAR",
    decimals_used="INTEGER",
    override_reason="VARCHAR",
    approved_by="VARCHAR",
    std_error_bp="DOUBLE",
    restated="BOOLEAN",
)
INPUTS = _private(
    "kept.fixing_inputs",
    "The inputs of the final fixings, as published.",
    input_id="VARCHAR",
    rate=_RATE,
    weight="DOUBLE",
    reason="VARCHAR",
    kind="VARCHAR",
    input_date="DATE",
    contributor="VARCHAR",
    counterparty="VARCHAR",
    volume="DECIMAL(18,2)",
    lag_days="INTEGER",
    policy_change=_RATE,
    file_id="VARCHAR",
    source_row="BIGINT",
    adjustment=_RATE,
)
INFLUENCE = _private(
    "kept.contributor_influence",
    "The contributors' influence on the final fixings, as published.",
    bank="VARCHAR",
    weight="DOUBLE",
    rate=_RATE,
    rate_without=_RATE,
    influence_bp="DOUBLE",
    decisive="BOOLEAN",
)
KEPT = (FIXINGS, INPUTS, INFLUENCE)
DETAILS = {"final_inputs": INPUTS, "final_influence": INFLUENCE}
"""By the kind of file that holds them. Each is a part of the mart of the same name."""

STANDING = _private(
    "state.kept_fixings",
    "Each fixing that is final or on its way, and the run that kept it; 0 for the warehouse.",
    number="INTEGER",
    complete_on="DATE",
    method_settings="VARCHAR",
    is_sealed="BOOLEAN",
    is_kept="BOOLEAN",
)

FIXING = (
    Column("benchmark", "VARCHAR", "The benchmark's name.", ("marts.fixings.benchmark",)),
    Column("tenor", "VARCHAR", "Its tenor.", ("marts.fixings.tenor",)),
    Column("date", "DATE", "The day of the fixing.", ("marts.fixings.date",)),
)
HELD_REVISIONS = Table(
    "audit.held_revisions",
    "One row per final fixing that today's data or settings would change.",
    (
        *FIXING,
        Column("published_rate", _RATE, "Percent per year.", ("marts.fixings.rate",)),
        Column("computed_rate", _RATE, "What a restatement would give. Empty for no fixing."),
        Column("since_run_id", "VARCHAR", "The first run to compute that; see audit.runs."),
    ),
)
FINAL_FIXINGS = Table(
    "audit.final_fixings",
    "One row per time that a fixing became final.",
    (
        *FIXING,
        Column("rate", _RATE, "Percent per year.", ("marts.fixings.rate",)),
        Column("complete_on", "DATE", "The day on which it was first published complete."),
        Column("run_id", "VARCHAR", "The first run to publish it as final; see audit.runs."),
        Column("method_settings", "VARCHAR", "Its row of marts.benchmark_methods then, as JSON."),
    ),
)
RESTATEMENTS = Table(
    "audit.restatements",
    "One row per restatement that a run has made.",
    (
        FIXING[0],
        Column("tenor", "VARCHAR", "The tenor. Empty for all."),
        Column("first_date", "DATE", "The first day that it covers."),
        Column("last_date", "DATE", "The last."),
        Column("reason", "VARCHAR", "Why, as given to `roundlot restate`."),
        Column("asked_at", "TIMESTAMP", "When it was asked for, in UTC."),
        Column("run_id", "VARCHAR", "The run that made it; see audit.runs."),
    ),
)
