"""Today's models give the first release's fixings, inputs and influence, row for row."""

import shutil

import duckdb
import pandas as pd
import pytest

from tests.benchmarks.every_rule import SETTINGS, TABLES, differences, market
from tests.benchmarks.market import due, later
from tests.releases.scripts import run_script
from tests.support.commands import put, writable_copy
from tests.support.models import Models
from tests.support.shared_data import shared

pytestmark = pytest.mark.slow


def assert_as_released(released_code, folder, marts):
    copy, result = shutil.copytree(folder, folder.with_name("copy")), folder.with_name("old.duckdb")
    run_script(released_code, "released_tables.py", copy, result, *marts)
    models = Models.from_folder(folder).by_period()
    with duckdb.connect(result) as released:
        for mart in marts:
            expected = released.table(mart)
            columns = ", ".join(f'"{column}"' for column in expected.columns)
            rows = models.rows(f"select {columns} from marts.{mart}")
            assert rows, mart
            assert differences(rows, expected.fetchall()) == [], mart


def test_on_emmis_workbooks(released_code, tmp_path):
    folder = put(tmp_path, "folder/roundlot.toml", 'preset = "eur"').parent
    writable_copy(shared("as_published/euribor_panel"), folder / "inbox" / "panel_quotes")
    assert_as_released(released_code, folder, ["fixings", "fixing_inputs", "contributor_influence"])


def test_on_a_simulated_market_with_every_rule(released_code, tmp_path):
    # The release had no minimum for a panel, and never published a rate again.
    settings = SETTINGS.replace("republish = true", "")
    for key in ('rule = "libor"\n', "trim = 0.45\n"):
        settings = settings.replace(key, f"{key}min_contributors = 0\n", 1)
    settings += "[benchmarks.NIBOR]\nmin_contributors = 0\n"
    folder = put(tmp_path, "folder/roundlot.toml", settings).parent
    tables = market(seed=4, days=40)
    # Before Easter it took overnight trades for weekly ones.
    tables["trades"] = [
        trade
        for trade in tables["trades"]
        if trade["maturity_date"] != later(trade["start_date"], 1)
        or due(trade["start_date"], "1W") > later(trade["start_date"], 2)
    ]
    # It dated a window's trades by their start, so here they are struck on that day.
    first, last = (tables["trades"][at]["start_date"] for at in (0, -1))
    for trade in tables["trades"]:
        is_term = trade["maturity_date"] > later(trade["start_date"], 1)
        if is_term or not later(first, 3) < trade["start_date"] < later(last, -3):
            trade["trade_date"] = trade["start_date"]
            trade["traded_at"] = f"{trade['start_date']} 12:30:00"
    for dataset, rows in tables.items():
        put(
            folder, f"inbox/{dataset}/all.csv", pd.DataFrame(rows, dtype=object).to_csv(index=False)
        )
    assert_as_released(released_code, folder, TABLES)
