-- One row per day with a fixing from deals, reaching over the days of all its samples. A deal
-- of a closed day is listed with the business day after it.
select
    'samples' as reach,
    windows.date as first_date,
    windows.date as last_date,
    min(coalesce(before_first.date + 1, date '0001-01-01')) as reads_from,
    max(coalesce(last_day.date, date '9999-12-31')) as reads_to
from {{ ref('int_deal_windows') }} as windows
left join {{ ref('int_benchmark_days') }} as before_first
    on
        windows.benchmark = before_first.benchmark
        and windows.tenor = before_first.tenor
        and windows.first_number - 1 = before_first.day_number
left join {{ ref('int_benchmark_days') }} as last_day
    on
        windows.benchmark = last_day.benchmark
        and windows.tenor = last_day.tenor
        and windows.last_number = last_day.day_number
group by windows.date
