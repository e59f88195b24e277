-- One row per source, month and hourly band: the observations of Baglioni and Monticini (2005).
-- Taking off each day's own mean rate removes what moves rates from one day to the next.
with deviations as (
    select
        source,
        date,
        hour,
        deals,
        count(*) over same_day as bands,
        rate_total / deals - sum(rate_total) over same_day / sum(deals) over same_day as deviation
    from {{ ref('int_intraday_bands') }}
    where studied
    window same_day as (partition by source, date)
)

select
    source,
    cast(date_trunc('month', date) as date) as month,
    cast(hour as integer) as hour,
    round(avg(deviation) * 100, 10) as deviation_bp,
    count(*) as days,
    count(*) filter (where bands > 1) as compared_days,
    cast(sum(deals) as bigint) as deals
from deviations
group by source, date_trunc('month', date), hour
order by source, month, hour
