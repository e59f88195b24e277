-- One row per day and curve that has quotes, whether it could be built or not.
with quotes as (
    select
        date,
        currency,
        curve as index_tenor,
        maturity_date,
        null as reason
    from {{ ref('curve_fit') }}
    where fit = 'exact'
    union all
    select
        date,
        currency,
        index_tenor,
        null as maturity_date,
        reason
    from {{ ref('unused_quotes') }}
)

select
    date,
    currency,
    index_tenor,
    count(maturity_date) > 0 as built,
    count(maturity_date) as quotes_used,
    count(reason) as quotes_unused,
    max(maturity_date) as last_maturity_date,
    case when not built then string_agg(distinct reason, ', ' order by reason) end as reason,
    case
        when
            index_tenor = 'ON' and last_maturity_date - date > 390
            and not bool_or(maturity_date - date between 7 and 390)
            then 'No OIS quote runs for a week to a year, so no spread starts before the first longer one ends.'
    end as note
from quotes
group by date, currency, index_tenor
order by currency, date, index_tenor
