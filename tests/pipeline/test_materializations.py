"""Roundlot's materializations under dbt itself, in a project of a few models."""

import shutil

import duckdb
import pytest

from roundlot.core.project import DBT_PROJECT
from roundlot.pipeline.periods.materialization import Options, building_with
from tests.support.commands import put

pytestmark = pytest.mark.slow

MODELS = {
    "days.sql": "select date, n from main.given",
    "reaches.sql": "select 'night' as reach, date as first_date, date as last_date, "
    "date - 1 as reads_from, date as reads_to from {{ ref('days') }}",
    "change.sql": "-- depends_on: {{ ref('reaches') }}\n"
    "select date, n - lag(n) over (order by date) as change, nextval('main.built') as built "
    "from {{ ref('days') }}",
    "total.py": """
def model(dbt, session):
    dbt.ref("reaches")
    before = f"coalesce((select total from {dbt.this}), 0)" if dbt.is_incremental else "0"
    return dbt.ref("days").select(f"date, {before} + sum(n) over (order by date) as total")
""",
    "asking.sql": "{{ config(materialized='replaced_table') }} "
    "{% call statement('first') %} select 1 {% endcall %} select date, n from main.given",
    "keyed.sql": "{{ config(materialized='replaced_table', unique_key='n') }} select 1 as n",
    "hooked.sql": "{{ config(materialized='by_period', post_hook='select 1') }} select 1 as n",
    "bound.sql": "select 1 as n",
    "undated.sql": "{{ config(materialized='by_period') }} from {{ ref('days') }}",
    "models.yml": """
        models:
          - name: days
            config: {materialized: replaced_table, meta: {dated_by: date}}
            data_tests: [{unique_key: {name: n_is_a_key, arguments: {columns: [n]}}}]
          - {name: reaches, config: {materialized: replaced_table}}
          - name: change
            config: {materialized: by_period, meta: {dated_by: date, reach: [reaches, night]}}
          - name: total
            config:
              materialized: by_period
              meta: {dated_by: date, reach: [reaches, night], reaching: [], carries: true}
          - name: bound
            config: {materialized: replaced_table, contract: {enforced: true}}
            columns: [{name: n, data_type: text}]
        """,
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("project")
    for part in ("materializations", "tests/generic"):
        shutil.copytree(DBT_PROJECT / part, root / part)
    shutil.copy(DBT_PROJECT / "profiles.yml", root)
    put(
        root,
        "dbt_project.yml",
        "{name: roundlot, profile: roundlot, macro-paths: [materializations]}",
    )
    for name, text in MODELS.items():
        put(root, f"models/{name}", text)
    return root


@pytest.fixture
def dbt(project, monkeypatch):
    """Runs dbt on a new database, in which five days of March have the numbers 1 to 5."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    for file in project.glob("build.duckdb*"):
        file.unlink()
    monkeypatch.setenv("ROUNDLOT_DATABASE", str(project / "build.duckdb"))
    places = ["--project-dir", str(project), "--profiles-dir", str(project)]
    quiet = ["--log-level", "none", "--log-level-file", "none", "--no-send-anonymous-usage-stats"]

    def run(*arguments):
        done = dbtRunner().invoke([*arguments, *places, *quiet])
        DuckDBConnectionManager.close_all_connections()
        assert done.exception is None
        return {each.node.name: (each.status, each.message) for each in done.result}

    with duckdb.connect(project / "build.duckdb") as run.database:
        run.database.execute("""
            create sequence built;
            create table given as
            select date '2012-03-01' + n::integer - 1 as date, n from range(1, 6) as days (n)
        """)
        yield run


def column(dbt, name, table):
    return [
        value
        for (value,) in dbt.database.execute(
            f"select {name} from marts.{table} order by date"
        ).fetchall()
    ]


def test_a_correction_rebuilds_the_days_that_reach_it_and_is_carried_forward(dbt):
    with building_with(Options(batch_payments=25)):
        dbt("run", "--select", "+change +total")
    assert column(dbt, "total", "total") == [1, 3, 6, 10, 15]
    before = column(dbt, "built", "change")
    dbt.database.execute("update given set n = 12 where n = 2; delete from given where n = 5")
    dbt("run", "--select", "+change +total")
    assert column(dbt, "change", "change") == [None, 11, -9, 1]
    assert column(dbt, "total", "total") == [1, 13, 16, 20]
    rebuilt = [old != new for old, new in zip(before, column(dbt, "built", "change"), strict=False)]
    assert rebuilt == [False, True, True, False]


def test_a_dropped_table_and_a_full_refresh_are_built_whole(dbt):
    dbt("run", "--select", "+change +total")
    dbt.database.execute("drop table marts.total; update marts.change set change = 0")
    dbt("run", "--select", "total asking")
    assert column(dbt, "n", "asking") == [1, 2, 3, 4, 5]
    dbt("run", "--select", "change", "--full-refresh")
    assert column(dbt, "total", "total") == [1, 3, 6, 10, 15]
    assert column(dbt, "change", "change") == [None, 1, 1, 1, 1]


def test_what_is_not_supported_is_refused_and_a_repeated_key_fails(dbt):
    results = dbt("run", "--select", "days keyed hooked bound undated")
    for model, reason in {
        "keyed": "does not support unique_key",
        "hooked": "does not support hooks",
        "bound": "does not support an enforced contract",
        "undated": "meta.dated_by must name its column",
    }.items():
        assert results[model][0] == "error"
        assert reason in results[model][1]
    assert dbt("test")["n_is_a_key"][0] == "pass"
    dbt.database.execute("update marts.days set n = null where n < 3")
    assert dbt("test")["n_is_a_key"][0] == "fail"
