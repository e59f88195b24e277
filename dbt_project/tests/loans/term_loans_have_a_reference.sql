-- Term loans are sought near a reference rate. Put its series into inbox/series, name others under
-- [term] in roundlot.toml, or set `enabled = false` there.

{{ config(severity='warn') }}

select note as problem
from {{ ref('loan_passes') }}
where kind = 'term' and note like '%reference%'
