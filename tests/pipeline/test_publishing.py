import json
import stat
import threading
from itertools import count

import duckdb
import pytest

import roundlot
from roundlot.core.errors import RoundlotError
from roundlot.pipeline.up_to_date import is_up_to_date
from roundlot.store.folder import Folder
from roundlot.store.lock import WAITING, locked
from roundlot.store.records import confirm_head, read_records
from tests.support.commands import ENVIRONMENT, put, query, writable_copy
from tests.support.forking import run_python
from tests.support.quick_run import bare_run
from tests.support.tiny_market import (
    MONDAY,
    PAYMENTS_HEADER,
    SETTINGS,
    WEDNESDAY,
    write_tiny_market,
)

pytestmark = pytest.mark.slow

STATE = """
select (select count(*) from marts.payments), (select count(*) from marts.loans),
    (select count(*) from audit.runs)
"""
OLD, NEW = (4, 1, 1), (6, 2, 2)


@pytest.fixture
def root(tmp_path):
    """Published up to Tuesday, with Wednesday waiting in the inbox."""
    root = write_tiny_market(tmp_path / "w")
    bare_run(root)
    put(root, "inbox/payments/wednesday.csv", PAYMENTS_HEADER + WEDNESDAY)
    return root


def troubled_run(root, trouble, number):
    command = ["-m", "tests.support.quick_run", root, trouble, number]
    return run_python(command, ENVIRONMENT).returncode


def test_a_run_publishes_while_a_reader_holds_the_warehouse(root):
    with roundlot.connect(root) as reader:
        bare_run(root)
        assert reader.execute(STATE).fetchall() == [OLD]
        assert query(root, STATE) == [NEW]


def test_any_client_opens_the_warehouse_from_any_directory_and_connect_cannot_write(root):
    with duckdb.connect(root / "warehouse.duckdb", read_only=True) as client:
        assert client.execute(STATE).fetchall() == [OLD]
    with pytest.raises(duckdb.Error, match="read-only"):
        query(root, "delete from marts.loans")


def test_the_store_and_the_warehouse_are_private(root):
    modes = [stat.S_IMODE((root / name).stat().st_mode) for name in ("store", "warehouse.duckdb")]
    assert modes == [0o700, 0o600]


def test_a_kill_before_any_rename_leaves_one_whole_warehouse_and_the_next_run_succeeds(root):
    seen = set()
    for rename in count(1):
        copy = writable_copy(root, root.with_name(f"killed{rename}"))
        status = troubled_run(copy, "kill", rename)
        [state] = query(copy, STATE)
        if status == 0:
            break
        assert (status, state) in ((9, OLD), (9, NEW))
        seen.add(state)
        bare_run(copy)
        assert query(copy, STATE) == [(6, 2, state[2] + 1)]
        confirm_head(Folder(copy), read_records(Folder(copy)))
    assert seen == {OLD, NEW}


@pytest.mark.parametrize("room", [0, 5_000, 600_000])
def test_a_full_disk_leaves_the_old_warehouse_and_the_next_run_succeeds(root, room):
    assert troubled_run(root, "limit", room) != 0
    assert query(root, STATE) == [OLD]
    bare_run(root)
    assert query(root, STATE) == [NEW]


def test_a_moved_folder_is_repaired_by_a_run_even_with_its_inbox_emptied(root):
    bare_run(root)
    put(root, "report/index.html", "")
    assert is_up_to_date(Folder(root))
    moved = root.rename(root.with_name("moved"))
    for file in (moved / "inbox").rglob("*.csv"):
        file.unlink()
    assert not is_up_to_date(Folder(moved))
    bare_run(moved)
    assert query(moved, STATE) == [(6, 2, 3)]


def test_only_news_calls_for_a_run(root):
    folder = Folder(root)
    assert not is_up_to_date(folder)
    bare_run(root)
    put(root, "report/index.html", "")
    put(root, "inbox/payments/monday.csv", PAYMENTS_HEADER + MONDAY)
    (root / "inbox/payments/tuesday.csv").unlink()
    assert is_up_to_date(folder)
    put(root, "roundlot.toml", SETTINGS + "[overnight]\nlot = 5_000_000\n")
    assert not is_up_to_date(folder)


def test_altered_parquet_is_read_again_from_the_archive(root, caplog):
    [stored] = (root / "store/parquet/panel_reports").iterdir()
    altered = duckdb.sql(f"select * replace (rate + 0.3 as rate) from '{stored}'").to_arrow_table()
    duckdb.from_arrow(altered).write_parquet(str(stored))
    bare_run(root)
    assert query(root, "select rate::double from marts.fixings where benchmark = 'NOWA'") == [
        (1.8,)
    ]
    assert f"{stored.name} is missing or altered" in caplog.text


def test_a_renamed_file_keeps_its_layout_and_a_changed_layout_reads_it_again(root, caplog):
    def thursday(pattern):
        layout = f'[layouts.k]\nfiles = "{pattern}"\nscale = {{ amount = 1000 }}\n'
        put(root, "roundlot.toml", SETTINGS + layout)
        bare_run(root)
        return query(root, "select amount from marts.payments where value_date = '2012-03-08'")

    file = put(root, "inbox/payments/old_k.csv", PAYMENTS_HEADER + "2012-03-08,1,A,B,5000\n")
    assert thursday("old_*") == [(5_000_000,)]
    renamed = file.rename(file.with_name("new_k.csv"))
    assert thursday("old_*") == thursday("new_*") == [(5_000_000,)]
    renamed.unlink()
    assert thursday("none_*") == [(5000,)]
    assert "new_k.csv now reads as 1 rows with a total of 5000" in caplog.text


def test_a_damaged_working_database_is_rebuilt(root):
    Folder(root).database.write_bytes(b"not a database")
    bare_run(root)
    assert query(root, STATE) == [NEW]


def test_a_store_of_a_later_format_is_left_alone(root):
    marker = root / "store/format.json"
    assert json.loads(marker.read_text()) == {"format_version": 2}
    marker.write_text('{"format_version": 3}')
    with pytest.raises(RoundlotError, match="format version 3"):
        bare_run(root)


def test_a_second_run_waits_and_says_so(tmp_path, caplog):
    folder, order = Folder(tmp_path), []

    def second():
        with locked(folder):
            order.append("second")

    with locked(folder):
        thread = threading.Thread(target=second)
        thread.start()
        while WAITING not in caplog.text and thread.is_alive():
            thread.join(0.01)
        order.append("first")
    thread.join()
    assert order == ["first", "second"]
