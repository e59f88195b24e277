"""From a user's file to typed Parquet, or to a refusal."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import duckdb

from roundlot.ingest.datasets import Dataset, Kind
from roundlot.ingest.refusals import Refusal, Refused
from roundlot.settings import Settings
from roundlot.sqltext import identifier, literal

READER_VERSION = 0


@dataclass
class Reading:
    rows: int
    total: Decimal | None
    assumptions: dict[str, str]
    warnings: list[str]


def reading_options(name: str, dataset: Dataset, settings: Settings) -> str:
    """All settings that can change how this file is read."""
    return f"reader {READER_VERSION}; {settings.market.timezone}"


def read_file(
    source: Path,
    name: str,
    dataset: Dataset,
    settings: Settings,
    target: Path,
    file_id: str,
    connection: duckdb.DuckDBPyConnection,
) -> Reading:
    """Write the file's rows to `target` as Parquet."""
    with source.open("rb") as stream:
        start = stream.read(4)
    if start == b"PAR1":
        scan, first = f"read_parquet({literal(source)})", 0
    else:
        packing = "gzip" if start[:2] == b"\x1f\x8b" else "none"
        scan = f"read_csv({literal(source)}, all_varchar=true, header=true, compression={packing})"
        first = 1
    try:
        present = [row[0] for row in connection.execute(f"describe from {scan}").fetchall()]
        columns = []
        for field in dataset.fields:
            value = identifier(field.name) if field.name in present else "null"
            if value == "null" and not field.optional:
                raise Refused([Refusal("is missing.", value=field.name)], file=name)
            if field.kind in (Kind.BANK, Kind.CURRENCY):
                value = f"upper(trim({value}::varchar))"
            if field.default:
                value = f"coalesce({value}, {literal(field.default)})"
            if field.name == "payment_id":
                value = f"coalesce({value}::varchar, ordinality::varchar)"
            if field.name == "start_date":
                value = f"coalesce({value}::date, trade_date::date)"
            columns.append(f"{value}::{field.sql_type} as {identifier(field.name)}")
        connection.execute(
            f"copy (select {', '.join(columns)}, {literal(file_id)} as file_id, "
            f"ordinality + {first} as source_row, null::varchar as source_part "
            f"from {scan} with ordinality) to {literal(target)} (format parquet)"
        )
        [(rows, total)] = connection.execute(
            f"select count(*), sum({dataset.control_total or 'null::decimal'}) "
            f"from read_parquet({literal(target)})"
        ).fetchall()
    except duckdb.Error as error:
        raise Refused([Refusal(str(error).splitlines()[0])], file=name) from None
    return Reading(rows, total, {}, [])
