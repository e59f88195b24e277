"""What was published when: each run's changes to the fixings, and why they changed.

A run keeps its changes as a Parquet file beside its record, which holds that file's hash. The
audit tables are made from these files, so they outlive the working database.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from roundlot.core.sqltext import parquet_list
from roundlot.core.tables import Column, Table
from roundlot.pipeline.finality.tables import FIXING, FIXINGS
from roundlot.settings import Settings, parse_settings
from roundlot.settings.benchmark_rules import INFERRED
from roundlot.settings.loans import LoanSettings
from roundlot.settings.overnight import OvernightSettings
from roundlot.store.database import Warehouse
from roundlot.store.folder import Folder
from roundlot.store.ledger import FileVersion
from roundlot.store.records import RunRecord, ledger_after
from roundlot.store.run_files import keep_rows, sound_files

_RATE = "DECIMAL(18,10)"
REVISIONS = Table(
    "audit.revisions",
    "One row per published fixing that a later run changed, dropped or brought back.",
    (
        *FIXING,
        Column("old_rate", _RATE, "Percent per year. Empty if it had been dropped before."),
        Column("new_rate", _RATE, "Percent per year. Empty if the run dropped it."),
        Column("run_id", "VARCHAR", "The run that revised it; see audit.runs."),
        Column(
            "cause",
            "VARCHAR",
            "restatement; or else each of data, settings and code that changed in that run and "
            "could bear on the fixing, joined by +. Code includes the libraries that compute.",
        ),
        Column("revised_at", "TIMESTAMP", "When that run published, in UTC."),
    ),
)
HISTORY = Table(
    "audit.fixing_history",
    "One row per value that a fixing has had. audit.fixings_as_of(time) gives those of a moment.",
    (
        *FIXING,
        Column("rate", _RATE, "Percent per year.", ("marts.fixings.rate",)),
        Column("run_id", "VARCHAR", "The run that published this value."),
        Column("known_from", "TIMESTAMP", "When it was published, in UTC."),
        Column("known_until", "TIMESTAMP", "When it was revised, in UTC. Empty if it stands."),
    ),
)
# A time without an offset is UTC, whatever the client's own time zone. Records of format 1 do not
# hold this text, so `verify` needs it for them as it stands.
AS_OF = """
create or replace macro audit.fixings_as_of(moment) as table
select benchmark, tenor, date, rate, run_id, known_from from audit.fixing_history,
    (select if(
        typeof(moment) = 'TIMESTAMP WITH TIME ZONE',
        timezone('UTC', moment::timestamptz), moment::timestamp
    ) as utc)
where known_from <= utc and utc < coalesce(known_until, 'infinity')
"""

_CAUSES = Table(
    "state.revision_causes",
    "",
    (
        Column("benchmark", "VARCHAR"),
        Column("data_from", "DATE"),
        Column("settings", "BOOLEAN"),
        Column("code", "BOOLEAN"),
    ),
)
DATASETS_BEHIND: dict[str, Collection[str]] = {
    "panel_reports": {"panel_reports", "banks"},
    "panel_quotes": {"panel_quotes", "banks"},
    "trades": {"trades", "banks", "series"},
    **dict.fromkeys(INFERRED, frozenset({"payments", "banks", "series"})),
}
# Overnight loans are repaid on the next business day, which Easter can put six days ahead.
_REPAYMENT_REACH = timedelta(7)


def datasets_behind(settings: Settings, benchmark: str) -> set[str]:
    """Those that can move its fixings."""
    defined = settings.benchmarks.get(benchmark)
    sources = [period.method.source for period in defined.periods] if defined else []
    return {"fixing_overrides"}.union(*(DATASETS_BEHIND[source] for source in sources))


@dataclass
class Changes:
    """What differs between the last published run and this one."""

    old: Settings
    new: Settings
    code: bool
    files: list[FileVersion] = field(default_factory=list)
    reread: set[str] = field(default_factory=set)
    """Datasets with a file that the settings now read differently."""

    def causes(self, name: str) -> tuple[date | None, bool, bool]:
        """From which day data could have moved this benchmark, and whether settings or code."""
        before, after = self.old.benchmarks.get(name), self.new.benchmarks.get(name)
        if before is None or after is None:
            return None, True, False
        methods = [period.method for period in after.periods]
        inferred = [method for method in methods if method.source in INFERRED]
        sections = ["market"]
        if inferred:
            sections += [*OvernightSettings.model_fields, *LoanSettings.model_fields]
        datasets = datasets_behind(self.new, name)
        settings = (
            before != after
            or any(getattr(self.old, section) != getattr(self.new, section) for section in sections)
            or bool(self.reread & datasets)
        )
        firsts = [
            date.fromisoformat(file.stored.first_date) if file.stored.first_date else date.min
            for file in self.files
            if file.stored and file.dataset in datasets
        ]
        if not firsts:
            return None, settings, self.code
        # Confidence is fitted on all payments, and a term loan shows only when it is repaid.
        unbounded = any(method.two_sided for method in methods) or any(
            method.min_confidence or method.loan_kinds != ("overnight",) for method in inferred
        )
        if unbounded or min(firsts) == date.min:
            return date.min, settings, self.code
        return min(firsts) - (_REPAYMENT_REACH if inferred else timedelta()), settings, self.code


def changes_since(
    history: Sequence[RunRecord], settings: Settings, code: str, files: Sequence[FileVersion]
) -> Changes:
    """`files` are the ledger's entries that this run adds or changes."""
    changes = Changes(parse_settings(history[-1].settings), settings, history[-1].code != code)
    before = {version.file_id: version for version in ledger_after(history)}
    for version in files:
        old = before.get(version.file_id)
        if old is None or old.status != version.status:
            changes.files.append(version)
        elif old.stored and version.stored and old.stored.options != version.stored.options:
            # With the same settings, it is a new reader that has read the file again.
            changes.reread |= {version.dataset} if changes.old != changes.new else set()
    return changes


