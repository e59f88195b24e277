"""All Dagster code. `roundlot.definitions.location` is what Dagster loads."""

from roundlot.core.garbage import collect_rarely
from roundlot.pipeline.dbt.project import ignore_dbt_variables

# dbt reads some of them as it is imported.
ignore_dbt_variables()
collect_rarely()
