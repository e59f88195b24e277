from roundlot.matching.sweep import losers


def model(dbt, session):
    return losers(dbt.ref("int_claims").filter("run = 0"))
