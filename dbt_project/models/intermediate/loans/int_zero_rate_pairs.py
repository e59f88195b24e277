from roundlot.matching.zero_rate import round_trips


def model(dbt, session):
    return round_trips(dbt.ref("int_idle_lots"))
