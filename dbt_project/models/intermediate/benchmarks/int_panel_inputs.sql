{{ config(materialized='ephemeral') }}

-- One row per fixing and report or quote. A panel is taken at its word on which days it works,
-- unless the benchmark names a calendar.
with submissions as (
    select
        benchmarks.benchmark,
        'ON' as tenor,
        reports.date,
        reports.bank,
        reports.kind,
        if(reports.kind = 'traded', reports.volume, null) as volume,
        reports.rate,
        reports.file_id,
        reports.source_row
    from {{ ref('stg_panel_reports') }} as reports
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on benchmarks.source = 'panel_reports'
    union all
    select
        benchmarks.benchmark,
        quotes.tenor,
        quotes.date,
        quotes.bank,
        'quote' as kind,
        null as volume,
        quotes.rate,
        quotes.file_id,
        quotes.source_row
    from {{ ref('stg_panel_quotes') }} as quotes
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on upper(quotes.benchmark) = benchmarks.quotes
    where coalesce(list_contains(benchmarks.tenors, quotes.tenor), true)
),

screened as (
    select
        submissions.*,
        benchmarks.rule,
        benchmarks.min_contributors,
        benchmarks.min_volume,
        case
            when benchmarks.has_own_calendar and not days.is_open then 'dated on a closed day'
            when
                not {{ bank_is_admitted('lenders', 'submissions.bank', 'banks', 'submissions.date') }}
                then 'lender not admitted'
            when submissions.kind != 'traded' then null
            when coalesce(submissions.volume, 0) <= 0 then 'no volume'
            when submissions.volume < benchmarks.min_principal then 'below the minimum principal'
        end as failed_filter
    from submissions
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on submissions.benchmark = benchmarks.benchmark
    left join {{ ref('int_calendar_days') }} as days
        on benchmarks.calendar = days.calendar and submissions.date = days.date
    left join {{ ref('stg_banks') }} as banks on submissions.bank = banks.bank
),

judged as (
    select
        *,
        rule = 'nowa-2011' and (
            count(volume) filter (failed_filter is null) over fixing < greatest(min_contributors, 1)
            or sum(volume) filter (failed_filter is null) over fixing < min_volume
        ) as needs_estimates
    from screened
    window fixing as (partition by benchmark, tenor, date)
)

select
    benchmark,
    tenor,
    date,
    if(kind = 'estimate', bank || ':estimate', bank) as input_id,
    date as input_date,
    kind,
    bank as contributor,
    null as counterparty,
    volume,
    rate,
    cast(0 as decimal(18, 10)) as policy_change,
    0 as lag_days,
    if(kind = 'traded', {{ volume_units('volume') }}, 1) as size,
    case
        when failed_filter is not null then failed_filter
        when kind = 'traded' and needs_estimates then 'too few banks or too little volume'
        when kind = 'estimate' and not needs_estimates then 'estimate not needed'
    end as reason,
    file_id,
    source_row
from judged
