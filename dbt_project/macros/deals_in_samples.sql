{# The deals that belong to each row of `samples`, which has the columns tenor, maturity_days,
   min_principal, instruments and min_confidence. Days are the market's. Of inferred loans, a term
   tenor takes the term loans and ON takes the overnight ones. #}

{% macro deals_in_samples(samples) -%}
    select
        samples.*,
        deals.source,
        deals.borrower,
        deals.trade_date,
        deals.principal,
        deals.rate,
        days.day_number,
        days.all_seen,
        maturities.day_number - days.due_number as days_off_tenor
    from {{ ref('int_deals') }} as deals
    inner join {{ ref('int_calendar_days') }} as starts
        on starts.calendar = 'market' and starts.is_open and deals.start_date = starts.date
    inner join {{ ref('int_calendar_days') }} as maturities
        on maturities.calendar = 'market' and deals.maturity_date = maturities.date
    inner join {{ samples }} as samples
        on (maturities.day_number = starts.day_number + 1) = (samples.tenor = 'ON')
    inner join {{ ref('int_start_days') }} as days
        on
            days.calendar = 'market'
            and deals.source = days.source
            and samples.tenor = days.tenor
            and samples.maturity_days = days.maturity_days
            and starts.day_number = days.day_number
    where
        -- Most deals are overnight, and this drops them before any join.
        (deals.maturity_date > deals.start_date + 1 or 'ON' in (select wanted.tenor from {{ samples }} as wanted))
        and abs(maturities.day_number - days.due_number) <= samples.maturity_days
        and (samples.tenor != 'ON' or deals.start_date <= deals.trade_date)
        and deals.principal >= greatest(samples.min_principal, 0.01)
        and list_contains(samples.instruments, deals.instrument)
        and (
            deals.source = 'trades'
            or deals.kind = 'overnight'
            or deals.kind = 'term' and coalesce(deals.confidence >= samples.min_confidence, true)
        )
{%- endmacro %}
