"""Which fixings are final when a run starts, and their rows for the models."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date

from roundlot.core.errors import RoundlotError
from roundlot.core.sqltext import literal, parquet_list
from roundlot.core.tables import Column, Table
from roundlot.pipeline import timeliness
from roundlot.pipeline.finality.tables import DETAILS, FIXINGS, KEPT, KEY, STANDING
from roundlot.pipeline.intake import holds
from roundlot.pipeline.revisions import datasets_behind
from roundlot.settings import Settings, parse_settings
from roundlot.store import digests
from roundlot.store.database import Warehouse, create_table
from roundlot.store.published import attach_published, published_head
from roundlot.store.records import Restatement, RunRecord, read_records
from roundlot.store.restatements import waiting_restatements
from roundlot.store.run_files import sound_files

log = logging.getLogger(__name__)

_RESTATED = Table(
    "state.restatements",
    "Each restatement, with the number of the run that makes it.",
    (
        *(Column(name, "VARCHAR") for name in ("benchmark", "tenor")),
        *(Column(name, "DATE") for name in ("first_date", "last_date")),
        Column("number", "INTEGER"),
    ),
)
_NO_ROWS = f"""
select * exclude (restated), 0 as number, null::date as complete_on, 0 as final_after,
    '' as method_settings, false as is_final, false as was_kept
from {FIXINGS.name} where false
"""
IN_FORCE = """
left join settings.benchmarks as methods
    on fixings.benchmark = methods.name
    and fixings.date between methods.first_date and methods.last_date
"""


def is_in_use(warehouse: Warehouse, history: Sequence[RunRecord]) -> bool:
    return bool(_covered(warehouse.settings)) or any(run.kept for run in history)


def restated_in_run(warehouse: Warehouse, history: Sequence[RunRecord]) -> list[Restatement]:
    """Those that the tables were built with. One that was asked for since then waits."""
    known = (warehouse.kept_note("restating") or "").split()
    return [r for r in waiting_restatements(warehouse.folder, history) if r.asked_at in known]


def is_restated(fixings: str, after: str) -> str:
    """SQL for whether a run later than the number `after` restates a row of `fixings`."""
    return f"""exists (
        from {_RESTATED.name} as asked
        where asked.benchmark = {fixings}.benchmark and asked.number > {after}
            and coalesce(asked.tenor, {fixings}.tenor) = {fixings}.tenor
            and {fixings}.date between asked.first_date and asked.last_date
    )"""


def with_settings(schema: str, methods: str = "benchmark_methods") -> str:
    """SQL for the fixings of a schema, each with the settings of its method."""
    dated = "and fixings.date between coalesce(in_force_from, fixings.date) "
    dated += "and coalesce(in_force_to, fixings.date)"
    return f"""
        select fixings.*, to_json(defined)::varchar as method_settings
        from {schema}.fixings as fixings left join {schema}.{methods} as defined
            on fixings.benchmark = defined.benchmark {dated if methods != "benchmarks" else ""}
    """


def load_final(warehouse: Warehouse) -> None:
    folder, execute = warehouse.folder, warehouse.connection.execute
    history = read_records(folder)
    waiting = list(_due_restatements(warehouse, history))
    warehouse.keep_note("restating", " ".join(each.asked_at for each in waiting))
    for table in (*KEPT, STANDING):
        create_table(warehouse.connection, table)
    made = [(each, run.number) for run in history for each in run.restatements]
    made += [(each, len(history) + 1) for each in waiting]
    warehouse.write(
        _RESTATED, ((r.benchmark, r.tenor, r.first_date, r.last_date, n) for r, n in made)
    )
    if not is_in_use(warehouse, history) and not warehouse.rows(f"from {STANDING.name} limit 1"):
        return
    with ExitStack() as stack:
        paths = sound_files(folder, history, "final")
        rows = _NO_ROWS
        if paths:
            rows += (
                f"union all by name from read_parquet({parquet_list(paths)}, union_by_name = true)"
            )
        if _newly_set(warehouse, history):
            published = stack.enter_context(_published_fixings(warehouse, history[-1]))
            rows += f" union all by name {published}"
        with warehouse.transaction():
            execute(
                f"create temporary table standing as {_standing(warehouse, rows, len(history))}"
            )
            execute(f"""
                delete from {FIXINGS.name};
                insert into {FIXINGS.name}
                select {", ".join(FIXINGS.column_names[:-1])}, not is_kept from standing
                where is_kept or is_sealed order by date
            """)
            _load_details(warehouse, history)
            execute(f"""
                delete from {STANDING.name};
                insert into {STANDING.name} select {", ".join(STANDING.column_names)} from standing;
                drop table standing
            """)


def _due_restatements(warehouse: Warehouse, history: Sequence[RunRecord]) -> Iterator[Restatement]:
    """One waits while a dataset behind it is held, since its correction may be held too."""
    for asked in waiting_restatements(warehouse.folder, history):
        if held := holds(warehouse).keys() & datasets_behind(warehouse.settings, asked.benchmark):
            log.warning(
                "The restatement of %s from %s waits for as long as %s is held.",
                *(asked.benchmark, asked.first_date, " or ".join(sorted(held))),
            )
        else:
            yield asked


def _standing(warehouse: Warehouse, rows: str, last: int) -> str:
    """SQL for each fixing's last final row, or else its last published one if that is complete."""
    if warehouse.folder.replay.exists():
        # What the run itself computed must be computed again.
        counts, has_waited = f"is_final and (number < {last} or was_kept)", "false"
    else:
        counts = f"is_final or number in (0, {last})"
        has_waited = f"""coalesce(least(fixings.final_after, methods.final_after) <= (
            select count(*) from settings.business_days as days
            where days.date > fixings.complete_on
                and days.date <= {literal(timeliness.market_today(warehouse.settings))}
        ), false)"""
    return f"""
        select fixings.*, is_final as is_sealed,
            if(
                is_final, not {is_restated("fixings", "fixings.number")},
                {has_waited} and not {is_restated("fixings", str(last))}
            ) as is_kept
        from (
            from ({rows}) where {counts}
            qualify row_number() over (partition by {KEY} order by number desc) = 1
        ) as fixings
        {IN_FORCE}
        where number > 0 or methods.final_after is not null
    """


