"""Whatever happens between runs of the real stack, the result is that of a full refresh."""

import os
import random
import re
from datetime import date

import duckdb
import pytest

from roundlot.audit.comparison import differing_rows
from roundlot.core.calendars import business_days
from roundlot.simulation import write_market
from roundlot.simulation.quotes import write_quotes
from roundlot.store import digests
from roundlot.store.folder import Folder
from roundlot.store.published import attach_published
from roundlot.store.records import read_records
from roundlot.store.withdrawal import withdraw
from tests.support.commands import put, query, writable_copy
from tests.support.models import FILES, Models, table_of
from tests.support.runner import runner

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
DAILY = ("payments", "panel_reports", "panel_quotes", "trades")


class Deliveries:
    """A simulated month in a file for each dataset and day, of which a quarter is yet to come."""

    def __init__(self, root, rng):
        self.root, self.rng, self.late, self.withdrawn = root, rng, {}, []
        write_market(root, "zero-rate", seed=SEED, days=20, banks=7, payments_per_day=200)
        days = self._split("payments")
        write_quotes(
            root, business_days("norway", *map(date.fromisoformat, (days[0], days[-1]))), SEED
        )
        for dataset in DAILY[1:]:
            self._split(dataset)
        self.settings = (root / "roundlot.toml").read_text()
        for path in self._delivered():
            if rng.random() < 0.25:
                self.late[path] = path.read_text()
                path.unlink()

    def _split(self, dataset):
        folder = self.root / "inbox" / dataset
        rows = duckdb.sql(f"from read_csv('{folder}/*', all_varchar = true)").df()
        for path in list(folder.iterdir()):
            path.unlink()
        days = rows.groupby(next(name for name in rows if name.endswith("date")))
        for day, own in days:
            own.to_csv(folder / f"{day}.csv", index=False)
        return sorted(days.groups)

    def _delivered(self, dataset=None):
        folders = [self.root / "inbox" / name for name in ([dataset] if dataset else DAILY)]
        return sorted(path for folder in folders for path in folder.glob("2*.csv"))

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
            rows = duckdb.sql(
                f"select * replace (round(rate + 0.02, 4) as rate) from '{path}' limit 3"
            )
            rows.to_csv(str(path.with_name(f"fix{self.rng.randrange(10**6)}.csv")))

    def withdraw(self):
        for file_id in self.withdrawn[::2]:
            withdraw(Folder(self.root), file_id, None)
        self.withdrawn = []
        for dataset in DAILY:
            current = f"from audit.files where dataset = '{dataset}' and status = 'current'"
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
    """How the published marts differ from the models, run once over all days without dbt."""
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
    return differences(models.connection, root, "memory", names)


def test_late_corrected_and_withdrawn_files_settings_and_dropped_models(tmp_path):
    rng, root = random.Random(SEED), tmp_path / "w"
    events = Deliveries(root, rng)
    happenings = [events.deliver_late, events.overwrite, events.correct, events.withdraw] * 2
    happenings += [events.change_settings, events.drop_models]
    rng.shuffle(happenings)
    with runner(root) as run:
        run()
        for step in range(3):
            for happen in dict.fromkeys(happenings[step::3]):
                happen()
            run()
            # The last step is compared with a real full refresh, below.
            if step < 2:
                assert built_whole(root, tmp_path / str(step)) == {}, happenings[step::3]

        put(
            root,
            "inbox/panel_reports/one.csv",
            "date,bank,volume,rate\n2011-10-04,BANK001,9e8,0.1\n",
        )
        [built] = re.findall(r"Building (\d+) of", " ".join(run()))
        assert int(built) < len(FILES) / 4

        (before := tmp_path / "before").mkdir()
        (before / "warehouse.duckdb").write_bytes((root / "warehouse.duckdb").read_bytes())
        run(full_refresh=True)

    *_, stepwise, whole = read_records(Folder(root))
    assert stepwise.checks == whole.checks
    assert {
        digests.difference(stepwise.tables[name], each) for name, each in whole.tables.items()
    } == {None}
    with duckdb.connect() as connection:
        attach_published(connection, Folder(before), "stepwise")
        assert differences(connection, root, "stepwise", whole.tables) == {}
    assert query(root, f"from audit.revisions where run_id = '{whole.run_id}'") == []
    assert len(query(root, "select distinct run_id from audit.revisions")) >= 3
