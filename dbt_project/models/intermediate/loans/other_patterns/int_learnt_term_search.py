from roundlot.matching.learnt.searching import search


def model(dbt, session):
    dbt.ref("int_reaches")
    # Of earlier days only the round sums are needed.
    today, scans = dbt.ref("int_dealing_payments"), dbt.ref("int_scan_days")
    sought = scans.select("date as value_date")
    earlier = dbt.ref("int_round_sums").join(sought, "value_date", how="anti")
    return search(
        session,
        "term",
        payments=today.union(earlier),
        near=dbt.ref("int_near_repayments"),
        days=dbt.ref("int_dealing_days"),
        scans=scans,
    )