def _load_details(warehouse: Warehouse, history: Sequence[RunRecord]) -> None:
    """Only for the fixings that are not loaded already from the same run's files."""
    before, now = (
        f"select {KEY}, number from {table} where is_kept" for table in (STANDING.name, "standing")
    )
    # The warehouse may be another by now.
    before += " and number > 0"
    new = f"({now} except {before})"
    numbers = {number for (number,) in warehouse.rows(f"select distinct number from {new}")}
    for kind, table in DETAILS.items():
        warehouse.connection.execute(f"""
            delete from {table.name}
            where ({KEY}) not in (select ({KEY}) from ({now} intersect {before}))
        """)
        paths = sound_files(warehouse.folder, (r for r in history if r.number in numbers), kind)
        sources = [f"read_parquet({parquet_list(paths)}, union_by_name = true)"] if paths else []
        if 0 in numbers:
            sources.append(
                f"(select *, 0 as number from {table.name.replace('kept', 'live.marts')})"
            )
        for source in sources:
            warehouse.connection.execute(f"""
                insert into {table.name} by name
                select * exclude (number) from {source} semi join {new} using ({KEY}, number)
                order by date
            """)


def _newly_set(warehouse: Warehouse, history: Sequence[RunRecord]) -> bool:
    """Whether `final_after` may now cover fixings that the last run had no cause to keep."""
    if not history or history[-1].settings == warehouse.own_files.settings:
        return False
    return bool(_covered(warehouse.settings) - _covered(parse_settings(history[-1].settings)))


def _covered(settings: Settings) -> set[tuple[str, date, date]]:
    return {
        (name, period.first_date, period.last_date)
        for name, benchmark in settings.benchmarks.items()
        for period in benchmark.periods
        if period.method.final_after is not None
    }


@contextmanager
def _published_fixings(warehouse: Warehouse, run: RunRecord) -> Iterator[str]:
    """SQL for the complete fixings of warehouse.duckdb, which is attached meanwhile as `live`."""
    connection = warehouse.connection
    lost = RoundlotError(
        "final_after holds fixings as they were published, and warehouse.duckdb is missing or is "
        "not what the last run wrote. Run once with that run's settings, and then change them."
    )
    if published_head(warehouse.folder) != (run.number, run.sha256):
        raise lost
    attach_published(connection, warehouse.folder, "live")
    try:
        for name in (table.name.replace("kept", "marts") for table in KEPT):
            found = digests.digest(connection, f"live.{name}", like=run.tables[name])
            if digests.difference(run.tables[name], found):
                raise lost
        if "marts.benchmark_methods" in run.tables:
            fixings = with_settings("live.marts")
        else:
            fixings = f"""
                select *, method_settings ->> 'rule' as rule_used,
                    (method_settings ->> 'decimals')::integer as decimals_used, false as is_final
                from ({with_settings("live.marts", "benchmarks")})
            """
        zone = literal(warehouse.settings.market.timezone)
        yield f"""
            select fixings.* exclude (is_final, published_rate), 0 as number, false as is_final,
                timezone({zone}, timezone('UTC', known_from))::date as complete_on
            from ({fixings}) as fixings
            inner join live.audit.fixing_history as known using ({KEY})
            where fixings.complete and known.known_until is null
        """
    finally:
        connection.execute("detach live")
