"""All Dagster code. `roundlot.definitions.location` is what Dagster loads."""

import gc

# Dagster, dbt and Great Expectations make millions of objects that live as long as the process.
# At Python's default threshold, collecting garbage among them takes a fifth of a small run.
gc.set_threshold(200_000, 20, 20)
