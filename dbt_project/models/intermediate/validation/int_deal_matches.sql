-- One row per loan or trade that the other side shows too, with one of the deals that it is matched to.
-- The banks, days and principal must be equal, and the rates under half a basis point apart, as in
-- Akram and Christophersen. A trade or a loan is used once.
{% set owners = 'lending_owner, borrowing_owner' %}
{% set terms = 'start_date, maturity_date, principal' %}
{% set same_rate = 'max(rate) over pair - min(rate) over pair < 0.005' %}
{% set to_a_bank = "coalesce(left_out, '') != 'not between banks'" %}

with deals as not materialized (
    select * from {{ ref('int_compared_deals') }}
),

one_to_one as (
    {{ pair_off('deals', [
        {'name': 'terms', 'same': 'lender, borrower, round(rate, 4), ' ~ terms},
        {'name': 'terms', 'same': owners ~ ', round(rate, 4), ' ~ terms},
        {'name': 'terms', 'same': owners ~ ', round(rate, 2), ' ~ terms, 'order': 'rate', 'provided': same_rate},
        {'name': 'terms', 'same': owners ~ ', ' ~ terms, 'order': 'rate', 'provided': same_rate},
        {
            'name': 'one bank', 'same': 'lending_owner, round(rate, 4), ' ~ terms,
            'among': "side = 'inferred' or (borrower is null and " ~ to_a_bank ~ ')'
        },
        {
            'name': 'one bank', 'same': 'borrowing_owner, round(rate, 4), ' ~ terms,
            'among': "side = 'inferred' or (lender is null and " ~ to_a_bank ~ ')'
        },
    ]) }}
),

unpaired as (
    select deals.* from deals
    anti join one_to_one on deals.id = one_to_one.id
),

-- A loan that is rolled may be reported as a new trade for each night.
nights as (
    select
        row_number() over (order by loans.id, nights.date) + (select count(*) from deals) as id,
        loans.id as deal,
        loans.side,
        loans.lending_owner,
        loans.borrowing_owner,
        nights.date as start_date,
        nights.date + cast(nights.days as integer) as maturity_date,
        nights.principal,
        nights.rate
    from unpaired as loans
    inner join {{ ref('int_loan_nights') }} as nights on loans.deal_id = nights.loan_id
    where
        loans.side = 'inferred' and loans.kind in ('rollover', 'netted', 'facility')
        and nights.date <= (select max(days.date) from {{ ref('int_reported_days') }} as days)
    union all
    select
        id,
        id as deal,
        side,
        lending_owner,
        borrowing_owner,
        start_date,
        maturity_date,
        principal,
        rate
    from unpaired
    where side = 'reported' and kind = 'overnight'
),

paired_nights as (
    {{ pair_off('nights', [
        {'name': 'nights', 'same': owners ~ ', round(rate, 4), ' ~ terms},
        {'name': 'nights', 'same': owners ~ ', ' ~ terms, 'order': 'rate', 'provided': same_rate},
    ]) }}
),

night_partners as (
    select
        nights.deal,
        if(paired_nights.pair_id is null, null, sum(nights.deal) over pair - nights.deal) as other
    from nights
    left join paired_nights on nights.id = paired_nights.id
    window pair as (partition by paired_nights.pair_id)
),

-- Such a loan is confirmed only if all of its nights are.
by_nights as (
    select
        deal as id,
        cast(min(other) as bigint) as other_id
    from night_partners
    group by deal
    having count(other) = count(*)
),

-- Several deals of a day may be paid as one, or one as several.
by_sums as (
    select
        unpaired.id,
        min(if(unpaired.side = 'inferred', unpaired.id, null)) over banks_day as loan,
        min(if(unpaired.side = 'reported', unpaired.id, null)) over banks_day as trade,
        if(unpaired.side = 'inferred', 1, -1) * cast(unpaired.principal as decimal(38, 2)) as signed
    from unpaired
    where
        unpaired.id not in (
            select partners.deal from night_partners as partners
            where partners.other is not null
        )
    window
        banks_day as (
            partition by unpaired.lending_owner, unpaired.borrowing_owner, unpaired.start_date, unpaired.maturity_date
        )
    qualify
        sum(signed) over banks_day = 0
        and abs(sum(cast(signed as double) * unpaired.rate) over banks_day)
        < 0.00499 * sum(unpaired.principal) over banks_day / 2
)

select
    id,
    cast(sum(id) over (partition by pair_id) - id as bigint) as other_id,
    paired_by as matched_by
from one_to_one
union all
select
    id,
    other_id,
    'nights' as matched_by
from by_nights
union all
select
    id,
    if(signed > 0, trade, loan) as other_id,
    'sums' as matched_by
from by_sums
