"""The rates that a loan could have, and where they come from."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from itertools import pairwise
from statistics import fmean

from roundlot.audit.explain.evidence import Evidence, Row
from roundlot.audit.explain.figures import rounded


def term_reference(band: Row, days: int) -> Decimal | None:
    """Linear in days from the policy rate through the tenors, and flat beyond the last."""
    if not band["term_references"] or band["policy_rate"] is None:
        return None
    rates = defaultdict(list, {1: [float(band["policy_rate"])]})
    for point in band["term_references"]:
        rates[point["days"]].append(point["rate"])
    points = sorted((length, fmean(values)) for length, values in rates.items())
    for (start, low), (end, high) in pairwise(points):
        if days < end:
            return rounded(low + (high - low) / (end - start) * (days - start), 10)
    return rounded(points[-1][1], 10)


def limits(evidence: Evidence, kind: str, start: date, days: int) -> Row | None:
    """The floor, ceiling and reference for a loan of this kind, if its first day has them."""
    band = evidence.band(start)
    if band is None:
        return None
    if kind != "term":
        reference, floor, ceiling = band["policy_rate"], band["floor_rate"], band["ceiling_rate"]
    elif (reference := term_reference(band, days)) is not None:
        width = evidence.settings.term.half_width
        floor, ceiling = reference - width, reference + width
    else:
        return None
    if floor is None or ceiling is None:
        return None
    return {"floor": floor, "ceiling": ceiling, "reference": reference}


def band_of(evidence: Evidence, loan: Row) -> Row | None:
    """A loan's limits, with the value, file and row of each series behind them."""
    start, settings = loan["start_date"], evidence.settings
    band, found = evidence.band(start), limits(evidence, loan["kind"], start, loan["days"])
    if band is None or found is None:
        return None
    uses: list[tuple[str, str, date, Decimal | None]]
    if loan["kind"] == "term":
        uses = [("1 day", settings.market.policy_series, start, None)]
        uses += [(f"{p['days']} days", p["series"], start, None) for p in band["term_references"]]
        found["half_width"] = settings.term.half_width
    else:
        bounds = {"floor": settings.overnight.floor, "ceiling": settings.overnight.ceiling}
        uses = [(e, band[f"{e}_series"], band[f"{e}_date"], b.spread) for e, b in bounds.items()]
    series = [
        {"use": use, **evidence.cite(value), "spread": spread}
        for use, name, day, spread in uses
        if (value := evidence.series_value(name, day))
    ]
    return {**found, "series": series}
