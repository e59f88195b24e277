"""Whatever happens between runs, on either engine, the result is that of a full refresh."""

import os
import random
import re
import shutil
import subprocess
import sys
from datetime import date
from types import SimpleNamespace

import duckdb
import pytest
import requests

from roundlot.audit.comparison import differing_rows
from roundlot.core.calendars import business_days
from roundlot.ingest.job import exactly
from roundlot.simulation import write_market
from roundlot.simulation.quotes import write_quotes
from roundlot.store import digests
from roundlot.store.folder import Folder
from roundlot.store.published import attach_published
from roundlot.store.records import read_records
from roundlot.store.withdrawal import withdraw
from tests.support.commands import ENVIRONMENT, put, query, writable_copy
from tests.support.models import FILES, Models, table_of
from tests.support.runner import runner
from tests.support.spark import ON_SPARK, cluster  # noqa: F401

pytestmark = pytest.mark.pipeline

SEED = int(os.environ.get("ROUNDLOT_TEST_SEED", 1))
SETTINGS = (
    "[overnight]\nmin_principal = 50_000_000",
    "[term]\nmax_days = 10",
    "[rollover]\nmax_business_days = 3",
    "[confidence]\nplacebo_runs = 2",
    "[monitoring]\nrecent_days = 2\nusual_days = 5",
    "[benchmarks.NOWA]\ndecimals = 4",
    "[benchmarks.NIBOR]\ndecimals = 3",
)
ON_THIS_MACHINE = '[spark]\noptions = { "spark.sql.shuffle.partitions" = 2 }\n'
ON_THE_CLUSTER = """
[spark]
master = "{master}"
storage = "{storage}"
options = {{ "spark.driver.host" = "127.0.0.1", "spark.sql.shuffle.partitions" = 2 }}
"""
DAILY = ("payments", "panel_reports", "panel_quotes", "trades")


