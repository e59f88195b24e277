from roundlot.matching.confidence import beliefs


def model(dbt, session):
    return beliefs(
        session,
        dbt.ref("int_periods"),
        dbt.ref("int_candidate_evidence"),
        dbt.ref("int_leg_evidence"),
    )
