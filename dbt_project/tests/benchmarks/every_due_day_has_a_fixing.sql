-- These days have no fixing. marts.missing_fixings lists them all.

{{ config(severity='warn', meta={'dagster': {'ref': {'name': 'missing_fixings'}}}) }}

select
    concat(
        benchmark, ' ', string_agg(distinct tenor, ', ' order by tenor), ': ', reason, ' on ',
        array_to_string(list(distinct date order by date)[:3], ', '),
        if(count(distinct date) > 3, concat(' and ', count(distinct date) - 3, ' more day(s)'), '')
    ) as problem
from {{ ref('missing_fixings') }}
where complete
group by benchmark, reason
