"""Giving each payment to one candidate at most.

Whether a candidate wins depends on how all earlier ones fared, so this is a loop. It sees only the
payments that several candidates claim; every other candidate wins as it stands.
"""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

import pyarrow as pa
from duckdb import DuckDBPyRelation

_CONTESTED = """
select turn, value_date - date '1970-01-01' as day, payment_id
from claims
window payment as (partition by value_date, payment_id)
qualify count(*) over payment > 1
order by {order}
"""


def losers(claims: DuckDBPyRelation, order: str = "turn") -> pa.Table:
    """The `turn` of each candidate that finds a payment taken, and the turn that it `lost_to`.

    `claims` has a row (turn, value_date, payment_id) for each payment that a candidate needs.
    Candidates are taken in `order`, a list of its columns that ends in `turn`.
    """
    taken_by: dict[tuple[object, ...], tuple[int, int]] = {}
    turns, winners = [], []
    contested = claims.query("claims", _CONTESTED.format(order=order))
    assert contested is not None
    for place, (turn, rows) in enumerate(groupby(_stream(contested), key=itemgetter(0))):
        payments = [row[1:] for row in rows]
        if earlier := [taken_by[payment] for payment in payments if payment in taken_by]:
            turns.append(turn)
            winners.append(min(earlier)[1])
        else:
            taken_by.update(dict.fromkeys(payments, (place, turn)))
    return pa.table({"turn": pa.array(turns, pa.int64()), "lost_to": pa.array(winners, pa.int64())})


def _stream(relation: DuckDBPyRelation) -> Iterator[tuple]:
    for batch in relation.to_arrow_reader(50_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
