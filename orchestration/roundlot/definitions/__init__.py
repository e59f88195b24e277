"""All Dagster code. `roundlot.definitions.location` is what Dagster loads."""