def keep_changes(
    warehouse: Warehouse, history: Sequence[RunRecord], changes: Changes | None
) -> str | None:
    """Write how marts.fixings differs from what is published, and give that file's hash."""
    published = f"""
        select * from ({_all_changes(warehouse.folder, history)})
        qualify number = max(number) over (partition by benchmark, tenor, date)
    """
    names = warehouse.rows(f"select distinct benchmark from ({published})") if changes else []
    warehouse.write(_CAUSES, ((name, *changes.causes(name)) for (name,) in names if changes))
    query = f"""
        select
            {len(history) + 1} as number, benchmark, tenor, date,
            published.rate as old_rate, fixings.rate::{_RATE} as rate,
            case
                when kept.rate = published.rate then 'restatement'
                when published.number is not null then coalesce(
                    nullif(concat_ws('+',
                        if(date >= data_from, 'data', null),
                        if(settings, 'settings', null),
                        if(code, 'code', null)
                    ), ''),
                    'data'
                )
            end as cause
        from (select benchmark, tenor, date, rate from marts.fixings) as fixings
        full join ({published}) as published using (benchmark, tenor, date)
        left join state.revision_causes using (benchmark)
        left join (from {FIXINGS.name} where restated) as kept using (benchmark, tenor, date)
        where fixings.rate is distinct from published.rate
        order by benchmark, tenor, date
    """
    return keep_rows(warehouse, len(history) + 1, "fixings", query)


def write_revisions(warehouse: Warehouse, history: Sequence[RunRecord]) -> None:
    """Make the two audit tables. audit.runs must hold these runs."""
    changes = f"""
        ({_all_changes(warehouse.folder, history)}) as changes
        inner join audit.runs on changes.number = runs.run_number
    """
    warehouse.connection.execute(f"""
        create or replace table audit.revisions as
        select benchmark, tenor, date, old_rate, rate as new_rate, run_id, cause,
            published_at as revised_at
        from {changes} where cause is not null order by number, benchmark, tenor, date;

        create or replace table audit.fixing_history as
        select benchmark, tenor, date, rate, run_id, published_at as known_from,
            lead(published_at) over (partition by benchmark, tenor, date order by number)
                as known_until
        from {changes} qualify rate is not null order by benchmark, tenor, date, number
    """)


def _all_changes(folder: Folder, history: Sequence[RunRecord]) -> str:
    if paths := sound_files(folder, history, "fixings"):
        return f"from read_parquet({parquet_list(paths)})"
    return f"""
        select 0 as number, '' as benchmark, '' as tenor, null::date as date,
            null::{_RATE} as old_rate, null::{_RATE} as rate, '' as cause
        where false
    """
