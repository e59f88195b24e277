"""A fixing: its rule, its inputs and their weights, and the way back from them to the rate."""

import json
import math
from datetime import date
from decimal import Decimal

from roundlot.audit.explain.evidence import Evidence, Row
from roundlot.audit.explain.loan import payments_of
from roundlot.audit.explain.replaced import RowKey
from roundlot.core.calendars import business_days
from roundlot.core.errors import RoundlotError
from roundlot.core.tenors import parse_tenor
from roundlot.settings.benchmark_rules import INFERRED

# A benchmark that has left the settings still has a history.
_DAYS = """(
    select benchmark, tenor, date from marts.fixings
    union select benchmark, tenor, date from marts.missing_fixings
)"""
_KNOWN = f"(from {_DAYS} union select benchmark, tenor, date from audit.fixing_history)"
_AFTER_THE_FILTERS = (
    *("too few banks", "the policy rate is used", "no fixing", "overridden"),
    *("trimmed as", "below the median", "above the median"),
)
_ONE = "where benchmark = {} and tenor = {} and date = {}"


def explain_fixing(evidence: Evidence, benchmark: str, day: date, tenor: str | None = None) -> Row:
    benchmark = _known_benchmark(evidence, benchmark)
    tenor = _known_tenor(evidence, benchmark, tenor)
    key = (benchmark, tenor, day)
    fixing = evidence.row(f"from marts.fixings {_ONE}", *key)
    final = _finality(evidence, key) if fixing and fixing.get("is_final") else None
    defined = final.pop("settings") if final else _in_force(evidence, benchmark, day)
    inputs = _inputs(evidence, key, defined)
    revisions = evidence.rows(
        "select old_rate, new_rate, cause, revised_at, run_number, run_id "
        f"from audit.revisions join audit.runs using (run_id) {_ONE} order by run_number",
        *key,
    )
    first = evidence.row(
        "select rate, known_from, run_number, run_id "
        f"from audit.fixing_history join audit.runs using (run_id) {_ONE} order by run_number",
        *key,
    )
    provenance = evidence.provenance()
    _confirm_as_published(provenance["run"], first, revisions)
    return {
        "benchmark": benchmark,
        "tenor": tenor,
        "date": day,
        **(fixing or {"rate": None}),
        "no_fixing": None if fixing else _why_none(evidence, key, defined),
        "rule": defined.get("rule"),
        "settings": {k: v for k, v in defined.items() if v is not None and k != "benchmark"},
        "inputs": inputs,
        "adjusted_by": _adjusted_by(evidence, key, defined, inputs),
        "own_day": _own_day(inputs),
        "arithmetic": fixing and _arithmetic(evidence, fixing, inputs, defined["decimals"]),
        "first_published": first,
        "revisions": revisions,
        "final": final,
        **_controls(evidence, key),
        **provenance,
    }


def _controls(evidence: Evidence, key: tuple) -> Row:
    if not evidence.has("audit.held_revisions"):
        return {"held_revision": None, "restatements": []}
    return {
        "held_revision": evidence.row(
            f"select computed_rate, since_run_id from audit.held_revisions {_ONE}", *key
        ),
        "restatements": evidence.rows(
            "select reason, asked_at, run_number, run_id "
            "from audit.restatements join audit.runs using (run_id) where benchmark = {0} "
            "and coalesce(tenor = {1}, true) and {2} between first_date and last_date "
            "order by asked_at",
            *key,
        ),
    }


def _confirm_as_published(run: Row, first: Row | None, revisions: list[Row]) -> None:
    """The rebuild of an earlier run is one run more, which must not have moved this fixing."""
    moved = [each["old_rate"] for each in revisions if each["run_number"] > run["run_number"]]
    if moved or (first and first["run_number"] > run["run_number"]):
        was = f"{moved[0].normalize():f}%" if moved and moved[0] is not None else "no fixing"
        raise RoundlotError(
            f"Run {run['run_id']} published {was}, which the installed code does not give. "
            f"Install Roundlot {run['version']} to explain it."
        )


def _in_force(evidence: Evidence, benchmark: str, day: date) -> Row:
    if not evidence.has("marts.benchmark_methods"):
        return evidence.row("from marts.benchmarks where benchmark = {}", benchmark) or {}
    method = evidence.row(
        "from marts.benchmark_methods where benchmark = {0} "
        "and coalesce(in_force_from <= {1}, true) and coalesce({1} <= in_force_to, true)",
        *(benchmark, day),
    )
    return method or {}


