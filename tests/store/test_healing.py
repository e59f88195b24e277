"""What is lost or damaged in the store, and comes back."""

import os
import shutil
import subprocess
import sys

import pytest

from roundlot.definitions.instance import dagster_environment
from roundlot.pipeline.up_to_date import is_up_to_date
from roundlot.store import patrol
from roundlot.store.folder import Folder
from roundlot.store.records import ledger_after, read_records
from tests.support.commands import ENVIRONMENT, put, query, writable_copy
from tests.support.quick_run import bare_run
from tests.support.shared_data import CHECKOUT
from tests.support.tiny_market import REPORTS_HEADER, reports, write_tiny_market

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    root = write_tiny_market(tmp_path_factory.mktemp("healed"))
    bare_run(root)
    put(root, "inbox/panel_reports/monday.csv", REPORTS_HEADER + reports("2012-03-05", 2, 2, 2))
    bare_run(root)
    return root


@pytest.fixture
def folder(original, tmp_path):
    return Folder(writable_copy(original, tmp_path / "copy"))


def test_every_lost_parquet_file_comes_back_from_the_archive(folder):
    def stored():
        return {path.name: path.read_bytes() for path in folder.parquet.rglob("*.parquet")}

    bare_run(folder)
    before = stored()
    put(folder.root, "report/index.html", "")
    shutil.rmtree(folder.inbox)
    assert is_up_to_date(folder)
    shutil.rmtree(folder.parquet / "panel_reports")
    assert not is_up_to_date(folder)
    bare_run(folder)
    assert stored() == before


def test_a_working_database_that_is_damaged_within_is_rebuilt(folder, caplog):
    with folder.database.open("r+b") as file:
        for block in range(2**18 + 20_000, folder.database.stat().st_size, 2**19):
            file.seek(block)
            file.write(b"damage")
    bare_run(folder)
    assert "The working database is damaged" in caplog.text
    assert query(folder.root, "select rate from marts.fixings") == [(2,)]


def test_decay_in_the_archive_is_noticed_within_a_round_and_mended_from_the_inbox(folder):
    ledger = ledger_after(read_records(folder))
    known = {version.file_id for version in ledger}
    assert patrol.patrol(folder, ledger, known) == []
    gone, present = (each for each in ledger if each.dataset == "panel_reports")
    for version in (gone, present):
        copy = folder.archive / version.sha256
        status = copy.stat()
        copy.write_bytes(copy.read_bytes().replace(b"A", b"Z"))
        os.utime(copy, ns=(status.st_atime_ns, status.st_mtime_ns))
    [*_, [said]] = (patrol.patrol(folder, ledger, known) for _ in range(patrol.RUNS_PER_ROUND))
    assert gone.sha256 in said
    assert (folder.archive / present.sha256).read_bytes() == (
        folder.root / present.path
    ).read_bytes()


@pytest.mark.slow
def test_dagster_has_no_telemetry_under_brackets_or_in_the_checkout_and_is_pruned(tmp_path):
    root = tmp_path / "bank [2]"
    put(root, "roundlot.toml", 'preset = "nok"\n[history]\nkeep_runs = 2\n')
    script = """
import os, sys, dagster as dg
from roundlot.definitions.pruning import prune_history
from roundlot.store.folder import Folder
instance, folder = dg.DagsterInstance.get(), Folder.locate()
job = dg.GraphDefinition("nothing").to_job()
runs = [job.execute_in_process(instance=instance).run_id for _ in range(4)]
prune_history(folder, instance)
files = {path.stem for path in folder.dagster_home.glob("history/runs/*-*.db")}
print(set(instance.get_run_ids()) == files == set(runs[2:]), instance.telemetry_enabled)

# As `dagster dev` starts, and as Dagster decides whether to upload.
from dagster._cli.utils import get_possibly_temporary_instance_for_cli as instance_of_dev
from dagster._core.telemetry_upload import is_running_in_test as never_uploads
del os.environ["DAGSTER_HOME"], os.environ["DAGSTER_DISABLE_TELEMETRY"]
os.chdir(sys.argv[1])
with instance_of_dev() as instance:
    print(instance.telemetry_enabled)
os.chdir(sys.argv[2])
with instance_of_dev():
    print(never_uploads())
"""
    checkouts = [tmp_path / "checkout", tmp_path / "checkout [2]"]
    for checkout in checkouts:
        for name in ("dagster.yaml", ".env"):
            put(checkout, name, (CHECKOUT / name).read_text())
    environment = {**ENVIRONMENT, **dagster_environment(Folder(root))}
    command = [sys.executable, "-c", script, *checkouts]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "False", "False", "True"], done.stderr
