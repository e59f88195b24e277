{# One row per business day and row of `samples`, which has the columns source, calendar, dated_by, tenor
   and maturity_days: whether the day lies in the data, and whether all the deals that belong to it
   can be seen. A term loan shows when it is repaid, so the feed must have each day on which it could be. #}

{% macro covered_days(samples) -%}
    with starts as (
        select
            samples.*,
            days.* exclude (source, calendar),
            {{ add_tenor('days.date', 'samples.tenor') }} as unadjusted_due_date
        from {{ samples }} as samples
        inner join {{ ref('int_source_days') }} as days
            on samples.source = days.source and samples.calendar = days.calendar
    ),

    due as (
        select
            starts.*,
            greatest(due_day.modified_following_number, starts.day_number + 1) as due_number
        from starts
        left join {{ ref('int_calendar_days') }} as due_day
            on starts.calendar = due_day.calendar and starts.unadjusted_due_date = due_day.date
    )

    select
        due.source,
        due.calendar,
        due.dated_by,
        due.tenor,
        due.maturity_days,
        due.date,
        due.day_number,
        if(
            due.dated_by = 'trade',
            due.date between due.known_from and due.known_to,
            due.date between due.first_date and if(due.tenor = 'ON', due.known_to, due.last_date)
        ) as in_data,
        case
            when due.source = 'trades' then due.date <= due.known_to
            when due.tenor = 'ON' then due.inferred
            else due.has_payments and coalesce(latest.days_missed = before_earliest.days_missed, false)
        end as all_seen
    from due
    left join {{ ref('int_source_days') }} as latest
        on
            due.source = latest.source
            and due.calendar = latest.calendar
            and due.due_number + due.maturity_days = latest.day_number
    left join {{ ref('int_source_days') }} as before_earliest
        on
            due.source = before_earliest.source
            and due.calendar = before_earliest.calendar
            and greatest(due.due_number - due.maturity_days - 1, due.day_number) = before_earliest.day_number
{%- endmacro %}
