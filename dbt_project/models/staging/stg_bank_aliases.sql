-- One row per LEI or name and bank that it stands for, with the days on which it does. Of several accounts
-- with one LEI, the panel bank stands for all, or else the first. An id that has ended leads to its successor.
with banks as (
    select
        *,
        coalesce(successor_from, date '9999-12-31') as ends
    from {{ ref('stg_banks') }}
),

own as (
    select
        lei as alias,
        true as is_lei,
        bank,
        successor,
        ends
    from banks
    where lei is not null
    qualify row_number() over (partition by lei, ends order by panel desc, bank asc) = 1
    union all
    select
        upper(name) as alias,
        false as is_lei,
        bank,
        successor,
        ends
    from banks
    where upper(name) not in (select unnest([others.bank, coalesce(others.lei, '')]) from banks as others)
    qualify count(*) over (partition by upper(name)) = 1
)

select
    alias,
    is_lei,
    bank,
    lag(ends, 1, date '0001-01-01') over (partition by alias order by ends) as first_date,
    ends - 1 as last_date
from own
union all
select
    alias,
    is_lei,
    successor as bank,
    ends as first_date,
    date '9999-12-31' as last_date
from own
qualify ends = max(ends) over (partition by alias) and successor is not null
