from decimal import Decimal

import pytest

from roundlot.core.errors import RoundlotError
from roundlot.pipeline.blueprint import Blueprint
from roundlot.store.database import Warehouse
from roundlot.store.folder import Folder
from roundlot.store.withdrawal import withdraw
from tests.support.commands import put, query
from tests.support.quick_run import quick_run
from tests.support.tiny_market import REPORTS_HEADER, SETTINGS, reports, write_tiny_market

pytestmark = pytest.mark.slow

MONDAY = "inbox/panel_reports/monday.csv"


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """Monday's NOWA, first 1.80, through five more runs."""
    root = write_tiny_market(tmp_path_factory.mktemp("revised"))
    runs = [quick_run(root)]
    put(root, MONDAY, REPORTS_HEADER + reports("2012-03-05", 1.7, 1.8, 2))
    runs.append(quick_run(root))
    # Tuesday's reports come with the new setting, but cannot have moved Monday.
    put(root, "roundlot.toml", SETTINGS + "[benchmarks.NOWA]\ndecimals = 3\n")
    put(root, "inbox/panel_reports/tuesday.csv", REPORTS_HEADER + reports("2012-03-06", 2, 2, 2))
    runs.append(quick_run(root))
    withdraw(Folder(root), MONDAY, "sent by the wrong desk")
    runs.append(quick_run(root, full_refresh=True))
    assert query(root, "select reason from audit.files where status = 'withdrawn'") == [
        ("sent by the wrong desk",)
    ]
    withdraw(Folder(root), MONDAY, None)
    runs.append(quick_run(root))
    with pytest.MonkeyPatch.context() as later_release:
        later_release.setattr(Warehouse, "code", "other")
        later_release.setattr(Blueprint, "confirm", _new_rounding)
        runs.append(quick_run(root))
    return root, runs


def _new_rounding(_, warehouse):
    warehouse.connection.execute("update marts.fixings set rate = 1.834 where rate = 1.833")


def test_each_revision_is_recorded_with_its_cause(history):
    root, runs = history
    found = query(
        root, "select date::varchar, old_rate, new_rate, cause, run_id from audit.revisions"
    )
    expected = [
        ("1.8", "1.83", "data"),
        ("1.83", "1.833", "settings"),
        ("1.833", None, "data"),
        (None, "1.833", "data"),
        ("1.833", "1.834", "code"),
    ]
    assert found == [
        ("2012-03-05", old and Decimal(old), new and Decimal(new), cause, run.run_id)
        for (old, new, cause), run in zip(expected, runs[1:], strict=True)
    ]


def test_the_fixings_as_known_at_a_past_time(history):
    root, runs = history

    def known(moment):
        fixings = f"audit.fixings_as_of({moment})"
        found = query(root, f"select rate from {fixings} where benchmark = 'NOWA' order by date")
        return [float(rate) for (rate,) in found]

    assert known("'2020-01-01'") == []
    assert [known(f"'{run.published_at}'") for run in runs[:4]] == [[1.8], [1.83], [1.833, 2], [2]]
    assert known("now()") == [1.834, 2]


@pytest.mark.parametrize(
    ("file", "message"),
    [("monday.csv", "could be inbox/"), ("nothing.csv", "No published run has read")],
)
def test_withdrawing_needs_one_published_file(history, file, message):
    with pytest.raises(RoundlotError, match=message):
        withdraw(Folder(history[0]), file, "why")
