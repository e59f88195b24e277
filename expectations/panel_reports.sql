-- One row per report.
with policy as (
    select series.date, series.value
    from raw.series as series
    inner join settings.market as market on series.series = market.policy_series
),

reports as (
    select
        reports.*,
        policy.value as policy_rate,
        median(reports.rate::double) over (partition by reports.date) as median_rate
    from raw.panel_reports as reports
    asof left join policy on reports.date >= policy.date
)

select
    concat(
        files.path, ', row ', reports.source_row, ': ', reports.bank, ' on ', reports.date,
        ', volume ' || reports.volume, ', rate ', reports.rate::double,
        ', policy rate ' || reports.policy_rate::double
    ) as subject,
    reports.rate::double as rate,
    coalesce(
        wrong_unit(reports.rate, reports.policy_rate),
        wrong_unit(reports.rate, reports.median_rate),
        'percent'
    ) as unit,
    (reports.rate - reports.policy_rate)::double as policy_gap,
    bool_and(reports.policy_rate is null and abs(reports.rate) < 0.15) over one_file
    and bool_or(reports.rate != round(reports.rate, 3)) over one_file as all_tiny,
    -- A bank may report that it lent nothing.
    nullif(reports.volume, 0)::double as volume,
    banks.bank is not null or not exists (from raw.banks) as known_bank,
    banks.bank is null or (
        coalesce(banks.panel, banks.panel_from is not null or banks.panel_to is not null)
        and reports.date between coalesce(banks.panel_from, reports.date) and coalesce(banks.panel_to, reports.date)
    ) as on_panel,
    reports.date in (select business_days.date from settings.business_days) as business_day
from reports
inner join audit.files as files on reports.file_id = files.file_id
left join raw.banks as banks on reports.bank = banks.bank
window one_file as (partition by reports.file_id)
order by reports.date, reports.bank, reports.kind
