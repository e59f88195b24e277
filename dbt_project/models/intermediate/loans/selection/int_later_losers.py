from roundlot.matching.assignment import earlier_rows, losers

CONTENDER = "candidate_id, kind, lender_party, borrower_party, maturity_date, payments"
# Interest paid daily until the end also fits any shorter loan whose principal happens to come
# back, so more payments go first.
ORDER = (
    "is_doubtful, period nulls first, precedence, -preference, -len(payments), place, "
    "-likelihood, turn"
)


def model(dbt, session):
    dbt.ref("int_reaches")
    # Overnight loans are settled already. They go first, and only hold their payments.
    overnight = dbt.ref("int_overnight_loans").select(
        f"{CONTENDER}, -turn as turn, false as is_doubtful, null::date as period, 0 as precedence, "
        "0e0 as preference, -turn as place, 0e0 as likelihood"
    )
    later = dbt.ref("int_weighed_candidates").filter("kind != 'overnight'")
    contenders = overnight.union(later.select(*overnight.columns))
    return losers(session, contenders, earlier_rows(dbt, session), ORDER)
