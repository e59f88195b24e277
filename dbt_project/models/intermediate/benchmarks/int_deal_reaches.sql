-- One row per reach and day. `lent` has each day on which a deal is struck; a loan's night reaches back to the
-- loan's start. `struck` has the days on which deals start as well, reaching over those on which they were struck.
with trades as (
    select distinct
        trade_date,
        start_date
    from {{ ref('stg_trades') }}
),

dealt as (
    select
        start_date as date,
        start_date as reads
    from {{ ref('int_loans') }}
    union
    select
        trade_date as date,
        trade_date as reads
    from trades
),

nights as (
    select distinct
        nights.date,
        nights.start_date
    from {{ ref('int_loan_nights') }} as nights
    inner join {{ source('settings', 'night_kinds') }} as wanted on nights.kind = wanted.kind
),

days as (
    select
        unnest(['lent', 'struck']) as reach,
        date,
        reads
    from dealt
    union all
    select
        unnest(['lent', 'struck']) as reach,
        date,
        unnest([start_date, date]) as reads
    from nights
    union all
    select
        'struck' as reach,
        start_date as date,
        trade_date as reads
    from trades
)

select
    reach,
    date as first_date,
    date as last_date,
    least(min(reads), date) as reads_from,
    greatest(max(reads), date) as reads_to
from days
group by reach, date
