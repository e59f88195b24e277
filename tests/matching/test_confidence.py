from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.accuracy.scoring import scores
from roundlot import connect
from roundlot.matching.habits import Habit
from roundlot.matching.learnt import paths
from roundlot.matching.rivalry import Rivalry
from roundlot.simulation import write_market
from tests.support.models import Models

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    """Few banks and many payments, so that most split matches are accidents."""
    root = tmp_path_factory.mktemp("crowded")
    write_market(root, "busy", seed=7, days=25, banks=10, payments_per_day=10_000)
    models = Models.from_folder(root)
    return models, scores(models, root)


def assert_accurate(total):
    assert total.precision >= 0.98
    assert total.recall >= 0.95
    assert total.mean_confidence == pytest.approx(total.share_right, abs=0.02)


@pytest.mark.pipeline
def test_the_reference_market_is_matched_accurately(reference_market):
    with connect(reference_market) as connection:
        published = SimpleNamespace(connection=connection, build=lambda _: None)
        table = scores(published, reference_market)
    assert table.loc["all kinds"].true_loans == 3_528
    assert table.loc["published rule"].matches == 2_817
    assert_accurate(table.loc["all kinds"])


def test_confidence_sorts_true_splits_from_accidents(crowded):
    _, table = crowded
    assert table.loc["split"].share_right < 0.4
    assert table.loc["split"].precision > 0.9
    assert_accurate(table.loc["all kinds"])


def test_the_estimated_and_the_placebo_share_of_false_splits_are_near_the_true_one(crowded):
    models, table = crowded
    [split] = models.rows("select * from marts.false_match_rates where kind = 'split'")
    assert split.share_false == pytest.approx(1 - table.loc["split"].share_right, abs=0.03)
    assert split.share_placebo == pytest.approx(1 - table.loc["split"].share_right, abs=0.2)


def test_rivals_share_their_payments_as_counting_every_matching_says():
    # Three repayments (0, 1, 2) and two starts (3, 4).
    legs, odds = [(0, 3), (1, 3), (1, 4), (2, 4)], np.array([5, 20, 0.5, 3])
    matchings = [
        np.array(chosen)
        for chosen in product([False, True], repeat=4)
        if len({paid for index in np.flatnonzero(chosen) for paid in legs[index]})
        == 2 * sum(chosen)
    ]
    exact = np.average(matchings, axis=0, weights=[odds[chosen].prod() for chosen in matchings])
    rivalry = Rivalry(np.array([0, 1, 1, 2]), np.repeat(np.arange(4), 2), np.ravel(legs))
    assert rivalry.probabilities(np.log(odds)) == pytest.approx(exact)


def test_a_candidate_does_not_vouch_for_itself():
    habit = Habit(np.arange(4), np.array([7, 7, 7, 9]))
    likely, doubted = (habit.share(np.array([1, 1, 1, own]), 0.1) for own in (1.0, 0.0))
    assert likely[3] == pytest.approx(doubted[3])
    assert likely[3] < 0.1 < likely[0]


def test_a_long_history_is_fitted_period_by_period(tmp_path, monkeypatch):
    # Most of the time would go to facilities, of which this market has none.
    monkeypatch.setattr(paths, "MOST_PATHS", 300)
    write_market(tmp_path, seed=3, days=400, banks=8, payments_per_day=150)
    models = Models.from_folder(tmp_path)
    assert_accurate(scores(models, tmp_path).loc["all kinds"])
    periods = models.rows("select period::varchar from intermediate.int_periods order by period")
    assert periods == [("2011-10-01",), ("2012-10-01",), ("2013-01-01",), ("2013-04-01",)]
