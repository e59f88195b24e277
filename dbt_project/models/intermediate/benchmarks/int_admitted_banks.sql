-- One row per benchmark, side and bank that it admits, for a side that does not admit all.
with sides as (
    select
        benchmark,
        'lender' as side,
        lenders as admits,
        listed_lenders as listed
    from {{ source('settings', 'benchmarks') }}
    union all
    select
        benchmark,
        'borrower' as side,
        borrowers as admits,
        listed_borrowers as listed
    from {{ source('settings', 'benchmarks') }}
)

select
    sides.benchmark,
    sides.side,
    banks.bank,
    banks.panel_from as first_date,
    banks.panel_to as last_date
from sides
inner join {{ ref('stg_banks') }} as banks on sides.admits = 'panel' and banks.panel
union all
-- A listed bank is admitted under each of its ids.
select distinct
    sides.benchmark,
    sides.side,
    coalesce(ids.bank, named.bank) as bank,
    date '0001-01-01' as first_date,
    date '9999-12-31' as last_date
from sides
cross join unnest(sides.listed) as named (bank)
left join {{ ref('stg_bank_ids') }} as own on named.bank = own.bank
left join {{ ref('stg_bank_ids') }} as ids on own.first_id = ids.first_id
where sides.admits = 'listed'
