import pytest

from roundlot.core.errors import RoundlotError
from roundlot.matching import batches, cores
from roundlot.matching.learnt import sharing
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


def test_processes_that_share_the_days_find_the_same_facilities(tmp_path, monkeypatch):
    write_market(tmp_path, days=30, banks=7, payments_per_day=600)
    models = Models.from_folder(tmp_path)
    models.connection.execute("set threads = 3")

    def searched():
        models.take_in()
        return models.sql("from intermediate.int_rolled_search order by all")

    alone = searched().fetchall()
    # The last process has both candidates and caps to send back.
    late = searched().order("maturity_date desc").limit(len(alone) // 4)
    assert sorted(late.select("cap is null").distinct().fetchall()) == [(False,), (True,)]
    monkeypatch.setattr(sharing, "LEAST_DAYS", 1)
    monkeypatch.setattr(sharing, "LEAST_PAYMENTS", 1)
    assert searched().fetchall() == alone

    monkeypatch.setattr(sharing, "PYTHON", ["false"])
    with pytest.raises(RoundlotError, match="ended with status 1"):
        searched()
