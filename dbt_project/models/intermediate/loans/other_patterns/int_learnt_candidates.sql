-- One row per real or placebo candidate of the searches with learnt habits, with its kind and pattern.
with met as (
    select * from {{ ref('int_one_night_rule') }}
    union all
    select * from {{ ref('int_netted_rule') }}
    union all
    select * from {{ ref('int_facility_rule') }}
    union all
    select * from {{ ref('int_learnt_term_rule') }}
)

select
    * exclude (search, pattern, lot, ticks, tolerance),
    legs[2].sender != borrower or legs[2].receiver != lender as to_other_account,
    case
        when met.pattern = 'learnt_daily' then 'rollover'
        when search != 'rolled' then search
        when len(legs) = 2 then 'rollover'
        else 'facility'
    end as kind,
    case
        when kind in ('term', 'rollover') and search != 'netted' then 'learnt'
        when kind = 'one_night' and met.pattern = 'simple' and to_other_account then 'other_account'
        else met.pattern
    end as pattern,
    left(md5(concat(kind, met.pattern, to_json({{ keys_of('legs') }}))), 20) as candidate_id,
    list_transform(is_outward, lambda outward, n: case  -- noqa: PRS
        when n <= 2 then ['start', 'repayment'][n]
        when n = key_position or met.pattern = 'learnt_daily' then 'interest'
        when search = 'netted' then 'renewal'
        when outward then 'drawing'
        else 'part'
    end) as roles
from met
-- The same payments may fit on both day bases.
qualify
    row_number() over (
        partition by maturity_date, placebo, candidate_id order by is_rounded asc, day_basis desc, rate asc
    ) = 1
