"""A run of the real store and publishing, with the core models alone and no dbt or Dagster.

As a program, `quick_run.py FOLDER kill N` dies before its Nth rename, and `quick_run.py FOLDER
limit N` can write no file past N bytes.
"""

import os
import resource
import sys
import uuid
from functools import cache
from pathlib import Path

from roundlot.core.tables import Table
from roundlot.pipeline import intake, publishing, raw
from roundlot.pipeline.blueprint import Blueprint, Recipe
from roundlot.pipeline.checking import checks_of
from roundlot.pipeline.finality.loading import load_final
from roundlot.pipeline.holding import hold_what_fails
from roundlot.pipeline.suites import load_suites
from roundlot.store import inbox
from roundlot.store.database import open_warehouse
from roundlot.store.folder import Folder
from roundlot.store.own_files import OwnFiles
from tests.support.models import Models

MODELS = ("payments", "payment_days", "series", "loans", "fixings")
_ON_FIXINGS = (
    *("payments", "series", "loans", "benchmarks", "benchmark_methods"),
    *("fixings", "fixing_inputs", "missing_fixings", "contributor_influence"),
)


_OVERNIGHT_ONLY = """
select
    * exclude (payments), candidate_id as loan_id, null::double as confidence,
    false as for_customer,
    payments[1].payment_id as start_payment_id, maturity_date - start_date as days
from intermediate.int_overnight_loans
"""


_NO_NIGHTS = "select *, start_date as date from intermediate.int_loans limit 0"

# Enough for the tiny market's loans and rate, where a test is about the store alone.
_BARE = {
    "loans": "from raw.payments where amount between 100000001 and 101000000",
    "fixings": "select 'NOWA' as benchmark, 'ON' as tenor, date, avg(rate)::decimal(9, 4) as rate "
    "from raw.panel_reports group by date",
}


def bare_run(root):
    return quick_run(root, bare=True)


def fixings_run(root):
    """With all tables on fixings and the raw tables' checks, for a folder without payments."""
    folder = root if isinstance(root, Folder) else Folder(root)
    with open_warehouse(folder) as warehouse:
        models = Models(OwnFiles.of(folder), warehouse=warehouse)
        intake.take_in(warehouse)
        recipes = {table.name: Recipe() for table in raw.TABLES}
        suites = [suite for suite in load_suites() if suite.name in ("panel_reports", "banks")]
        hold_what_fails(
            warehouse, Blueprint(raw.TABLES, recipes, checks_of(raw.TABLES, suites)), suites
        )
        raw.load_raw(warehouse)
        load_final(warehouse)
        warehouse.builds.of.clear()
        for model in ("int_deal_inputs", "int_deal_windows"):
            models.given(model, _empty(model))
        models.given("loans", "select '' as kind where false")
        tables = [Table(models.build(model), model, ()) for model in _ON_FIXINGS]
        tables += [intake.FILES, *raw.AUDIT]
        return publishing.publish(warehouse, Blueprint(tables), str(uuid.uuid4()))


@cache
def _empty(model):
    """Building what leads up to it, from no deals at all, would take most of a run."""
    models = Models()
    rows = models.sql(f"from {models.build(model)}")
    columns = (
        f"null::{kind} as {name}" for name, kind in zip(rows.columns, rows.types, strict=True)
    )
    return f"select {', '.join(columns)} where false"


def quick_run(root, full_refresh=False, every_kind=False, bare=False):
    folder = root if isinstance(root, Folder) else Folder(root)
    with open_warehouse(folder, full_refresh) as warehouse:
        models = Models(OwnFiles.of(folder), warehouse=warehouse)
        models.take_in()
        if bare:
            for model, rows in _BARE.items():
                models.given(model, rows)
        elif not every_kind:
            models.build("int_overnight_loans")
            models.given("int_loans", _OVERNIGHT_ONLY).given("loans", _OVERNIGHT_ONLY)
            models.given("int_loan_nights", _NO_NIGHTS)
        tables = [Table(models.build(model), model, ()) for model in MODELS]
        tables += [intake.FILES, *raw.AUDIT]
        return publishing.publish(warehouse, Blueprint(tables), str(uuid.uuid4()))


def _die_before_rename(count):
    renames = iter(range(1, 10**6))

    def watch(event, _):
        if event == "os.rename" and next(renames) == count:
            os._exit(9)

    sys.addaudithook(watch)


if __name__ == "__main__":
    inbox.QUIET_SECONDS = 0
    root, trouble, number = sys.argv[1:]
    if trouble == "kill":
        _die_before_rename(int(number))
    else:
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(number), int(number)))
    bare_run(Path(root))
