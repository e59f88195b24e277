import duckdb
import pytest

from roundlot.store.digests import difference, digest


@pytest.mark.parametrize(
    ("column", "first_format", "allowed"),
    [("weight", True, True), ("weight", False, False), ("share", True, False)],
)
def test_only_a_first_format_sum_of_a_tables_own_weights_may_vary(column, first_format, allowed):
    rows = f"(select range as id, 0.1e0 * range as {column} from range(1000))"
    recorded = digest(duckdb.connect(), rows)
    if first_format:
        recorded.pop("weights", None)
    total, size, weights = recorded["floats"][column]
    rebuilt = recorded | {"floats": {column: [total, size, weights * (1 + 1e-13)]}}
    assert (difference(recorded, rebuilt) is None) == allowed
