-- One row per benchmark, tenor and day that has reports or lies in the data of its deals: what its sample
-- holds, the sum and the size whose ratio is its rate, and `failure` where the rule gives none.
with samples as (
    select
        benchmark,
        tenor,
        date,
        count(*) filter (reason is null) as inputs,
        count(distinct contributor) filter (reason is null) as contributors,
        sum(volume) filter (reason is null) as volume,
        bool_or(kind = 'estimate' and reason is null) as is_estimated,
        bool_or(policy_change is null) as lacks_move,
        count(*) filter (is_own) as day_inputs,
        sum(volume) filter (is_own) as day_volume,
        sum(cast(volume as double) * (rate - coalesce(policy_change, 0))) filter (is_own)
        / sum(volume) filter (is_own) as day_rate
    from (
        select
            *,
            lag_days = 0 and kind != 'estimate' and coalesce(
                reason in ('too few banks or too little volume', 'the policy rate is used'), true
            ) as is_own
        from {{ ref('int_volume_inputs') }}
    )
    group by benchmark, tenor, date
),

means as (
    select
        benchmark,
        tenor,
        date,
        sum(kept_rate_sum) as rate_sum,
        sum(kept_size) as size,
        -- A median rests on the whole sample, though one rate carries all of its weight.
        sqrt(sum(squared_sizes * power(if(is_median, 1 / total_size, kept_size / size / total_kept_size), 2)))
            as noise
    from {{ ref('int_volume_rule') }}
    group by benchmark, tenor, date
),

days as (
    select
        benchmark,
        tenor,
        date,
        windows.method,
        windows.complete,
        windows.awaits_level,
        windows.is_blind,
        windows.policy_rate,
        means.rate_sum,
        means.size,
        means.noise,
        samples.* exclude (benchmark, tenor, date)
    from samples
    left join means using (benchmark, tenor, date)
    full outer join {{ ref('int_deal_windows') }} as windows using (benchmark, tenor, date)
)

select
    days.benchmark,
    days.tenor,
    days.date,
    if(days.is_estimated, 'estimated', coalesce(days.method, 'normal')) as method,
    -- A missing series is to be warned of, which a day that is only incomplete is not.
    coalesce(days.complete and not (days.awaits_level and days.lacks_move is not true), true) as complete,
    if(days.method = 'policy_rate', {{ rate_units('days.policy_rate') }}, days.rate_sum) as rate_sum,
    if(days.method = 'policy_rate', 1, days.size) as size,
    if(days.volume is not null, days.noise, null) as noise,
    days.volume,
    days.day_volume,
    days.day_rate,
    coalesce(days.inputs, 0) as inputs,
    coalesce(days.contributors, 0) as contributors,
    coalesce(days.day_inputs, 0) as day_inputs,
    case
        when days.is_blind then 'the payments of this day or the next are not in the data'
        when days.lacks_move and benchmarks.adjust_by is not null
            then concat(
                'adjust_by needs ', replace(benchmarks.adjust_by, '{tenor}', days.tenor),
                ', which has no value for this day or for that of a deal'
            )
        when (days.method = 'policy_rate' and days.policy_rate is null) or days.lacks_move
            then 'the contingency needs the policy rate, which is missing'
        when days.method = 'policy_rate' then null
        when days.inputs is null then 'no inputs'
        when
            days.inputs = 0 and 'panel' in (benchmarks.lenders, benchmarks.borrowers)
            and (select count(*) filter (banks.panel) from {{ ref('stg_banks') }} as banks) = 0
            then 'it admits panel banks only, and inbox/banks names none'
        when days.inputs = 0 and benchmarks.rule = 'nowa-2011'
            then 'too few banks or too little volume, and no estimates'
        when days.inputs = 0 then 'every input was left out'
        when benchmarks.rule in ('nowa-2011', 'nowa-2020') then null
        when days.contributors < benchmarks.min_contributors then 'too few contributors'
        when days.volume < benchmarks.min_volume then 'too little volume'
    end as failure
from days
inner join {{ source('settings', 'benchmarks') }} as benchmarks on days.benchmark = benchmarks.benchmark
