-- One row per quoted fixing and source that has deals in its two-sided window.
select
    benchmark,
    tenor,
    date,
    source,
    quote as rate,
    transaction_rate,
    deals,
    volume,
    noise,
    gap_bp,
    std_error_bp,
    tested,
    flagged,
    complete
from {{ ref('int_quote_windows') }}
where bank is null
order by benchmark, tenor, source, date
