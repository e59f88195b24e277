-- One row per quote that a curve uses, and fit.
select
    quotes.date,
    quotes.currency,
    quotes.index_tenor,
    repriced.fit,
    quotes.instrument,
    quotes.start,
    quotes.tenor,
    quotes.rate as quote,
    round(100 * (repriced.fitted_rate - quotes.rate), 8) as error_bp,
    quotes.other_tenor,
    repriced.curve,
    repriced.maturity_date,
    quotes.file_id,
    quotes.source_row
from {{ source('solved', 'repriced_quotes') }} as repriced
inner join {{ source('raw', 'curve_quotes') }} as quotes
    on
        repriced.date = quotes.date and repriced.currency = quotes.currency
        and repriced.instrument = quotes.instrument and repriced.index_tenor = quotes.index_tenor
        and repriced.tenor = quotes.tenor and repriced.start is not distinct from quotes.start
        and repriced.other_tenor is not distinct from quotes.other_tenor
order by quotes.currency, quotes.date, repriced.curve, repriced.fit, repriced.maturity_date
