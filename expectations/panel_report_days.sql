-- One row per business day from the first report to the last.
select
    business_days.date::varchar as subject,
    count(reports.bank) as reports
from settings.business_days as business_days
left join raw.panel_reports as reports on business_days.date = reports.date
where
    business_days.date >= (select min(date) from raw.panel_reports)
    and business_days.date <= (select max(date) from raw.panel_reports)
group by business_days.date
order by business_days.date
