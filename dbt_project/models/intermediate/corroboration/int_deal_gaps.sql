-- One row per quoted rate, source of deals and day on which some were struck, with sums over those deals.
-- The fixing meets all deals, and a bank meets its own borrowing.
-- A deal's gap is the quote on the day it was struck less its rate, so a market move is no gap.
with tenors as (
    select * from {{ ref('int_corroborated_tenors') }}
),

deals as (
    {{ deals_in_samples('tenors') }}
),

subjects as (
    select
        *,
        unnest(list_distinct(['', borrower])) as subject
    from deals
),

gaps as (
    select
        subjects.*,
        100 * (quotes.quote - subjects.rate) as gap_bp
    from subjects
    left join {{ ref('int_corroborated_quotes') }} as quotes
        on
            subjects.benchmark = quotes.benchmark
            and subjects.tenor = quotes.tenor
            and subjects.trade_date = quotes.date
            and subjects.subject = quotes.subject
)

select
    benchmark,
    tenor,
    source,
    subject,
    trade_date,
    day_number,
    count(*) as deals,
    sum(principal) as volume,
    sum(principal * cast(rate as double)) as weighted_rates,
    count(gap_bp) as matched_deals,
    sum(principal) filter (gap_bp is not null) as matched_volume,
    sum(power(principal, 2)) filter (gap_bp is not null) as squared_principals,
    sum(principal * gap_bp) as weighted_gaps,
    sum(gap_bp) as gaps,
    sum(gap_bp * gap_bp) as squared_gaps
from gaps
group by benchmark, tenor, source, subject, trade_date, day_number
