-- One row per day whose payments, band or rules have changed since the last publishing.
{{ config(materialized='view') }}

select signatures.date
from {{ ref('int_day_signatures') }} as signatures
where signatures.date not in (select built.date from state.built_days as built)
