-- The reports with a fault, and those that hold the extremes. The rest cannot fail.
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
),

-- A new id takes the seat of the one before it.
heirs as (
    select successor from raw.banks
    where successor is not null and coalesce(panel, true)
),

judged as (
    select
        reports.*,
        coalesce(
            wrong_unit(reports.rate, reports.policy_rate),
            wrong_unit(reports.rate, reports.median_rate),
            'percent'
        ) as unit,
        (reports.rate - reports.policy_rate)::double as policy_gap,
        bool_and(reports.policy_rate is null and abs(reports.rate) < 0.15) over one_file
        and bool_or(reports.rate != round(reports.rate, 3)) over one_file as all_tiny,
        -- A bank may report that it lent nothing.
        nullif(reports.volume, 0)::double as lent,
        banks.bank is not null or not exists (from raw.banks) as known_bank,
        banks.bank is null or (
            coalesce(banks.panel, coalesce(banks.panel_from, banks.panel_to) is not null or banks.bank in (from heirs))
            and reports.date between coalesce(banks.panel_from, reports.date) and coalesce(banks.panel_to, reports.date)
        ) as on_panel,
        reports.date in (select business_days.date from settings.business_days) as business_day
    from reports
    left join raw.banks as banks on reports.bank = banks.bank
    window one_file as (partition by reports.file_id)
),

extremes as (
    select unnest([
        arg_min(id, (rate, id)), arg_max(id, (rate, id)),
        arg_min(id, (policy_gap, id)) filter (policy_gap is not null),
        arg_max(id, (policy_gap, id)) filter (policy_gap is not null),
        arg_min(id, (lent, id)) filter (lent is not null), arg_max(id, (lent, id)) filter (lent is not null)
    ]) as id
    from (select *, (date, bank, kind) as id from judged)
)

select
    concat(
        files.path, ', row ', reports.source_row, ': ', reports.bank, ' on ', reports.date,
        ', volume ' || reports.volume, ', rate ', reports.rate::double,
        ', policy rate ' || reports.policy_rate::double
    ) as subject,
    reports.rate::double as rate,
    reports.unit,
    reports.policy_gap,
    reports.all_tiny,
    reports.lent as volume,
    reports.known_bank,
    reports.on_panel,
    reports.business_day
from judged as reports
inner join audit.files as files on reports.file_id = files.file_id
where
    reports.rate not between -5 and 50 or abs(reports.policy_gap) > 3 or reports.lent < 100000
    or reports.unit != 'percent' or reports.all_tiny
    or not (reports.known_bank and reports.on_panel and reports.business_day)
    or list_contains((select list(extremes.id) from extremes), (reports.date, reports.bank, reports.kind))
order by reports.date, reports.bank, reports.kind
