"""One row for each key: made ids, repeated rows, and rows that contradict each other.

A made id looks like row-1f0c..., and a second equal payment gets the same with -2.
"""

from collections.abc import Iterator
from pathlib import Path

from roundlot.core.datasets import Kind
from roundlot.core.sqltext import identifier, literal
from roundlot.ingest.job import Job, exactly
from roundlot.ingest.refusals import MOST_SHOWN, Refusal, Refused, quoted
from roundlot.ingest.staging import rewrite

BATCH_ROWS = 20_000_000
_MADE = "regexp_full_match(payment_id, 'row-[0-9a-f]{20}')"


def made_id(currency: str) -> str:
    """SQL for the id of a payment that has none. Ids that users have seen depend on this text."""
    content = (
        "concat(value_date, '|', epoch_us(settled_at), '|', sender, '|', receiver, '|', amount, "
        f"'|', coalesce(currency, {literal(currency)}), '|', originator, '|', beneficiary)"
    )
    return f"'row-' || md5({content})[:20]"


def make_keys_unique(path: Path, rows: int, job: Job) -> bool:
    """Number equal payments that have made ids, and drop exact repeats. True if any was found."""
    key = ", ".join(map(identifier, job.dataset.key))
    table = f"read_parquet({exactly(path)}, file_row_number = true)"
    suspects = job.new_file()
    with suspects.open("w") as stream:
        stream.writelines(f"{value}\n" for value in _repeated_hashes(table, key, rows, job))
    if not suspects.stat().st_size:
        return False
    suspected = (
        f"hash({key}) in (from read_csv({exactly(suspects)}, columns = {{h: 'UBIGINT'}}, "
        "header = false, auto_detect = false))"
    )
    direction = "desc" if job.layout.duplicates == "last" else "asc"
    others = [identifier(name) for name in job.dataset.columns if name not in job.dataset.key]
    made = _MADE if job.dataset.name == "payments" else "false"
    ranked = job.new_file()
    job.query(
        f"copy (select * rename (file_row_number as place), {made} as made, "
        "row_number() over by_key as turn, first(source_row) over by_key as first_row, "
        f"first(source_part) over by_key as first_part, [{_as_texts(others)}]::varchar[] as own, "
        f"first(own) over by_key as firsts from {table} where {suspected} "
        f"window by_key as (partition by {key} order by source_part {direction}, source_row "
        f"{direction}, file_row_number {direction})) to {literal(ranked)} (format parquet)"
    )
    repeats = f"(from read_parquet({exactly(ranked)}) where turn > 1)"
    [(numbered, same, different, first_row)] = job.query(
        "select count(*) filter (made), count(*) filter (not made and own = firsts), "
        f"count(*) filter (own != firsts), min(source_row) filter (not made) from {repeats}"
    )
    if different and job.layout.duplicates == "refuse":
        raise _contradictions(repeats, different, job)
    if same:
        job.skip("repeating another row", same)
        job.warn(f"Rows that repeat another exactly count once: {same:,}, from row {first_row}.")
    if different:
        job.skip("contradicting another row", different)
        job.warn(f"Of rows that contradict each other, the {job.layout.duplicates} was kept.")
    renamed = "replace (concat(payment_id, '-' || turn) as payment_id)" if numbered else ""
    rewrite(
        path,
        f"select stored.* exclude (file_row_number) {renamed} from {table} as stored left join "
        f"(select place, turn, made from {repeats}) on place = file_row_number "
        "where made is not false",
        job,
    )
    return True


def _as_texts(columns: list[str]) -> str:
    return ", ".join(f"coalesce({column}::varchar, '')" for column in columns)


def _repeated_hashes(table: str, key: str, rows: int, job: Job) -> Iterator[int]:
    """Sorting hashes takes half the time of grouping them, and eight bytes a row."""
    for batch in _batches(table, rows, job):
        query = f"select hash({key}) as hashes from {table} where {batch}"
        hashes = job.connection.execute(query).fetchnumpy()["hashes"]
        hashes.sort()
        yield from hashes[1:][hashes[1:] == hashes[:-1]].tolist()


def _batches(table: str, rows: int, job: Job) -> Iterator[str]:
    """Conditions that split the rows by day. Equal keys have equal days."""
    first = job.dataset.fields[0]
    if rows <= BATCH_ROWS or first.kind is not Kind.DATE:
        yield "true"
        return
    day = identifier(first.name)
    days = job.query(f"select {day}, count(*) from {table} group by all order by all")
    start, held = 0, 0
    for index, (last, count) in enumerate(days):
        held += count
        if held >= BATCH_ROWS or index == len(days) - 1:
            yield f"{day} between '{days[start][0]}' and '{last}'"
            start, held = index + 1, 0


def _contradictions(repeats: str, count: int, job: Job) -> Refused:
    key = job.dataset.key
    others = [name for name in job.dataset.columns if name not in key]
    refusals: list[Refusal] = []
    for row, part, first_row, first_part, own, firsts, values in job.query(
        "select source_row, source_part, first_row, first_part, own, firsts, "
        f"[{_as_texts([identifier(name) for name in key])}] from {repeats} "
        f"where own != firsts order by source_part, source_row limit {MOST_SHOWN}"
    ):
        at = next(index for index in range(len(others)) if own[index] != firsts[index])
        mine, theirs = own[at], firsts[at]
        if others[at] in ("rate", "value", "points"):
            mine, theirs = (text.rstrip("0").rstrip(".") for text in (mine, theirs))
        where = f"row {first_row}" + (f" of {quoted(first_part)}" if first_part != part else "")
        same = ", ".join(f"{n} {quoted(v)}" for n, v in zip(key, values, strict=True) if v)
        reason = f"differs from {quoted(theirs)} in {where}, which has the same key: {same}."
        if not refusals:
            reason += " Remove one, or choose. " + job.advice(
                'duplicates = "first" or "last"', {"duplicates": "first"}, {"duplicates": "last"}
            )
        refusals.append(Refusal(reason, row, others[at], mine, part))
    return Refused(refusals, count)
