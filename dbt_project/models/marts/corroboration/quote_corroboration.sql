-- One row per bank's quote and source in which the bank borrowed within the two-sided window.
select
    benchmark,
    tenor,
    date,
    bank,
    source,
    quote,
    transaction_rate as borrowing_rate,
    deals,
    volume,
    noise,
    gap_bp,
    std_error_bp,
    tested,
    flagged,
    complete
from {{ ref('int_quote_windows') }}
where bank is not null
order by benchmark, tenor, source, bank, date
