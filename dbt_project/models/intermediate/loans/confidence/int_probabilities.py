from roundlot.matching.confidence import probabilities
from roundlot.matching.cores import Cores


def model(dbt, session):
    dbt.ref("int_reaches")
    return probabilities(
        dbt.ref("int_candidate_evidence"),
        dbt.ref("int_leg_evidence"),
        dbt.source("settings", "ticks"),
        Cores.of(session),
    )
