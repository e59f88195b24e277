-- One row per curve quote that no curve uses.
select
    quotes.date,
    quotes.currency,
    quotes.index_tenor,
    quotes.instrument,
    quotes.start,
    quotes.tenor,
    quotes.other_tenor,
    quotes.rate as quote,
    left_out.reason,
    left_out.explanation,
    quotes.file_id,
    quotes.source_row
from {{ source('solved', 'left_out_quotes') }} as left_out
inner join {{ source('raw', 'curve_quotes') }} as quotes
    on
        left_out.date = quotes.date and left_out.currency = quotes.currency
        and left_out.instrument = quotes.instrument and left_out.index_tenor = quotes.index_tenor
        and left_out.tenor = quotes.tenor and left_out.start is not distinct from quotes.start
        and left_out.other_tenor is not distinct from quotes.other_tenor
order by quotes.currency, quotes.date, quotes.file_id, quotes.source_row
