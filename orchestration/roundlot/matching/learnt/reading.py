"""Reading the payments that a search can use, as numbers alone.

Text costs more to sort and to hold than the searches cost to run, so a payment is known by its day
and a hash of its id until it is found to be in a candidate.
"""

from collections.abc import Collection
from math import gcd

import numpy as np
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from roundlot.matching.habits import Ints
from roundlot.matching.learnt.conventions import UNIT, Conventions

# Every loan starts with a round sum, so only parties that have exchanged one are read.
_ROUND_SUMS = """
create or replace temporary table round_days as
select distinct value_date, least(payer, payee) as one, greatest(payer, payee) as other
from given_payments where cents % {lot} = 0;

create or replace temporary table round_pairs as
with numbered as (
    select *, 2 * row_number() over (order by one, other)::integer as pair
    from (select distinct one, other from round_days)
)
select one as payer, other as payee, pair from numbered
union all
select other, one, pair + 1 from numbered;

create or replace temporary table near_pairs as
select near.*, days.level, pairs.pair
from given_near as near
join given_days as days on near.start_date = days.date
join round_pairs as pairs using (payer, payee)
where near.is_telling and near.rate between days.low_rate and days.high_rate
"""
_NEEDED = {
    "one_night": """
        join (
            select payer, payee, pair, date, bool_or(is_next) as is_next
            from (
                select one, other, unnest([date, next_date]) as date,
                    unnest([false, true]) as is_next
                from round_days join given_days on value_date = date
            )
            join round_pairs on one = least(payer, payee) and other = greatest(payer, payee)
            group by all
        ) as pairs
        on paid.value_date = pairs.date and paid.payer = pairs.payer and paid.payee = pairs.payee
        where is_next or cents % {lot} = 0
    """,
    "rolled": "join round_pairs using (payer, payee) where cents >= {large} or {may_be_interest}",
    # No rate takes half of the least principal.
    "term": "join round_pairs using (payer, payee) where cents >= {least} // 2",
}
# One number for the day and the pair sorts in half the time of two.
_PAIRS_A_DAY = 2**32
_CELL = f"(value_date - date '1970-01-01') * {_PAIRS_A_DAY} + pair"
_PAYMENTS = """
select
    (value_date - date '1970-01-01')::integer as date,
    pair,
    cents,
    coalesce((epoch_us(settled_at) % 86400000000 / 1e6)::float, 'nan') as second,
    hash(payment_id) as id
from (from given_payments where cents > 0) as paid {needed}
order by {cell}, settled_at, payment_id
"""
_CELLS = f"""
select {_CELL} as cell
from (from given_payments where cents > 0) join round_pairs using (payer, payee)
"""
_NEAR = """
select (start_date - date '1970-01-01')::integer as start_date,
    (maturity_date - date '1970-01-01')::integer as maturity_date,
    pair, principal_cents, hash(repayment_id) as id
from near_pairs order by 1, pair, principal_cents, id
"""
_DEAR = """
select (start_date - date '1970-01-01')::integer as start_date, pair, rate
from (
    select start_date, payee, median(rate) as rate from near_pairs
    group by start_date, payee having median(rate - level) > 0.5
)
join round_pairs using (payee) order by 1
"""

Columns = dict[str, NDArray]


def read_payments(
    session: DuckDBPyConnection, sought: str, rules: Collection[Conventions]
) -> tuple[Columns, Columns, Columns]:
    """The payments in order of day, pair and time; the near-repayments that are surely such; and
    the day's rate of each pair whose borrower paid half a point over the market.

    The temporary table `round_pairs` is left, to tell which parties each pair is.
    """
    lot = gcd(*(each.lot for each in rules)) or 1
    least = min((each.least_principal for each in rules), default=0)
    # No last payment of a rolled loan is less, even before a placebo has moved it.
    large = min(lot, least) // 4
    session.execute(_ROUND_SUMS.format(lot=lot))
    needed = _NEEDED[sought].format(
        lot=lot, least=least, large=large, may_be_interest=_may_be_interest(rules)
    )
    payments, near, dear = (
        {name: np.asarray(column) for name, column in session.sql(query).fetchnumpy().items()}
        for query in (_PAYMENTS.format(needed=needed, cell=_CELL), _NEAR, _DEAR)
    )
    session.execute("drop table round_days; drop table near_pairs")
    return payments, near, dear


class Traffic:
    """How many payments each pair has on each day, read for the search or not."""

    def __init__(self, session: DuckDBPyConnection) -> None:
        # NumPy sorts them in less time than DuckDB groups them.
        cells = np.asarray(session.sql(_CELLS).fetchnumpy()["cell"])
        cells.sort()
        self._cells = cells

    def of(self, date: int, pairs: Ints) -> Ints:
        cells = date * _PAIRS_A_DAY + pairs.astype(np.int64)
        return np.searchsorted(self._cells, cells, "right") - np.searchsorted(self._cells, cells)


def _may_be_interest(rules: Collection[Conventions]) -> str:
    """A condition that holds wherever `may_hold_interest` does on any of the days."""
    tests = {f"cents % {UNIT} = 0" for each in rules if each.whole_units} | {
        f"abs(cents - round(cents / {step!r}::double) * {step!r}::double) < {each.tolerance + 0.02}"
        for each in rules
        for step in each.steps
    }
    return " or ".join(sorted(tests)) or "false"
