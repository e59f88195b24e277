"""A fixing in words."""

from collections import Counter
from datetime import date

from roundlot.audit.explain.evidence import Row
from roundlot.audit.explain.figures import counted, figure, percent
from roundlot.audit.explain.text.page import Page, place

_RULES = {
    "nowa-2011": "The volume-weighted mean of the banks' reports. With too few banks or too little "
    "volume, the plain mean of their estimates.",
    "nowa-2020": "The volume-weighted mean of the day's overnight deals. On a thin day, those "
    "behind the previous fixing are added; from the fourth thin day in a row, the policy rate.",
    "weighted-mean": "The volume-weighted mean.",
    "trimmed-weighted-mean": "The volume-weighted mean, once the share `trim` of the volume is "
    "removed at each end, pro rata at the cut.",
    "weighted-median": "The rate at which half of the volume is reached.",
    "window": "The mean rate of the deals inside the window, each weighted by its "
    "principal × decay to the power of its lag.",
}
_QUOTE_RULE = (
    "The plain mean of the quotes, once as many of the highest as of the lowest are dropped."
)


def fixing_text(fixing: Row) -> str:
    settings, day = fixing["settings"], fixing["date"]
    name = " ".join(filter(None, [fixing["benchmark"], fixing["tenor"]]))
    decimals = settings.get("decimals", 2)

    def fixed(rate: float | None) -> str:
        return "no fixing" if rate is None else f"{figure(rate, decimals, 10)}%"

    page = Page(f"{name} on {day:%A} {day}: {fixed(fixing['rate'])}")
    if fixing["no_fixing"]:
        page.say(fixing["no_fixing"])
    else:
        _summary(page, fixing)
    if final := fixing["final"]:
        page.say(f"It is final, and was first published complete on {final['complete_on']}.")
    if held := fixing["held_revision"]:
        page.say(
            f"Held: today's data and settings give {fixed(held['computed_rate'])}, since run "
            f"{held['since_run_id']}. `roundlot restate` would publish that."
        )
    if settings:
        page.heading(f"Rule: {fixing['rule']}, on {settings['source'].replace('_', ' ')}")
        quoted = settings["source"] == "panel_quotes"
        page.say(_QUOTE_RULE if quoted else _RULES.get(fixing["rule"], ""))
        _reading(page, fixing)
        # No space around the sign, so that a setting is never broken across lines.
        shown = (f"{k}={_setting(v)}" for k, v in settings.items() if k not in ("rule", "source"))
        page.say(f"Settings: {'; '.join(shown)}.")
    if fixing["inputs"]:
        _inputs(
            page, fixing["inputs"], "adjustment" if "adjust_by" in settings else "policy change"
        )
    if fixing["adjusted_by"]:
        _levels(page, fixing["adjusted_by"])
    if fixing["arithmetic"]:
        _arithmetic(page, fixing["arithmetic"], decimals, fixed(fixing["rate"]))
    if first := fixing["first_published"]:
        page.heading("History")
        page.say(
            f"First published as {fixed(first['rate'])} by run {first['run_number']}, on "
            f"{first['known_from']:%Y-%m-%d at %H:%M} UTC"
            + ("." if fixing["revisions"] else ", and never revised.")
        )
        for revision in fixing["revisions"]:
            page.say(
                f"Run {revision['run_number']}, on {revision['revised_at']:%Y-%m-%d at %H:%M} UTC, "
                f"changed it from {fixed(revision['old_rate'])} to {fixed(revision['new_rate'])}. "
                f"Cause: {revision['cause']}."
            )
        for each in fixing["restatements"]:
            page.say(f"Run {each['run_number']} restated it. Reason: {each['reason']}")
    return page.finish(fixing)


def _reading(page: Page, fixing: Row) -> None:
    settings = fixing["settings"]
    if settings["source"] == "nights":
        page.say(
            "Each loan that is outstanding that night counts, at that night's balance and rate."
        )
    if settings.get("dated_by") == "trade":
        page.say("A trade belongs to the day on which it was struck.")
    elif settings.get("dated_by") == "start" and fixing["rule"] == "window":
        page.say("A trade belongs to the day on which it starts.")
    if series := settings.get("adjust_by"):
        name = series.replace("{tenor}", fixing["tenor"] or "{tenor}")
        page.say(f"Each deal's rate is moved by the change in {name} since the day it was struck.")


def _levels(page: Page, series: Row) -> None:
    page.heading(f"Adjusted by {series['series']}")
    rows = [
        [each["for_date"], percent(each["value"]), each["date"], place(each)]
        for each in series["values"]
    ]
    page.table(["for", ">last value", "dated", "read from"], rows)
    if not series["agrees"]:
        page.say("These are today's values, and not those by which the deals were moved.")


def _setting(value: str | date | bool | float) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, str | date) else figure(value, 0)


