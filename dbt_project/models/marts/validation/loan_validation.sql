-- One row per breakdown and subject: how many inferred loans the reports confirm, and how many reported
-- trades the inference finds. Only loans have a confidence, so that breakdown has no trades.
with deals as (
    select
        *,
        side = 'inferred' as is_loan,
        case
            when confidence is null then 'none'
            when confidence < 0.5 then '0.00-0.50'
            when confidence < 0.8 then '0.50-0.80'
            when confidence < 0.95 then '0.80-0.95'
            when confidence < 0.99 then '0.95-0.99'
            else '0.99-1.00'
        end as confidence_range
    from {{ ref('deal_matches') }}
    where not_compared is null
),

subjects as (
    {% for breakdown, subject in (
        ('all', "'all'"), ('lender', "coalesce(lender, 'unnamed')"), ('borrower', "coalesce(borrower, 'unnamed')"),
        ('kind', 'kind'), ('month', "strftime(start_date, '%Y-%m')"), ('confidence', 'confidence_range')
    ) -%}
        select
            '{{ breakdown }}' as breakdown,
            {{ subject }} as subject,
            is_loan,
            matched,
            principal,
            confidence,
            for_customer
        from deals
        {{ 'union all' if not loop.last }}
    {% endfor -%}
    where is_loan
),

totals as (
    select
        breakdown,
        subject,
        count(*) filter (where not is_loan) as trades,
        count(*) filter (where is_loan) as loans,
        count(*) filter (where is_loan and matched) as loans_matched,
        count(*) filter (where not is_loan and matched) as trades_matched,
        count(*) filter (where not for_customer) as own_loans,
        count(*) filter (where not for_customer and matched) as own_loans_matched,
        sum(if(is_loan and matched, principal, 0)) / sum(if(is_loan, principal, null)) as share_volume_confirmed,
        sum(if(not is_loan and matched, principal, 0)) / sum(if(is_loan, null, principal)) as share_volume_found,
        sum(cast(confidence as decimal(9, 6))) / count(confidence) as mean_confidence
    from subjects
    group by breakdown, subject
)

select
    breakdown,
    subject,
    if(breakdown = 'confidence', null, trades) as reported,
    loans as inferred,
    loans_matched as matched,
    loans_matched / nullif(loans, 0) as share_confirmed,
    trades_matched / nullif(trades, 0) as share_found,
    if(breakdown = 'confidence', null, trades_matched) as found,
    share_volume_confirmed,
    share_volume_found,
    own_loans_matched / nullif(own_loans, 0) as share_own_confirmed,
    mean_confidence
from totals
order by breakdown, subject
