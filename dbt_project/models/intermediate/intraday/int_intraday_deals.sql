-- One row per overnight loan or trade, with its times in hours after midnight. A time is empty where it is unknown.
with deals as (
    select
        'loans' as source,
        start_date as date,
        started_at as dealt_at,
        epoch(repaid_at - cast(maturity_date as timestamp)) / 3600 as repaid_hour,
        rate
    from {{ ref('int_loans') }}
    where kind = 'overnight'
    union all
    select
        'trades' as source,
        trades.trade_date as date,
        trades.traded_at as dealt_at,
        null as repaid_hour,
        trades.rate
    from {{ ref('stg_trades') }} as trades
    inner join {{ source('settings', 'intraday_instruments') }} as studied on trades.instrument = studied.instrument
    inner join {{ source('settings', 'business_days') }} as today on trades.trade_date = today.date
    inner join {{ source('settings', 'business_days') }} as tomorrow
        on today.day_number + 1 = tomorrow.day_number and trades.maturity_date = tomorrow.date
    where trades.start_date = trades.trade_date
)

select
    source,
    date,
    -- A deal from the evening before gets a negative hour, and so falls into no band.
    hour(dealt_at) + 24 * (cast(dealt_at as date) - date) as hour,
    epoch(dealt_at - cast(date as timestamp)) / 3600 as dealt_hour,
    repaid_hour,
    rate
from deals
