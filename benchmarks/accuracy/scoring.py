"""Inferred loans against the true ones of a simulated market.

A match is right only if both banks, both dates, principal and interest are. Each true loan can make
one match right, so a loan that is found twice is wrong once.
"""

_TERMS = "lender, borrower, start_date, maturity_date, principal, interest"

_SCORES = f"""
with truth as (
    select *, row_number() over (partition by {_TERMS} order by kind) as nth
    from read_csv($path, types = {{'principal': 'decimal(18,2)', 'interest': 'decimal(18,2)'}})
    where repayment_id is not null
),
found as (
    select *, row_number() over (partition by {_TERMS} order by kind, loan_id) as nth
    from marts.loans
),
both_sides as (
    select
        found.kind as found_as, truth.kind as true_kind, found.confidence, interest,
        found.kind is not null and truth.kind is not null as is_right
    from found full join truth using ({_TERMS}, nth)
),
selections as (
    select
        name, position, both_sides.*,
        case name
            when 'published rule' then found_as = 'overnight'
            when 'with zero interest' then found_as in ('overnight', 'zero_rate')
            when 'all kinds' then found_as != 'zero_rate'
            else found_as = name
        end as is_found,
        case
            when name in ('published rule', 'all kinds')
                then true_kind is not null and interest != 0
            when name = 'with zero interest' then true_kind is not null
            else true_kind = name and interest != 0
        end as is_sought,
        position > 2 as is_scored,
        not is_scored or confidence >= 0.5 as is_kept
    from both_sides, unnest([
        'published rule', 'with zero interest',
        'overnight', 'split', 'rollover', 'term', 'all kinds'
    ]) with ordinality as names (name, position)
)
select
    name,
    count(*) filter (is_sought) as true_loans,
    count(*) filter (is_found) as matches,
    avg(is_right::int) filter (is_found) as share_right,
    avg(confidence) filter (is_found and is_scored) as mean_confidence,
    avg(is_right::int) filter (is_found and is_kept) as precision,
    count(*) filter (is_sought and is_right and is_kept and (is_scored or is_found)) / true_loans
        as recall
from selections
group by name, position
order by position
"""


def scores(models, root):
    """By kind. Precision and recall are at a confidence of 0.5, but for the published rule."""
    models.build("loans")
    path = str(root / "true_loans.csv")
    return models.connection.execute(_SCORES, {"path": path}).df().set_index("name")
