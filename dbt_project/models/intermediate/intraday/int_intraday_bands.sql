-- One row per source, day and hour with overnight lending. The hour is empty where it is unknown.
select
    deals.source,
    deals.date,
    deals.hour,
    bands.hour is not null as studied,
    count(*) as deals,
    sum(deals.rate) as rate_total
from {{ ref('int_intraday_deals') }} as deals
left join {{ source('settings', 'intraday_hours') }} as bands on deals.hour = bands.hour
group by deals.source, deals.date, deals.hour, bands.hour