def _finality(evidence: Evidence, key: tuple) -> Row:
    """When it became final, and the settings that it was fixed under."""
    [*_, final] = evidence.rows(
        "select complete_on, method_settings "
        f"from audit.final_fixings join audit.runs using (run_id) {_ONE} order by run_number",
        *key,
    )
    settings = json.loads(final["method_settings"], parse_float=Decimal)
    return {"complete_on": final["complete_on"], "settings": settings}


def _known_benchmark(evidence: Evidence, name: str) -> str:
    names = [
        row["benchmark"]
        for row in evidence.rows(
            "select benchmark from marts.benchmarks "
            "union select benchmark from audit.fixing_history order by benchmark"
        )
    ]
    alike = [name] if name in names else [n for n in names if n.casefold() == name.casefold()]
    if len(alike) != 1:
        known = ", ".join(names) or "none"
        raise RoundlotError(f"The published run has no benchmark {name!r}. It has {known}.")
    return alike[0]


def _known_tenor(evidence: Evidence, benchmark: str, tenor: str | None) -> str | None:
    found = evidence.rows(
        f"select distinct tenor from {_KNOWN} where benchmark = {{}} order by tenor", benchmark
    )
    tenors = [row["tenor"] for row in found]
    if tenor is None:
        if len(tenors) > 1:
            raise RoundlotError(f"Add --tenor, as {benchmark} has several: {', '.join(tenors)}.")
        return tenors[0] if tenors else None
    try:
        tenor = parse_tenor(tenor)
    except ValueError as error:
        raise RoundlotError(f"{error}.") from None
    if tenors and tenor not in tenors:
        raise RoundlotError(f"{benchmark} has no tenor {tenor}. It has {', '.join(tenors)}.")
    return tenor


def _inputs(evidence: Evidence, key: tuple, defined: Row) -> list[Row]:
    inputs = evidence.rows(
        f"select * exclude (benchmark, tenor, date) from marts.fixing_inputs {_ONE} "
        "order by rate, input_date, input_id",
        *key,
    )
    if defined.get("source") in INFERRED:
        payments = payments_of(evidence, {each["input_id"] for each in inputs})
        inputs = [{**each, "payments": payments[each["input_id"]]} for each in inputs]
    if defined.get("source") == "trades" and evidence.has("marts.trades"):
        inputs = _with_members(evidence, inputs)
    return [evidence.cite(each, _row_key(each, key, defined)) for each in inputs]


def _with_members(evidence: Evidence, inputs: list[Row]) -> list[Row]:
    """Reports come zipped by the hundred, so a row's number needs the member's name."""
    trades = evidence.rows(
        "select trade_date, deal_id, file_id, source_part from marts.trades where trade_date in {}",
        {each["input_date"] for each in inputs},
    )
    parts = {(t["trade_date"], t["deal_id"], t["file_id"]): t["source_part"] for t in trades}
    return [
        {**each, "source_part": parts.get((each["input_date"], each["input_id"], each["file_id"]))}
        for each in inputs
    ]


def _adjusted_by(evidence: Evidence, key: tuple, defined: Row, inputs: list[Row]) -> Row | None:
    """The values of the series that moved the deals: on the fixing's day, and on theirs."""
    if not defined.get("adjust_by"):
        return None
    _, tenor, day = key
    name = defined["adjust_by"].replace("{tenor}", tenor or "")
    moved = [each for each in inputs if each["volume"] is not None and _passed(each["reason"])]
    values = []
    for needed in sorted({day, *(each["input_date"] for each in moved)}):
        value = evidence.row(
            "select date, value, file_id, source_row from marts.series "
            "where regexp_replace(upper(series), '_1Y$', '_12M') "
            "= regexp_replace(upper({}), '_1Y$', '_12M') and date <= {} "
            "order by date desc, series limit 1",
            *(name, needed),
        )
        if value:
            values.append({"for_date": needed, **evidence.cite(value)})
    # A final fixing keeps its inputs, and the series may have been corrected since.
    levels = {each["for_date"]: each["value"] for each in values}
    agrees = all(
        {day, each["input_date"]} <= levels.keys()
        and levels[day] - levels[each["input_date"]] == _move(each)
        for each in moved
        if _move(each) is not None
    )
    return {"series": name, "values": values, "agrees": agrees}


def _move(used: Row) -> Decimal | None:
    """What `adjust_by` added. Inputs stored without that column have it in `policy_change`."""
    adjustment = used.get("adjustment")
    return (used["policy_change"] or None) if adjustment is None else adjustment


