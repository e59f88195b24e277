"""Inferred loans against true deals, in terms that do not depend on how a deal is cut into rows.

Precision is the share of claimed payments that belong to a deal between those two banks, or their
groups, in that direction. Recall is the share of settled deals of which every payment is claimed.
For exposures, the lesser of the true and the inferred balance is summed over days and pairs, and
divided by each total. The rate error is the mean absolute gap between the true and the inferred
volume-weighted rate of each night's overnight balances.
"""

from dataclasses import dataclass

import pandas as pd

from benchmarks.accuracy.hard_markets import TRUE_BANKS
from roundlot.simulation.deals import HABIT_SEPARATOR
from roundlot.simulation.writing import TRUE_LEGS, TRUE_NIGHTS

LEAST_CONFIDENCE = 0.5

_CLAIMS = """
create or replace temp table claims as
select
    loan_id, kind, pattern, confidence, paid.payment_id,
    group_of(loans.lender) as lender, group_of(loans.borrower) as borrower,
    exists (
        from true_legs
        where true_legs.payment_id = paid.payment_id
            and group_of(true_legs.lender) = group_of(loans.lender)
            and group_of(true_legs.borrower) = group_of(loans.borrower)
    ) as is_right
from marts.loans as loans join marts.loan_payments as paid using (loan_id)
where confidence is not null
"""

_PRECISION = f"""
select avg(is_right::int) from (
    select distinct payment_id, lender, borrower, is_right
    from claims where confidence >= {LEAST_CONFIDENCE}
)
"""

_DEALS = f"""
create or replace temp table settled_deals as
select
    habit,
    bool_and(payment_id in (
        select payment_id from claims where confidence >= {LEAST_CONFIDENCE}
    )) as is_found
from true_legs where settled group by deal, habit
"""

_HABITS = f"""
select each_habit as habit, count(*) as deals, avg(is_found::int) as recall
from settled_deals, unnest(string_split(habit, '{HABIT_SEPARATOR}')) as habits (each_habit)
group by each_habit order by recall, each_habit
"""

_CALIBRATION = """
select
    if(grouping(kind) = 1, 'all', concat_ws('/', kind, pattern)) as matches_of,
    count(distinct loan_id) as matches,
    avg(confidence) as mean_confidence,
    avg(is_right::int) as precision
from claims group by grouping sets ((), (kind, pattern))
having count(*) > 0 order by matches desc, matches_of
"""

_EXPOSURES = """
with balances as (
    select date, lender, borrower, principal as true_sum, 0 as inferred_sum from true_nights
    union all
    select date, lender, borrower, 0, outstanding from marts.exposures
),
pairs as (
    select sum(true_sum) as true_sum, sum(inferred_sum) as inferred_sum
    from balances group by date, group_of(lender), group_of(borrower)
)
select
    sum(least(true_sum, inferred_sum)) / nullif(sum(inferred_sum), 0),
    sum(least(true_sum, inferred_sum)) / nullif(sum(true_sum), 0)
from pairs
"""

_RATE_ERROR = f"""
with truth as (
    select date, weighted_avg(rate, principal) as rate
    from true_nights where overnight group by date
),
inferred as (
    select date, weighted_avg(rate::double, principal::double) as rate
    from marts.loan_nights where kind != 'term' and confidence >= {LEAST_CONFIDENCE} group by date
)
select 100 * avg(abs(truth.rate - inferred.rate)), count(*) - count(inferred.rate)
from truth left join inferred using (date)
"""


@dataclass(frozen=True)
class DealScores:
    """A share of nothing is None."""

    payments: int
    deals: int
    believed_loans: int
    precision: float | None
    recall: float | None
    exposure_precision: float | None
    exposure_recall: float | None
    rate_error_bp: float | None
    nights_without_rate: int | None
    """Nights with true overnight balances and no inferred ones, which the rate error leaves out."""
    habits: pd.DataFrame
    """`deals` and `recall` by habit. A deal counts for each habit that it has."""
    calibration: pd.DataFrame
    """`matches`, `mean_confidence` and `precision` at any confidence, for `all` and each pattern.

    Both means are over claimed payments.
    """


def load_truth(models, root):
    """Make the temporary tables `true_legs` and `true_nights`, and the macro `group_of`."""
    execute = models.connection.execute
    types = {
        "true_legs": (TRUE_LEGS, "payment_id: 'text', habit: 'text', settled: 'bool'"),
        "true_nights": (
            TRUE_NIGHTS,
            "date: 'date', principal: 'double', rate: 'double', overnight: 'bool'",
        ),
    }
    for table, (file, typed) in types.items():
        query = f"from read_csv(?, header = true, types = {{{typed}}})"
        execute(f"create or replace temp table {table} as {query}", [str(root / file)])
    if (root / TRUE_BANKS).is_file():
        banks, given = "read_csv(?, all_varchar = true)", [str(root / TRUE_BANKS)]
    else:
        banks, given = "raw.banks", []
    execute(f'create or replace temp table true_groups as select bank, "group" from {banks}', given)
    execute("""
        create or replace temp macro group_of(account) as
        coalesce((select 'group ' || "group" from true_groups where bank = account), account)
    """)


def deal_scores(models, root):
    """Score the models' loans against the true deals in the folder."""
    load_truth(models, root)
    models.rows(_CLAIMS)
    models.rows(_DEALS)

    def one(query):
        return models.rows(query)[0]

    deals, recall = one("select count(*), avg(is_found::int) from settled_deals")
    believed = f"select count(*) from marts.loans where confidence >= {LEAST_CONFIDENCE}"
    return DealScores(
        one("select count(*) from raw.payments")[0],
        deals,
        one(believed)[0],
        one(_PRECISION)[0],
        recall,
        *one(_EXPOSURES),
        *one(_RATE_ERROR),
        habits=models.sql(_HABITS).df().set_index("habit"),
        calibration=models.sql(_CALIBRATION).df().set_index("matches_of"),
    )
