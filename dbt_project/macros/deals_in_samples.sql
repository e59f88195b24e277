{# The deals that belong to each row of `samples`, which has the columns tenor, maturity_days,
   min_principal, instruments and min_confidence. Days are the market's. Of inferred loans, a term
   tenor takes the term loans and ON takes the overnight ones. A deal belongs to the day on which it
   was struck, or to the next business day. #}

{% macro deals_in_samples(samples) -%}
    with due as materialized (
        select
            tenors.tenor,
            starts.date,
            starts.day_number,
            greatest(due_day.modified_following_number, starts.day_number + 1) as due_number
        from (select distinct tenor from {{ samples }}) as tenors
        cross join {{ ref('int_calendar_days') }} as starts
        left join {{ ref('int_calendar_days') }} as due_day
            on due_day.calendar = 'market' and {{ add_tenor('starts.date', 'tenors.tenor') }} = due_day.date
        where
            starts.calendar = 'market' and starts.is_open
            and starts.date in (select dealt.start_date from {{ ref('int_deals') }} as dealt)
    )

    select
        samples.*,
        deals.source,
        deals.borrower,
        deals.trade_date,
        deals.start_date,
        deals.maturity_date,
        deals.principal,
        deals.rate,
        struck.open_date as sample_date,
        struck.day_number,
        maturities.day_number - due.due_number as days_off_tenor
    from {{ ref('int_deals') }} as deals
    inner join {{ ref('int_calendar_days') }} as maturities
        on maturities.calendar = 'market' and deals.maturity_date = maturities.date
    inner join {{ ref('int_calendar_days') }} as struck
        on struck.calendar = 'market' and deals.trade_date = struck.date
    inner join due
        on deals.start_date = due.date and (maturities.day_number = due.day_number + 1) = (due.tenor = 'ON')
    inner join {{ samples }} as samples on due.tenor = samples.tenor
    where
        -- Most deals are overnight, and this drops them before any join.
        (deals.maturity_date > deals.start_date + 1 or 'ON' in (select wanted.tenor from {{ samples }} as wanted))
        and deals.source != 'nights'
        and abs(maturities.day_number - due.due_number) <= samples.maturity_days
        and (samples.tenor != 'ON' or deals.start_date <= deals.trade_date)
        and deals.principal >= greatest(samples.min_principal, 0.01)
        and list_contains(samples.instruments, deals.instrument)
        and (
            deals.source = 'trades'
            or deals.kind = 'overnight'
            or deals.kind = 'term' and coalesce(deals.confidence >= samples.min_confidence, true)
        )
{%- endmacro %}
