from roundlot.matching.sweep import losers

# Each scenario has the payments to itself.
CLAIMS = """
    turn,
    unnest([start_date, maturity_date]) as value_date,
    concat(scenario, ' ', unnest([start_payment_id, repayment_id])) as payment_id
"""


def model(dbt, session):
    return losers(dbt.ref("int_scenario_candidates").select(CLAIMS))
