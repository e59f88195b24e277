-- One row per day and currency. "Usual" is the median of the day and the ten on either side of it.
with days as (
    select
        days.*,
        days.currency = market.currency as market_currency,
        business_days.date is not null as business_day,
        market_currency and business_day as matched
    from marts.payment_days as days
    cross join settings.market as market
    left join settings.business_days as business_days on days.date = business_days.date
),

compared as (
    select
        *,
        median(payments) over nearby as usual_count,
        median(total::double) over nearby as usual_total
    from days
    window nearby as (partition by matched order by date rows between 10 preceding and 10 following)
)

select
    format('{}: {:,} payments in {}, for {:,.0f} in all', date, payments, currency, total::double)
    || if(matched, format(' (usually {:,.0f} for {:,.0f})', usual_count, usual_total), '') as subject,
    business_day,
    market_currency,
    if(matched, payments / usual_count, null) as count_to_usual,
    if(matched, total / usual_total, null) as total_to_usual,
    if(matched, largest / greatest(overnight.min_principal, overnight.lot), null) as largest_to_smallest_loan
from compared
cross join settings.overnight as overnight
order by date, currency
