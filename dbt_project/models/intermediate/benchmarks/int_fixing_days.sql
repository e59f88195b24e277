-- One row per benchmark, tenor and day on which a fixing is due: what its sample holds, and
-- `failure` where the rule gives no rate.
with samples as (
    select
        benchmark,
        tenor,
        date,
        count(*) as offered,
        count(*) filter (reason is null) as inputs,
        count(distinct contributor) filter (reason is null) as contributors,
        sum(volume) filter (reason is null) as volume,
        bool_or(kind = 'estimate' and reason is null) as is_estimated,
        bool_or(policy_change is null) as lacks_policy_rate,
        count(*) filter (is_own) as day_inputs,
        sum(volume) filter (is_own) as day_volume,
        sum(cast(volume as double) * rate) filter (is_own) / sum(volume) filter (is_own) as day_rate
    from (
        select
            *,
            lag_days = 0 and kind != 'estimate' and coalesce(
                reason in ('too few banks or too little volume', 'the policy rate is used'), true
            ) as is_own
        from {{ ref('int_fixing_candidates') }}
    )
    group by benchmark, tenor, date
),

panel_samples as (
    select
        samples.benchmark,
        samples.tenor,
        samples.date,
        benchmarks.calendar
    from samples
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on samples.benchmark = benchmarks.benchmark
    where benchmarks.source in ('panel_reports', 'panel_quotes')
),

panel_spans as (
    select
        benchmark,
        tenor,
        calendar,
        min(date) as first_date,
        max(date) as last_date
    from panel_samples
    group by benchmark, tenor, calendar
),

panel_days as (
    select
        benchmark,
        tenor,
        date
    from panel_samples
    union
    select
        panel_spans.benchmark,
        panel_spans.tenor,
        days.date
    from panel_spans
    inner join {{ ref('int_calendar_days') }} as days
        on
            panel_spans.calendar = days.calendar
            and days.date between panel_spans.first_date and panel_spans.last_date
    where days.is_open
),

due as (
    select
        benchmark,
        tenor,
        date,
        method,
        complete,
        is_blind,
        policy_rate
    from {{ ref('int_deal_windows') }}
    union all by name
    select
        benchmark,
        tenor,
        date,
        'normal' as method,
        true as complete
    from panel_days
)

select
    due.benchmark,
    due.tenor,
    due.date,
    due.complete,
    due.policy_rate,
    samples.volume,
    samples.day_volume,
    samples.day_rate,
    if(samples.is_estimated, 'estimated', due.method) as method,
    coalesce(samples.inputs, 0) as inputs,
    coalesce(samples.contributors, 0) as contributors,
    coalesce(samples.day_inputs, 0) as day_inputs,
    case
        when due.is_blind then 'the payments of this day or the next are not in the data'
        when (due.method = 'policy_rate' and due.policy_rate is null) or samples.lacks_policy_rate
            then 'the contingency needs the policy rate, which is missing'
        when due.method = 'policy_rate' then null
        when samples.offered is null then 'no inputs'
        when
            samples.inputs = 0 and 'panel' in (benchmarks.lenders, benchmarks.borrowers)
            and (select count(*) filter (banks.panel) from {{ ref('stg_banks') }} as banks) = 0
            then 'it admits panel banks only, and inbox/banks names none'
        when samples.inputs = 0 and benchmarks.rule = 'nowa-2011'
            then 'too few banks or too little volume, and no estimates'
        when samples.inputs = 0 then 'every input was left out'
        when benchmarks.rule in ('nowa-2011', 'nowa-2020') then null
        when samples.contributors < benchmarks.min_contributors then 'too few contributors'
        when samples.volume < benchmarks.min_volume then 'too little volume'
    end as failure
from due
inner join {{ source('settings', 'benchmarks') }} as benchmarks
    on due.benchmark = benchmarks.benchmark
left join samples
    on due.benchmark = samples.benchmark and due.tenor = samples.tenor and due.date = samples.date
