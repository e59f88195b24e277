-- The lowest and the highest quote of each doubtful day, and of the days that hold a tenor's extremes,
-- and the first quotes of each unknown bank. The rest cannot fail.
with policy as (
    select series.date, series.value
    from raw.series as series
    inner join settings.market as market on series.series = market.policy_series
),

days as (
    select
        benchmark,
        tenor,
        date,
        min(rate) as lowest,
        max(rate) as highest,
        median(rate::double) as median_rate,
        case
            when date - lag(date) over in_order <= 7 then lag(median_rate) over in_order
        end as previous_median
    from raw.panel_quotes
    group by benchmark, tenor, date
    window in_order as (partition by benchmark, tenor order by date)
),

judged_days as (
    select
        days.*,
        coalesce(
            wrong_unit(days.median_rate, days.previous_median), wrong_unit(days.median_rate, published.value)
        ) as unit,
        wrong_unit(days.median_rate, policy.value) as unit_by_policy_rate,
        days.date in (
            arg_min(days.date, (days.lowest, days.date)) over one_tenor,
            arg_max(days.date, (days.highest, days.date)) over one_tenor
        ) as is_extreme
    from days
    asof left join policy on days.date >= policy.date
    left join raw.series as published
        on days.date = published.date and published.series = days.benchmark || '_' || days.tenor
    window one_tenor as (partition by days.benchmark, days.tenor)
),

doubtful_days as (
    select benchmark, tenor, date, unnest([lowest, highest]) as rate
    from judged_days
    where
        is_extreme or lowest < -5 or highest > 50 or coalesce(
            unit, unit_by_policy_rate, wrong_unit(lowest, median_rate), wrong_unit(highest, median_rate)
        ) is not null
),

unknown_banks as (
    select bank, min(date) as date
    from raw.panel_quotes
    anti join raw.banks using (bank)
    where exists (from raw.banks)
    group by bank
),

-- All quotes of a doubtful day. A wild one is at fault by itself, beside a median that is sound.
suspects as (
    select
        quotes.*,
        days.unit is null and days.median_rate between -5 and 50
        and (quotes.rate not between -5 and 50 or wrong_unit(quotes.rate, days.median_rate) is not null) as is_wild
    from raw.panel_quotes as quotes
    semi join doubtful_days using (benchmark, tenor, date)
    inner join judged_days as days using (benchmark, tenor, date)
),

-- Its place from the nearer end, among the quotes that each benchmark admits.
placed as (
    select
        suspects.*,
        benchmarks.rule,
        benchmarks.trim,
        count(*) over panel as size,
        least(
            count(*) over (panel order by suspects.rate), count(*) over (panel order by suspects.rate desc)
        ) as place
    from suspects
    inner join settings.benchmarks as benchmarks
        on
            upper(suspects.benchmark) = benchmarks.quotes
            and suspects.date between benchmarks.first_date and benchmarks.last_date
            and coalesce(list_contains(benchmarks.tenors, suspects.tenor), true)
    left join raw.banks as banks on suspects.bank = banks.bank
    where
        case benchmarks.lenders
            when 'listed' then list_contains(benchmarks.listed_lenders, suspects.bank)
            when 'panel'
                then coalesce(
                    banks.panel,
                    coalesce(banks.panel_from, banks.panel_to) is not null
                    or banks.bank in (select old.successor from raw.banks as old where coalesce(old.panel, true))
                )
                and suspects.date >= coalesce(banks.panel_from, suspects.date)
                and suspects.date <= coalesce(banks.panel_to, suspects.date)
            else true
        end
    window panel as (partition by benchmarks.benchmark, suspects.tenor, suspects.date)
),

-- The counts are those of int_quote_rule, which runs only once this check has passed.
trimmed as (
    select benchmark, tenor, date, bank, true as is_trimmed
    from placed
    where is_wild
    group by benchmark, tenor, date, bank
    having bool_and(place <= coalesce(
        if(trim is not null, least(round(size * trim), (size - 1) // 2), null),
        (size >= 5)::int + (size >= 8)::int + (rule != 'nibor')::int * ((size >= 11)::int + (size >= 15)::int)
    ))
),

quotes as (
    from raw.panel_quotes semi join doubtful_days using (benchmark, tenor, date, rate)
    union
    select * exclude (is_wild) from suspects where is_wild
    union
    from raw.panel_quotes semi join unknown_banks using (bank, date)
)

select
    concat(
        files.path, ', sheet ' || quotes.source_part, ', row ', quotes.source_row, ': ', quotes.bank, ' quotes ',
        quotes.rate::double, ' for ', quotes.benchmark, ' ', quotes.tenor, ' on ', quotes.date
    ) as subject,
    if(is_trimmed, null, quotes.rate::double) as rate,
    if(is_trimmed, 'percent', coalesce(wrong_unit(quotes.rate, days.median_rate), days.unit, 'percent')) as unit,
    coalesce(is_trimmed, false) as wild_but_trimmed,
    coalesce(days.unit_by_policy_rate, 'percent') as unit_by_policy_rate,
    quotes.bank not in (select unknown_banks.bank from unknown_banks) as known_bank
from quotes
inner join judged_days as days using (benchmark, tenor, date)
left join trimmed using (benchmark, tenor, date, bank)
inner join audit.files as files on quotes.file_id = files.file_id
order by quotes.date, quotes.benchmark, quotes.tenor, quotes.bank
