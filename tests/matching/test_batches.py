from roundlot.matching import batches
from roundlot.simulation import write_market
from tests.support.models import Models

SWEEPS = ("int_overnight_losers", "int_scenario_losers", "int_losers", "int_zero_rate_pairs")


def test_a_history_swept_in_batches_gives_the_same_loans(tmp_path, monkeypatch):
    write_market(tmp_path, "zero-rate", days=40, banks=8, payments_per_day=600)
    models = Models.from_folder(tmp_path)

    def swept():
        models.take_in()
        return {name: models.rows(f"from intermediate.{name} order by all") for name in SWEEPS}

    at_once = swept()
    assert all(at_once.values())
    monkeypatch.setattr(batches, "MOST_ROWS", 400)
    assert swept() == at_once
