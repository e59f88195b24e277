"""A loan in words."""

from roundlot.audit.explain.evidence import Row
from roundlot.audit.explain.figures import counted, figure, percent
from roundlot.audit.explain.text.page import Page, clock, place

_PATTERNS = {
    "simple": "The interest came back with the principal.",
    "interest_apart": "The principal came back alone, and the interest was a payment of its own.",
    "compounded": "It was rolled each business day, and the interest compounded until the end.",
    "paid_daily": "It was rolled each business day, and each night's interest was paid when due.",
}
_ROUNDINGS = {"once": "only at the end", "daily": "each day"}


def terms(loan: Row) -> str:
    return (
        f"{loan['lender']} lent {loan['borrower']} {figure(loan['principal'])} at "
        f"{percent(loan['rate'])}, from {loan['start_date']:%A} {loan['start_date']} to "
        f"{loan['maturity_date']:%A} {loan['maturity_date']} ({counted(loan['days'], 'day')})."
    )


def loan_text(loan: Row) -> str:
    page = Page(f"Loan {loan['loan_id']}: {loan['kind']}, in {loan['currency']}")
    page.say(terms(loan))
    zero = loan["kind"] == "zero_rate"
    page.say("Exactly the principal came back." if zero else _PATTERNS[loan["pattern"]])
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
    _band(page, loan)

    page.heading("Confidence")
    if loan["confidence"] is None:
        page.say("None: a loan without interest looks the same as cash moved out and back.")
    else:
        page.say(
            f"{figure(loan['confidence'], 2, 4)}, the estimated probability that these payments do "
            "not match by accident. The loan is inferred from payments alone."
        )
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
    page.say(
        f"The principal is {figure(loan['principal'] / rules['lot'], 0)} × the lot of "
        f"{figure(rules['lot'], 0)}, and the minimum is {figure(rules['min_principal'], 0)}."
    )
    if loan["kind"] == "rollover":
        page.say(f"Each night earns balance × rate × days / {loan['day_basis']}.")
        if worked["rounding"]:
            page.say(f"It is rounded to the cent {_ROUNDINGS[worked['rounding']]}.")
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
    gap, tolerance = figure(worked["largest_difference"], 0), figure(rules["tolerance"])
    if not worked["agrees"]:
        page.say(f"THIS DOES NOT AGREE with the published loan (by {gap}). Run `roundlot verify`.")
    elif loan["day_basis"]:
        subject = (
            "No night differs by more than" if loan["pattern"] == "paid_daily" else "They differ by"
        )
        page.say(f"{subject} {gap}, which is less than the tolerance of {tolerance}.")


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
