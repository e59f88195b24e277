"""The searches, as the dbt models call them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from roundlot.matching.cores import Cores
from roundlot.matching.learnt.facilities import facility_searches
from roundlot.matching.learnt.found import Found
from roundlot.matching.learnt.netted import search_netted
from roundlot.matching.learnt.one_night import search_one_night
from roundlot.matching.learnt.payments import Day, Payments
from roundlot.matching.learnt.sharing import shared_out, shares_of
from roundlot.matching.learnt.term import search_term


def _tasks(
    name: str, payments: Payments, found: Found, limit: int, days: Sequence[Day]
) -> list[Callable[[], None]]:
    """Netted loans are carried from day to day, and the term search sorts its lots once."""
    if name in ("netted", "term"):
        return [partial(search_netted if name == "netted" else search_term, payments, found, limit)]
    if name == "rolled":
        return facility_searches(payments, found, limit, days)
    return [partial(search_one_night, payments, found, day) for day in days]


def _run(
    limits: dict[str, int], payments: Payments, found: Found, session: DuckDBPyConnection
) -> None:
    """Busy days are searched on threads, and many quiet ones in processes."""
    cores, nights = Cores.of(session), limits.get("rolled", 0)
    threads = cores.for_rows(len(payments.cents) / (len(payments.days) or 1))
    shares = shares_of(payments, cores) if nights and threads.count == 1 else 1
    with shared_out(payments, found, nights, shares) as days:
        threads.run(
            task
            for name, limit in limits.items()
            for task in _tasks(name, payments, found, limit, days)
        )


def search(session: DuckDBPyConnection, sought: str, **given: DuckDBPyRelation) -> pa.Table:
    """`sought` is one_night, rolled or term.

    Given are `payments`, `near` repayments, dealing `days`, and the `scans` of the days sought.
    """
    limits: Any = given["days"].aggregate("any_value(limits)").fetchall()[0][0] or {}
    wanted = {"one_night": ["one_night"], "rolled": ["netted", "rolled"], "term": ["term"]}[sought]
    if not any(map(limits.get, wanted)):
        given["payments"] = given["payments"].limit(0)
    for name, relation in given.items():
        session.register(f"given_{name}", relation)
    # DuckDB expects few payments to pass their views' filters, and would make its hash tables of
    # them. These queries name the larger side of each join first.
    session.execute("set disabled_optimizers = 'join_order,build_side_probe_side'")
    try:
        payments = Payments(session, sought)
        found = Found(payments)
        _run({name: limits[name] for name in wanted if limits.get(name)}, payments, found, session)
        return found.table(session)
    finally:
        session.execute("reset disabled_optimizers; drop table if exists round_pairs")
        for name in given:
            session.unregister(f"given_{name}")
