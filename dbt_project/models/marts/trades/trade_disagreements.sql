-- One row per trade, other report of it, and column in which that differs from the report that holds.
-- A trade that the other bank should have reported, and did not, differs in `reported`.
{% set compared = [
    'trade_date', 'start_date', 'maturity_date', 'lender', 'borrower', 'principal', 'rate', 'currency',
    'instrument', 'rate_type', 'uti'
] %}

with pairs as (
    select
        leaders.id,
        others.id as other_id,
        unnest(list_filter([
            {% for name in compared -%}
                if(
                    leaders.{{ name }} != others.{{ name }},
                    ['{{ name }}', cast(leaders.{{ name }} as varchar), cast(others.{{ name }} as varchar)], null
                ),
            {% endfor -%}
            if(others.cancelled, ['status', leaders.status, others.status], null)
        ], lambda each_one: each_one is not null)) as difference  -- noqa: RF02
    from {{ ref('stg_trade_reports') }} as others
    inner join {{ ref('stg_trade_reports') }} as leaders on others.leader = leaders.id and others.id != leaders.id
    where not leaders.cancelled
),

differences as (
    select
        pairs.id,
        pairs.difference[1] as column_name,
        pairs.difference[2] as value,
        pairs.difference[3] as other_value,
        others.reporter as other_reporter,
        others.trade_id as other_trade_id,
        others.paired_by,
        others.file_id as other_file_id,
        others.source_row as other_source_row
    from pairs
    inner join {{ ref('stg_trade_reports') }} as others on pairs.other_id = others.id
    union all by name
    select
        reports.id,
        'reported' as column_name,
        'true' as value,
        'false' as other_value,
        days.bank as other_reporter
    from {{ ref('stg_trade_reports') }} as reports
    inner join {{ ref('int_reported_days') }} as days
        on
            reports.trade_date = days.date
            and days.bank = if(reports.reporter = reports.lender, reports.borrower, reports.lender)
            and days.side = if(reports.reporter = reports.lender, 'borrower', 'lender')
    where
        reports.reason is null and reports.paired_by is null and reports.by_party and days.by_party
        and reports.instrument = 'deposit' and days.bank != reports.reporter
)

select
    reports.trade_date,
    reports.trade_id,
    reports.reporter,
    differences.other_trade_id,
    differences.other_reporter,
    differences.column_name,
    if(differences.column_name = 'rate', regexp_replace(differences.value, '\.?0+$', ''), differences.value) as value,
    if(
        differences.column_name = 'rate', regexp_replace(differences.other_value, '\.?0+$', ''), differences.other_value
    ) as other_value,
    differences.paired_by,
    reports.file_id,
    reports.source_row,
    differences.other_file_id,
    differences.other_source_row
from differences
inner join {{ ref('stg_trade_reports') }} as reports on differences.id = reports.id
order by reports.id, differences.other_reporter, differences.column_name
