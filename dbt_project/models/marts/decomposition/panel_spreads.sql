-- One row per panel bank's quote on a day with a fixing. The published fixing counts, where it is loaded.
select
    quotes.date,
    quotes.benchmark,
    quotes.tenor,
    quotes.bank,
    quotes.rate as quote,
    coalesce(fixings.published_rate, fixings.rate) as fixing,
    cast(100 * (quote - fixing) as double) as spread_bp
from {{ ref('stg_panel_quotes') }} as quotes
inner join {{ ref('fixings') }} as fixings
    on quotes.date = fixings.date and quotes.benchmark = fixings.benchmark and quotes.tenor = fixings.tenor
order by quotes.benchmark, quotes.tenor, quotes.date, quotes.bank
