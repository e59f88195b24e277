"""A loan in words."""

from math import tanh

from roundlot.audit.explain.evidence import Row
from roundlot.audit.explain.figures import counted, figure, percent
from roundlot.audit.explain.text.page import Page, clock, place

_PATTERNS = {
    "simple": "The interest came back with the principal.",
    "interest_apart": "The principal came back alone, and the interest was a payment of its own.",
    "compounded": "It was rolled each business day, and the interest compounded until the end.",
    "paid_daily": "It was rolled each business day, and each night's interest was paid when due.",
    "other_account": "The repayment came from, or went to, another account of the bank's group.",
    "tranches": "The principal went out in several payments, and came back as one with interest.",
    "parts": "The principal came back in several payments, the last with all the interest.",
    "bundled": "Several loans of one day came back as one payment. Only their mean rate is known.",
    "netted": "Each day's repayment was set off against the next loan, and the difference paid.",
}
_PATTERNS["learnt_daily"] = _PATTERNS["paid_daily"]
_FACILITIES = {
    "simple": "The balance moved in round sums. Simple interest came with the last of it.",
    "compounded": "The balance moved in round sums. Compound interest came with the last of it.",
}
_LEARNT = {"term": _PATTERNS["simple"], "rollover": _PATTERNS["compounded"]}
_ROUNDINGS = {"once": "only at the end", "daily": "each day"}


def terms(loan: Row) -> str:
    moves = loan["kind"] in ("netted", "facility")
    return (
        f"{loan['lender']} lent {loan['borrower']} {figure(loan['principal'])} at "
        f"{percent(loan['rate'])}, from {loan['start_date']:%A} {loan['start_date']} to "
        f"{loan['maturity_date']:%A} {loan['maturity_date']} ({counted(loan['days'], 'day')})."
    ) + " The sum and the rate are those of the first night." * moves


def _way_of_paying(loan: Row) -> str:
    if loan["kind"] == "zero_rate":
        return "Exactly the principal came back."
    if loan["pattern"] == "learnt":
        return _LEARNT[loan["kind"]]
    return (_FACILITIES if loan["kind"] == "facility" else _PATTERNS)[loan["pattern"]]


def loan_text(loan: Row) -> str:
    page = Page(f"Loan {loan['loan_id']}: {loan['kind']}, in {loan['currency']}")
    page.say(terms(loan))
    zero = loan["kind"] == "zero_rate"
    page.say(_way_of_paying(loan))
    if loan["follows_policy"]:
        page.say("The rate is that of the first night, and moved with the policy rate.")
    if loan["for_customer"]:
        page.say("A payment names a customer, so a bank may have acted for someone else.")

    page.heading("Payments")
    page.table(
        ["role", "date", "time", "id", "from", "to", ">amount", "read from"],
        (
            (
                *(paid["role"], paid["value_date"], clock(paid), paid["payment_id"]),
                *(paid["sender"], paid["receiver"], figure(paid["amount"]), place(paid)),
            )
            for paid in loan["payments"]
        ),
    )
    _arithmetic(page, loan)
    (_departures if loan["learnt"] else _band)(page, loan)
    _confidence(page, loan)
    page.heading("Candidates that lost")
    page.losers(loan["candidates_that_lost"], loan["loan_id"])
    if not loan["candidates_that_lost"]:
        page.say(
            f"No other candidate{' with interest' if zero else ''} needed any of its payments."
        )
    if loan["fixings"]:
        page.heading("Fixings that it was an input to")
        page.table(
            ["benchmark", "tenor", "date", ">weight", "left out"],
            (
                (f["benchmark"], f["tenor"], f["date"], figure(f["weight"] or None, 6), f["reason"])
                for f in loan["fixings"]
            ),
        )
    return page.finish(loan)