class Deliveries:
    """A simulated month in a file for each dataset and day, of which a quarter is yet to come."""

    def __init__(self, root, rng):
        self.root, self.rng, self.late, self.withdrawn = root, rng, {}, []
        write_market(root, "zero-rate", seed=SEED, days=20, banks=7, payments_per_day=400)
        days = self._split("payments")
        write_quotes(
            root, business_days("norway", *map(date.fromisoformat, (days[0], days[-1]))), SEED
        )
        for dataset in DAILY[1:]:
            self._split(dataset)
        self.settings = (root / "roundlot.toml").read_text() + "[engine]\nbatch_payments = 40_000\n"
        self.spared = "none"
        for path in self._delivered():
            if rng.random() < 0.25:
                self.late[path] = path.read_text()
                path.unlink()

    def _split(self, dataset):
        folder = self.root / "inbox" / dataset
        paths = sorted(folder.iterdir())
        rows = duckdb.sql(f"from read_csv({exactly(*paths)}, all_varchar = true)").df()
        for path in paths:
            path.unlink()
        days = rows.groupby(next(name for name in rows if name.endswith("date")))
        for day, own in days:
            own.to_csv(folder / f"{day}.csv", index=False)
        return sorted(days.groups)

    def _delivered(self, dataset=None):
        folders = [self.root / "inbox" / name for name in ([dataset] if dataset else DAILY)]
        paths = (path for folder in folders for path in folder.glob("2*.csv"))
        return sorted(path for path in paths if self.spared not in path.name)

    def deliver_late(self):
        for path in self.rng.sample(sorted(self.late), len(self.late) // 2):
            path.write_text(self.late.pop(path))

    def overwrite(self):
        for dataset in DAILY:
            path = self.rng.choice(self._delivered(dataset))
            header, first, *rows = path.read_text().splitlines(keepends=True)
            path.write_text("".join([header, first, *(r for r in rows if self.rng.random() < 0.7)]))

    def correct(self):
        for dataset in DAILY[1:]:
            path = self.rng.choice(self._delivered(dataset))
            rows = duckdb.sql(f"from read_csv({exactly(path)}) limit 3")
            rows = rows.select("* replace (round(rate + 0.02, 4) as rate)")
            rows.to_csv(str(path.with_name(f"fix{self.rng.randrange(10**6)}.csv")))

    def replace_a_payment(self):
        """One that started a loan, beside payments with no time or in another currency."""
        starts = "select start_date, start_payment_id from marts.loans where kind = 'overnight'"
        day, payment = self.rng.choice(query(self.root, f"{starts} order by all"))
        rows = f"{day},{payment},A,B,12.34,\n{day},x,A,B,5000000,\n{day},y,A,B,5000000,EUR\n"
        header = "value_date,payment_id,sender,receiver,amount,currency\n"
        put(self.root, "inbox/payments/z_fix.csv", header + rows)
        self.spared = str(day)
        return payment

    def withdraw(self):
        for file_id in self.withdrawn[::2]:
            withdraw(Folder(self.root), file_id, None)
        self.withdrawn = []
        for dataset in DAILY:
            current = f"from audit.files where dataset = '{dataset}' and status = 'current'"
            current += f" and not regexp_matches(path, '{self.spared}|z_fix')"
            self.withdrawn += self.rng.choice(
                query(self.root, f"select file_id {current} order by path")
            )
            withdraw(Folder(self.root), self.withdrawn[-1], "sent in error")

    def change_settings(self):
        sections = [
            s for s in self.rng.sample(SETTINGS, 3) if s.split("\n")[0] not in self.settings
        ]
        put(self.root, "roundlot.toml", "\n".join([self.settings, *sections]))

    def drop_models(self):
        with duckdb.connect(Folder(self.root).database) as work:
            views = {
                name for (name,) in work.execute("select view_name from duckdb_views").fetchall()
            }
            for model in {"int_possible_legs", *self.rng.sample(sorted(FILES), 12)}:
                work.execute(f"drop {'view' if model in views else 'table'} {table_of(model)}")


def differences(connection, root, other, names):
    attach_published(connection, Folder(root), "published")
    found = {
        name: differing_rows(connection, f"published.{name}", f"{other}.{name}") for name in names
    }
    return {name: lines for name, lines in found.items() if lines}


def built_whole(root, scratch):
    """How the marts and the scans differ from the models, run once over all days without dbt."""
    scratch.mkdir()
    for part in ("inbox", "store/runs", "store/archive", "store/parquet"):
        writable_copy(root / part, scratch / part)
    put(scratch, "roundlot.toml", (root / "roundlot.toml").read_text())
    models = Models.from_folder(scratch)
    names = [
        models.build(name)
        for name in FILES
        if re.search(r"marts/(?!curves|decomp)", FILES[name].as_posix())
    ]
    found = differences(models.connection, root, "memory", names)
    with duckdb.connect(Folder(root).database, read_only=True) as work:
        for model in ON_SPARK:
            rows = f"from {table_of(model)} order by all"
            if work.execute(rows).fetchall() != models.rows(rows):
                found[model] = "its rows differ"
    return found


@pytest.fixture(scope="module")
def story(tmp_path_factory, cluster):  # noqa: F811
    """With Spark installed, the first run is on it locally and the next on its cluster."""
    rng, place = random.Random(SEED), tmp_path_factory.mktemp("history")
    seen = SimpleNamespace(root=place / "market [1]", shared=place / "shared", steps=[])
    root, engine = seen.root, "spark" if cluster else "duckdb"
    seen.shared.mkdir()
    events = Deliveries(root, rng)
    put(root, "roundlot.toml", events.settings + ON_THIS_MACHINE)
    daily = [events.deliver_late, events.overwrite, events.correct, events.withdraw]

    def compare():
        [(loans,)] = query(root, "select count(*) from marts.loans")
        differing = built_whole(root, place / str(len(seen.steps)))
        seen.steps.append(SimpleNamespace(loans=loans, differing=differing))

    with runner(root) as run:
        seen.first = " ".join(run(engine=engine))
        compare()

        if cluster:
            events.settings += ON_THE_CLUSTER.format(master=cluster.master, storage=seen.shared)
        put(root, "roundlot.toml", events.settings)
        seen.replaced = events.replace_a_payment()
        for happen in rng.sample([*daily, events.change_settings], 5):
            happen()
        run(engine=engine)
        compare()
        replaced = "select row_key from audit.replaced_rows where dataset = 'payments'"
        seen.replaced_rows = query(root, replaced)

        # These steps are compared with a real full refresh, below.
        for happen in rng.sample(daily, 4):
            happen()
        run()
        seen.before = place / "before"
        seen.before.mkdir()
        shutil.copy(root / "warehouse.duckdb", seen.before)

        events.drop_models()
        Folder(root).report.unlink()
        run()
        run(full_refresh=True)
    return seen


def test_a_first_run_and_a_later_one_give_what_duckdb_builds_whole(story):
    assert [step.differing for step in story.steps] == [{}, {}]
    assert min(step.loans for step in story.steps) > 100
    assert story.replaced_rows == [(story.replaced,)]


def test_late_corrected_and_withdrawn_files_settings_and_dropped_models(story):
    root = story.root
    _, _, stepwise, mended, whole = read_records(Folder(root))
    for run in (stepwise, mended):
        assert run.checks == whole.checks
        assert {
            digests.difference(run.tables[name], each) for name, each in whole.tables.items()
        } == {None}
    with duckdb.connect() as connection:
        attach_published(connection, Folder(story.before), "stepwise")
        assert differences(connection, root, "stepwise", whole.tables) == {}
    assert query(root, f"from audit.revisions where run_id = '{whole.run_id}'") == []
    assert len(query(root, "select distinct run_id from audit.revisions")) >= 2


@pytest.fixture
def spark(cluster):  # noqa: F811
    return cluster or pytest.skip("Spark or Java is not installed.")


def test_spark_ran_locally_and_then_on_both_workers_and_left_nothing(spark, story):
    assert "Starting Spark on local[*]" in story.first
    applications = requests.get(spark.status, timeout=10).json()["completedapps"]
    assert [each["name"] for each in applications].count("roundlot") == 1
    for worker in ("worker1", "worker2"):
        logs = (spark.folder / worker).glob("*/*/stderr")
        assert any("Running task" in log.read_text() for log in logs)
    assert list(story.shared.iterdir()) == []


def test_a_cluster_with_no_worker_large_enough_does_not_hang(spark, tmp_path):
    options = {
        "spark.app.name": "too large",
        "spark.driver.host": "127.0.0.1",
        "spark.executor.memory": "8g",
    }
    script = f"""if True:
        from pathlib import Path
        from roundlot.pipeline.spark.session import Spark, await_worker, start_spark
        settings = Spark(master={spark.master!r}, wait_seconds=2, options={options!r})
        await_worker(start_spark(settings, Path.cwd()), settings)
    """
    done = subprocess.run(
        [sys.executable, "-c", script],
        env=ENVIRONMENT,
        cwd=tmp_path,
        capture_output=True,
        timeout=300,
    )
    assert f"RoundlotError: No worker of {spark.master} took a task" in done.stderr.decode()
