-- With no policy rate there is no band, so the published rule and the other fixed rules are skipped. Loans are
-- found by the habits that the payments show. Put the series into inbox/series, or name another in roundlot.toml.

{{ config(severity='warn', meta={'dagster': {'ref': {'name': 'int_bands'}}}) }}

with loaded as (
    select list(distinct series order by series) as ids from {{ source('raw', 'series') }}
)

select
    concat(
        'There is no series ', market.policy_series, '.',
        ' Loaded: ' || array_to_string(loaded.ids[:8], ', ') || if(len(loaded.ids) > 8, ' and more.', '.')
    ) as problem
from {{ source('settings', 'market') }} as market
cross join loaded
where exists (select 1 from {{ ref('int_bands') }}) and not exists (select 1 from {{ ref('int_policy_rates') }})