def _row_key(used: Row, key: tuple, defined: Row) -> RowKey | None:
    benchmark, tenor, _ = key
    day, bank = used["input_date"], used["contributor"]
    if used["kind"] == "override":
        return (
            "fixing_overrides",
            day,
            f"{benchmark}/{tenor}" if defined["tenors"] != tenor else benchmark,
        )
    if used["kind"] in ("policy_rate", "last_fixing") or defined["source"] in INFERRED:
        return None
    rest = {
        "panel_reports": f"{bank}/{used['kind']}",
        "panel_quotes": f"{defined.get('quotes')}/{tenor}/{bank}",
    }
    return defined["source"], day, rest.get(defined["source"]) or str(used["input_id"])


def _passed(reason: str | None) -> bool:
    """Whether an input got through the filters, whatever the rule then did with it."""
    return reason is None or reason.startswith(_AFTER_THE_FILTERS)


def _own_day(inputs: list[Row]) -> Row:
    """The day's own dealing that passed the filters, which is what a rule's minimums judge."""
    own = [
        each
        for each in inputs
        if each["lag_days"] == 0 and each["volume"] is not None and _passed(each["reason"])
    ]
    # A trade that names one bank does not say here on which side that bank stood.
    named = all(each["counterparty"] for each in own)
    return {
        "contributors": len({each["contributor"] for each in own} - {None}),
        "borrowers": len({each["counterparty"] for each in own}) if named else None,
        "volume": sum(each["volume"] for each in own),
    }


def _arithmetic(evidence: Evidence, fixing: Row, inputs: list[Row], decimals: int) -> Row:
    used = [each for each in inputs if each["weight"]]
    policy = None
    if fixing["method"] == "policy_rate":
        policy = evidence.series_value(evidence.settings.market.policy_series, fixing["date"])
        if fixing.get("is_final"):
            # The series may have been corrected since.
            [then] = used
            policy = {"series": then["input_id"], "date": then["input_date"], "value": then["rate"]}
            policy |= {name: then[name] for name in ("file_id", "source_row")}
        form, top, bottom = "policy_rate", policy["value"] if policy else Decimal("NaN"), 1
    elif fixing["method"] in ("override", "republished"):
        form, top, bottom = fixing["method"], sum(each["rate"] for each in used), 1
    elif all(math.isclose(each["weight"] * len(used), 1, rel_tol=1e-12) for each in used):
        form, top, bottom = "mean", sum(each["rate"] for each in used), len(used)
    elif (volume := sum(each["volume"] or 0 for each in used)) and all(
        math.isclose(each["weight"], (each["volume"] or 0) / volume, rel_tol=1e-12) for each in used
    ):
        form, top, bottom = "volumes", sum(each["volume"] * each["rate"] for each in used), volume
    else:
        top = sum(Decimal(repr(each["weight"])) * each["rate"] for each in used)
        form, bottom = "weights", 1
    rate = top / bottom if bottom else Decimal("NaN")
    # Weights are floats, so a rate that lies exactly between two roundings may show either side.
    slack = Decimal("1e-12") if form == "weights" else 0
    half = Decimal(5).scaleb(-decimals - 1)
    agrees = not rate.is_nan() and (
        abs(float(rate) - fixing["unrounded_rate"]) < 1e-9
        and abs(rate - fixing["rate"]) <= half + slack
    )
    return {
        "form": form,
        "numerator": top if not rate.is_nan() else None,
        "denominator": bottom,
        "rate": None if rate.is_nan() else round(rate, 12),
        "policy_rate": policy and evidence.cite(policy),
        "agrees": agrees,
    }


def _why_none(evidence: Evidence, key: tuple, defined: Row) -> str:
    benchmark, tenor, day = key
    if not defined:
        if benchmark in evidence.settings.benchmarks:
            return "No fixing was due: a change in its settings switches it off on that day."
        return "The benchmark is no longer in the settings."
    if missing := evidence.row(f"from marts.missing_fixings {_ONE}", *key):
        later = "" if missing["complete"] else " Later or missing data could still give one."
        return f"A fixing was due, but the rule gave none: {missing['reason']}.{later}"
    source = defined["source"].replace("_", " ")
    span = evidence.rows(
        f"select min(date) as first, max(date) as last from {_DAYS} "
        "where benchmark = {} and tenor = {}",
        *(benchmark, tenor),
    )[0]
    if span["first"] is None:
        return f"No fixing was due on any day: the published run has no {source} for it."
    if not span["first"] <= day <= span["last"]:
        return f"No fixing was due: its {source} cover {span['first']} to {span['last']}."
    method = evidence.settings.benchmarks[benchmark].on(day)
    market, own = evidence.settings.market, method and method.calendar
    if not business_days(own or market.calendar, day, day, () if own else market.extra_holidays):
        return f"No fixing was due: {day:%A} {day} is no business day in its calendar."
    return f"No fixing was due: the run has no {source} for that day."
