import pytest

from roundlot.matching import batches, cores
from roundlot.simulation import write_market
from tests.support.models import Models

pytestmark = pytest.mark.slow

IN_PYTHON = (
    "int_one_night_search",
    "int_rolled_search",
    "int_probabilities",
    "int_overnight_losers",
    "int_scenario_losers",
    "int_later_losers",
    "int_zero_rate_search",
)


def test_batches_and_several_cores_give_the_same_loans(tmp_path, monkeypatch):
    write_market(tmp_path, "zero-rate", days=40, banks=8, payments_per_day=600)
    models = Models.from_folder(tmp_path)
    models.connection.execute("set threads = 2")

    def assigned():
        models.take_in()
        return {name: models.rows(f"from intermediate.{name} order by all") for name in IN_PYTHON}

    at_once = assigned()
    assert all(at_once.values())
    monkeypatch.setattr(batches, "MOST_ROWS", 200)
    monkeypatch.setattr(cores, "LEAST_ROWS", 0)
    assert assigned() == at_once