def _summary(page: Page, fixing: Row) -> None:
    own, settings = fixing["own_day"], fixing["settings"]
    lent = f"{counted(own['contributors'], 'bank')} lent {figure(own['volume'], 0)}"
    needed = (
        f"the rule needs {counted(settings.get('min_contributors', 0), 'bank')}"
        f"{' on each side' if fixing['rule'] == 'nowa-2020' else ''} and "
        f"{figure(settings.get('min_volume', 0), 0)}"
    )
    if own["borrowers"] is None:
        thin = f"deals came to {figure(own['volume'], 0)} that day, not all naming both banks"
    else:
        thin = f"{lent} to {counted(own['borrowers'], 'bank')} that day"
    thin += f", and {needed}."
    match fixing["method"]:
        case "estimated":
            page.say(f"Estimated: {lent} that day, and {needed}. The banks' estimates were used.")
        case "contingency":
            page.say(f"Contingency: {thin} The deals behind the previous fixing were added.")
        case "policy_rate":
            page.say(f"Policy rate: {thin} It is at least the fourth such day in a row.")
        case "override":
            page.say(f"Override, approved by {fixing['approved_by']}: {fixing['override_reason']}")
        case "republished":
            page.say(
                f"Republished: {counted(fixing['day_inputs'], 'bank')} quoted, and the rule needs "
                f"{settings['min_contributors']}. The last rate is published again."
            )
        case "widened":
            page.say(
                f"Widened: a lag of {settings['lag_days']} business days held less than "
                f"{figure(settings['min_volume'], 0)}, so the window reaches further."
            )
    if fixing["method"] not in ("policy_rate", "override", "republished"):
        volume = (
            "" if fixing["volume"] is None else f" and a volume of {figure(fixing['volume'], 0)}"
        )
        noise = fixing["noise"]
        noise = "" if noise is None else f" Its sampling noise is {noise:.3f} of a single input's."
        page.say(f"The sample has {counted(fixing['contributors'], 'contributor')}{volume}.{noise}")
    _dispersion(page, fixing)
    if not fixing["complete"]:
        series = ", or the day's value of adjust_by," if "adjust_by" in settings else ""
        page.say(
            f"It is incomplete: deals that belong to its sample{series} may not have been seen yet."
        )
    if fixing["published_rate"] is not None:
        gap = (fixing["rate"] - fixing["published_rate"]) * 100
        side = f"{figure(abs(gap), 0)} bp {'above' if gap > 0 else 'below'}" if gap else "equal to"
        page.say(
            f"It is {side} the loaded series of the same name, {percent(fixing['published_rate'])}."
        )


def _dispersion(page: Page, fixing: Row) -> None:
    if fixing.get("std_error_bp") is not None:
        page.say(
            f"The deals' rates have a standard deviation of {fixing['dispersion_bp']:.2f} bp, and "
            f"its standard error is {fixing['std_error_bp']:.2f} bp."
        )
    if fixing.get("rate_p50") is not None:
        rates = ", ".join(percent(fixing[f"rate_p{share}"]) for share in (10, 25, 50, 75, 90))
        page.say(f"Of the volume, 10, 25, 50, 75 and 90% are reached at {rates}.")


def _inputs(page: Page, inputs: list[Row], move: str) -> None:
    reasons = Counter(each["reason"] for each in inputs)
    page.heading(f"Inputs: {reasons[None]:,} used, {len(inputs) - reasons[None]:,} left out")
    dated = len({each["input_date"] for each in inputs}) > 1
    rows = []
    for each in inputs:
        origins = [
            f"{place(paid)} ({paid['role']} {paid['payment_id']})"
            for paid in each.get("payments", ())
        ] or [place(each) if each["file_id"] else ""]
        banks = " to ".join(filter(None, [each["contributor"], each["counterparty"]]))
        cells = [
            each["input_id"],
            "" if each["input_id"] in (banks, f"{banks}:estimate") else banks,
            each["input_date"] if dated else "",
            each["lag_days"] if dated else "",
            figure(each["volume"], 0),
            percent(each["rate"]),
            figure(each.get("adjustment") or each["policy_change"] or None),
            each["reason"] or figure(each["weight"], 6),
        ]
        rows += [[*cells, origins[0]], *([*[""] * len(cells), more] for more in origins[1:])]
    headings = ["input", "banks", "dated", ">lag", ">volume", ">rate", f">of which {move}"]
    page.table([*headings, "weight, or why left out", "read from"], rows)


def _arithmetic(page: Page, worked: Row, decimals: int, published: str) -> None:
    page.heading("Arithmetic")
    top, bottom = figure(worked["numerator"], 0, 10), figure(worked["denominator"], 0)
    rate = figure(worked["rate"], 2, 10)
    match worked["form"]:
        case "mean":
            page.say(f"sum of the rates used / their number = {top} / {bottom} = {rate}")
        case "volumes":
            page.say(f"sum of volume × rate / sum of volume = {top} / {bottom} = {rate}")
        case "override" | "republished":
            page.say(f"the one input = {rate}")
        case "weights":
            page.say(f"sum of weight × rate = {rate}")
        case "policy_rate" if policy := worked["policy_rate"]:
            page.say(f"{policy['series']} is {rate} since {policy['date']} ({place(policy)}).")
    if worked["agrees"]:
        page.say(f"Rounded half away from zero to {counted(decimals, 'decimal')}: {published}.")
    else:
        page.say(f"THIS DOES NOT AGREE with the published {published}. Run `roundlot verify`.")
