-- One row per panel bank: tables 1, 2, 3, 6 and 11 of Akram and Christophersen (2013).
with all_days as (
    select
        bank,
        count(*) as days,
        sum(inferred_volume) / nullif(sum(sum(inferred_volume)) over (), 0) as market_share_inferred,
        sum(reported_volume) / nullif(sum(sum(reported_volume)) over (), 0) as market_share_reported,
        count(*) filter (where lending = 'both') / count(*) as share_both,
        count(*) filter (where lending = 'inferred_only') / count(*) as share_inferred_only,
        count(*) filter (where lending = 'reported_only') / count(*) as share_reported_only,
        count(*) filter (where lending = 'neither') / count(*) as share_neither,
        count(*) filter (where lending in ('both', 'neither')) / count(*) as share_correct,
        sum(customer_volume) as customer_volume
    from {{ ref('reliability_days') }}
    group by bank
),

lending_days as (
    select
        bank,
        count(*) as days,
        count(*) filter (where inferred_volume = reported_volume) / count(*) as share_volume_exact,
        count(*) filter (where inferred_volume > reported_volume) / count(*) as share_volume_over,
        count(*) filter (where inferred_volume < reported_volume) / count(*) as share_volume_under,
        count(*) filter (where abs(rate_gap_bp) < 0.5) / count(*) as share_rate_same,
        count(*) filter (where rate_gap_bp >= 0.5) / count(*) as share_rate_over,
        count(*) filter (where rate_gap_bp <= -0.5) / count(*) as share_rate_under,
        avg(rate_gap_bp) filter (where rate_gap_bp >= 0.5) as mean_over_bp,
        avg(rate_gap_bp) filter (where rate_gap_bp <= -0.5) as mean_under_bp,
        sqrt(avg(power(inferred_volume - reported_volume, 2))) / avg(reported_volume) as rmse_volume,
        sqrt(avg(power(rate_gap_bp, 2))) as rmse_rate_bp
    from {{ ref('reliability_days') }}
    where lending = 'both'
    group by bank
)

select
    banks.bank,
    coalesce(all_days.days, 0) as days,
    coalesce(lending_days.days, 0) as days_both,
    all_days.market_share_inferred,
    all_days.market_share_reported,
    (all_days.market_share_inferred - all_days.market_share_reported) * 100 as market_share_gap_pp,
    all_days.market_share_inferred / nullif(all_days.market_share_reported, 0) as market_share_ratio,
    all_days.share_both,
    all_days.share_inferred_only,
    all_days.share_reported_only,
    all_days.share_neither,
    all_days.share_correct,
    lending_days.share_volume_exact,
    lending_days.share_volume_over,
    lending_days.share_volume_under,
    lending_days.share_rate_same,
    lending_days.share_rate_over,
    lending_days.share_rate_under,
    lending_days.mean_over_bp,
    lending_days.mean_under_bp,
    lending_days.rmse_volume,
    lending_days.rmse_rate_bp,
    case
        when all_days.bank is null then 'No day has both inferred figures and panel reports.'
        when lending_days.bank is null then 'On no day do both sources show it lending.'
    end as note,
    all_days.customer_volume
from {{ ref('stg_banks') }} as banks
left join all_days on banks.bank = all_days.bank
left join lending_days on banks.bank = lending_days.bank
where
    banks.panel
    and exists (select 1 from {{ ref('int_observed_days') }})
    and exists (select 1 from {{ ref('stg_panel_reports') }})
order by banks.bank