def _arithmetic(page: Page, loan: Row) -> None:
    worked, rules = loan["arithmetic"], loan["settings"]
    page.heading("Arithmetic")
    if not loan["learnt"]:
        page.say(
            f"The principal is {figure(loan['principal'] / rules['lot'], 0)} × the lot of "
            f"{figure(rules['lot'], 0)}, and the minimum is {figure(rules['min_principal'], 0)}."
        )
    unit = "whole units" if worked["whole_units"] else "the cent"
    if loan["kind"] in ("rollover", "netted", "facility"):
        page.say(f"Each night earns balance × rate × days / {loan['day_basis']}.")
        if worked["rounding"]:
            page.say(f"It is rounded to {unit} {_ROUNDINGS[worked['rounding']]}.")
        page.table(
            ["from", ">days", ">balance", ">rate", ">due", ">paid"],
            (
                (
                    *(night["from"], night["days"], figure(night["balance"], 2, 2)),
                    *(
                        percent(night["rate"]),
                        figure(night["due"], 4, 4),
                        figure(night.get("paid")),
                    ),
                )
                for night in worked["periods"]
            ),
        )
        page.say(f"Interest due:  {figure(worked['interest_due'], 4, 4)}")
    elif loan["day_basis"]:
        page.say(
            f"Interest due:  {figure(loan['principal'])} × {percent(loan['rate'])} × "
            f"{loan['days']}/{loan['day_basis']} = {figure(worked['interest_due'], 4, 4)}"
        )
    page.say(f"Interest paid: {figure(worked['interest_paid'])}")
    gap, tolerance = figure(worked["largest_difference"], 0), figure(worked["tolerance"])
    if not worked["agrees"]:
        page.say(f"THIS DOES NOT AGREE with the published loan (by {gap}). Run `roundlot verify`.")
    elif loan["pattern"] == "bundled":
        page.say("The mean rate is worked back from the interest, so this fit is no evidence.")
    elif loan["day_basis"]:
        by_night = "paid" in worked["periods"][0]
        subject = "No night differs by more than" if by_night else "They differ by"
        page.say(
            f"{subject} {gap}, which is less than the tolerance of {tolerance}"
            f"{' for interest in whole units' * worked['whole_units']}."
        )


def _departures(page: Page, loan: Row) -> None:
    page.heading("Why the settings alone do not find it")
    page.say("It was found by the habits that the market shows, which marts.market_habits lists.")
    for each in loan["departures"]:
        page.say(each["text"], bullet="- ")


def _confidence(page: Page, loan: Row) -> None:
    page.heading("Confidence")
    if loan["confidence"] is None:
        page.say("None: a loan without interest looks the same as cash moved out and back.")
        return
    page.say(
        f"{figure(loan['confidence'], 2, 4)}, the estimated probability that these payments do "
        "not match by accident. The loan is inferred from payments alone."
    )
    if not loan["evidence"]:
        return
    page.say("Each feature adds to the log of the odds. Above zero, it speaks for a loan.")
    total = sum(each["log_odds"] for each in loan["evidence"])
    rows = [(each["feature"], each["log_odds"]) for each in loan["evidence"]] + [("sum", total)]
    page.table(
        ["feature", ">log-odds"],
        ((name.replace("_", " "), figure(odds, 2, 2)) for name, odds in rows),
    )
    page.say(f"1 / (1 + exp({figure(-total, 2, 2)})) = {figure((1 + tanh(total / 2)) / 2, 2, 4)}")


def _band(page: Page, loan: Row) -> None:
    if not (band := loan["band"]):
        return
    page.heading("Band")
    page.say(
        f"The rate had to be a multiple of {figure(loan['settings']['rate_tick'])} from "
        f"{percent(band['floor'])} to {percent(band['ceiling'])}."
    )
    if "half_width" in band:
        page.say(
            f"That is {figure(band['half_width'])} each side of {percent(band['reference'])}, the "
            f"reference for {counted(loan['days'], 'day')}, which is linear in days through these:"
        )
    page.table(
        ["for", "series", "dated", ">value", ">spread", "read from"],
        (
            (s["use"], s["series"], s["date"], figure(s["value"]), figure(s["spread"]), place(s))
            for s in band["series"]
        ),
    )
