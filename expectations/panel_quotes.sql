-- The lowest and the highest quote of each benchmark, tenor and day, and those of unknown banks.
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

quotes as (
    select
        quotes.*,
        days.median_rate,
        days.previous_median,
        banks.bank is not null or listed.banks = 0 as known_bank
    from raw.panel_quotes as quotes
    inner join days using (benchmark, tenor, date)
    left join raw.banks as banks using (bank)
    cross join (select count(*) as banks from raw.banks) as listed
    where quotes.rate in (days.lowest, days.highest) or not known_bank
)

select
    concat(
        files.path, ', sheet ' || quotes.source_part, ', row ', quotes.source_row, ': ', quotes.bank, ' quotes ',
        quotes.rate::double, ' for ', quotes.benchmark, ' ', quotes.tenor, ' on ', quotes.date
    ) as subject,
    quotes.rate::double as rate,
    coalesce(
        wrong_unit(quotes.rate, quotes.median_rate),
        wrong_unit(quotes.median_rate, quotes.previous_median),
        wrong_unit(quotes.median_rate, published.value),
        'percent'
    ) as unit,
    coalesce(wrong_unit(quotes.median_rate, policy.value), 'percent') as unit_by_policy_rate,
    quotes.known_bank
from quotes
asof left join policy on quotes.date >= policy.date
inner join audit.files as files on quotes.file_id = files.file_id
left join raw.series as published
    on quotes.date = published.date and published.series = quotes.benchmark || '_' || quotes.tenor
order by quotes.date, quotes.benchmark, quotes.tenor, quotes.bank
