-- One row per reporter and trade, with the report that counts for that trade, or why none does.
-- The two sides of a trade are known by their ids, else by their terms, else by all their terms but one.
{% set banks = 'lender, borrower, currency' %}
{% set terms = 'trade_date, start_date, maturity_date, principal, rate' %}
{% set similar = banks ~ ', instrument, rate_type' %}
{% set named = 'by_party and lender is not null and borrower is not null' %}
{% set live = named ~ ' and not cancelled' %}
{% set not_told_apart = 'coalesce(min(uti) over pair = max(uti) over pair, true)
    and coalesce(max(traded_at) over pair <= min(traded_at) over pair + interval 30 minutes, true)' %}
{% set lenders_id = 'if(reporter = lender, trade_id, counterparty_trade_id)' %}
{% set borrowers_id = 'if(reporter = borrower, trade_id, counterparty_trade_id)' %}

with versions as not materialized (
    select
        *,
        coalesce(reporter in (lender, borrower), false) as by_party,
        coalesce({{ has_banks('counterparty_sector') }}, true) as may_be_bank
    from {{ ref('stg_trade_versions') }}
),

sides as not materialized (
    select
        * exclude (reported_at, sent_at, versions, doubt, file_id, source_row, source_part),
        reporter as side
    from versions
    where reporter is not null
),

paired as (
    {{ pair_off('sides', [
        {'name': 'uti', 'same': 'uti, trade_date, cancelled', 'among': 'uti is not null'},
        {'name': 'uti', 'same': 'uti, cancelled', 'among': 'uti is not null'},
        {
            'name': 'counterparty_trade_id', 'same': 'lender, borrower, trade_date, cancelled, ' ~ lenders_id,
            'among': named ~ ' and ' ~ lenders_id ~ ' is not null'
        },
        {
            'name': 'counterparty_trade_id', 'same': 'lender, borrower, trade_date, cancelled, ' ~ borrowers_id,
            'among': named ~ ' and ' ~ borrowers_id ~ ' is not null'
        },
        {'name': 'terms', 'same': banks ~ ', cancelled, ' ~ terms, 'among': named},
        {
            'name': 'terms', 'same': 'lender, currency, ' ~ terms, 'side': 'borrower is null',
            'among': 'by_party and not cancelled and may_be_bank and (borrower is null or reporter = borrower)',
            'provided': 'count(*) over pair = 2 and count(borrower) over pair = 1 and lender is not null'
        },
        {
            'name': 'terms', 'same': 'borrower, currency, ' ~ terms, 'side': 'lender is null',
            'among': 'by_party and not cancelled and may_be_bank and (lender is null or reporter = lender)',
            'provided': 'count(*) over pair = 2 and count(lender) over pair = 1 and borrower is not null'
        },
        {
            'name': 'trade_id', 'same': 'lender, borrower, trade_date, trade_id',
            'among': live, 'provided': not_told_apart
        },
        {
            'name': 'similar terms', 'same': similar ~ ', trade_date, start_date, maturity_date, principal',
            'among': live, 'order': 'rate', 'provided': not_told_apart
        },
        {
            'name': 'similar terms', 'same': similar ~ ', trade_date, start_date, maturity_date, rate',
            'among': live, 'order': 'principal', 'provided': not_told_apart
        },
        {
            'name': 'similar terms', 'same': similar ~ ', trade_date, principal, rate',
            'among': live, 'order': 'maturity_date', 'provided': not_told_apart
        },
        {
            'name': 'similar terms', 'same': similar ~ ', start_date, maturity_date, principal, rate',
            'among': live, 'provided': not_told_apart
        },
        {'name': 'uti', 'same': 'uti', 'among': 'uti is not null'},
        {'name': 'terms', 'same': banks ~ ', ' ~ terms, 'among': named},
    ]) }}
),

-- Where the sides differ, a revised report holds over one that is not. Otherwise the lender's does.
ranked as (
    select
        versions.id,
        paired.paired_by,
        first_value(versions.id) over (
            partition by paired.pair_id
            order by
                versions.cancelled asc, versions.by_party desc, versions.status = 'NEWT' asc,
                versions.reporter is distinct from versions.lender asc, versions.id asc
        ) as leader
    from versions
    inner join paired on versions.id = paired.id
),

-- A broker's list may repeat what the banks report themselves.
lists as (
    select
        versions.*,
        versions.by_party as side
    from versions
    left join ranked on versions.id = ranked.id
    where
        not versions.cancelled
        and versions.id = coalesce(ranked.leader, versions.id)
        and (select bool_or(every_one.by_party) and not bool_and(every_one.by_party) from versions as every_one)
),

listed_twice as (
    {{ pair_off('lists', [
        {'name': 'uti', 'same': 'uti', 'among': 'uti is not null'},
        {'name': 'terms', 'same': banks ~ ', ' ~ terms},
        {
            'name': 'trade_id', 'same': 'lender, borrower, trade_date, trade_id',
            'among': 'lender is not null and borrower is not null'
        },
    ]) }}
),

repeats as (
    select
        lists.id,
        listed_twice.paired_by,
        first_value(lists.id) over (partition by listed_twice.pair_id order by lists.by_party desc) as leader
    from lists
    inner join listed_twice on lists.id = listed_twice.id
),

novated as (
    select distinct later.id
    from versions as later
    inner join versions as earlier
        on
            later.reporter = earlier.reporter and later.novated_trade_id = earlier.trade_id
            and later.id != earlier.id and later.trade_date between earlier.trade_date and earlier.maturity_date
    where not earlier.cancelled
),

led as (
    select
        versions.*,
        coalesce(repeats.leader, ranked.leader, versions.id) as leader,
        coalesce(ranked.paired_by, repeats.paired_by) as paired_by,
        bool_or(novated.id is not null) over (partition by coalesce(repeats.leader, ranked.leader, versions.id))
            as is_novation
    from versions
    left join ranked on versions.id = ranked.id
    left join repeats on coalesce(ranked.leader, versions.id) = repeats.id
    left join novated on versions.id = novated.id
)

select
    led.*,  -- noqa: AM04
    case
        when led.cancelled then 'cancelled'
        when led.id != led.leader then 'reported twice'
        when led.currency != market.currency then 'other currency'
        when led.rate_type = 'floating' then 'floating rate'
        when led.is_novation then 'novation'
    end as reason
from led
cross join {{ source('settings', 'market') }} as market
