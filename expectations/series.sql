-- One row per value of a series that is known to be an interest rate.
with band_series as (
    select series from settings.band_edges
    union distinct
    select policy_series from settings.market
),

policy as (
    select series.date, series.value
    from raw.series as series
    inner join settings.market as market on series.series = market.policy_series
),

rates as (
    select
        series.*,
        band_series.series is not null as draws_band,
        lag(value) over (partition by series order by date) as previous_value
    from raw.series as series
    left join band_series using (series)
    where
        draws_band
        or regexp_full_match(series, 'NOWA|SOFR|ESTR|SONIA|EFFR|TONA|.*POLICY_RATE|.*(IBOR|KLIEM|_OIS)_\d+[WMY]')
)

select
    concat(
        files.path, ', row ', rates.source_row, ': ', rates.series, ' is ', rates.value::double,
        ' on ', rates.date, ', after ' || rates.previous_value::double
    ) as subject,
    rates.value::double as rate,
    coalesce(wrong_unit(rates.value, rates.previous_value), 'percent') as unit,
    case
        when rates.draws_band then coalesce(wrong_unit(rates.value, policy.value), unit)
    end as band_unit,
    rates.series = market.policy_series
    and bool_and(abs(rates.value) < 0.2) over one_file
    and bool_or(rates.value != round(rates.value, 3)) over one_file as policy_all_tiny
from rates
asof left join policy on rates.date >= policy.date
inner join audit.files as files on rates.file_id = files.file_id
cross join settings.market as market
window one_file as (partition by rates.series, rates.file_id)
order by rates.series, rates.date
