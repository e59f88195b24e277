"""Where a loan that was found by the market's habits departs from the user's settings."""

from collections.abc import Iterator

from roundlot.audit.explain.bands import limits
from roundlot.audit.explain.evidence import Evidence, Row
from roundlot.audit.explain.figures import figure
from roundlot.audit.explain.pairing import band_fails, reason


def departures(evidence: Evidence, loan: Row, worked: Row) -> Iterator[Row]:
    """`worked` is the loan's arithmetic."""
    settings, start, principal = evidence.settings, loan["start_date"], loan["principal"]
    rule = settings.term if loan["kind"] == "term" else settings.overnight
    known = ("simple", "learnt", "learnt_daily", "interest_apart")
    if loan["pattern"] not in known or loan["kind"] == "facility":
        yield reason("pattern", "No rule under the settings knows this way of paying.")
    band = limits(evidence, loan["kind"], start, loan["days"])
    yield from band_fails(band, loan["rate"], start, loan["kind"])
    if principal % settings.overnight.lot:
        lot = figure(settings.overnight.lot, 0)
        yield reason("not_a_round_lot", f"The principal is no multiple of the lot of {lot}.")
    if principal < rule.min_principal:
        least = figure(rule.min_principal, 0)
        yield reason("below_minimum", f"The principal is below the minimum of {least}.")
    if loan["rate"] % rule.rate_tick and loan["pattern"] != "bundled":
        yield reason(
            "off_tick", f"The rate is no multiple of the tick of {figure(rule.rate_tick)}."
        )
    if loan["day_basis"] not in settings.market.day_bases:
        yield reason("other_basis", f"Interest is counted on a year of {loan['day_basis']} days.")
    if worked["whole_units"]:
        yield reason("whole_units", "Interest is rounded to whole units.")
