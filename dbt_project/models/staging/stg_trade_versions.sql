-- One row per reporter and trade, as its amendments, corrections and cancellation leave it.
-- A revision holds over the new trade, and a cancellation is final, whichever came first.
{% set nothing = "'([-.?0 ]*|#?N[/.]?A[N.]?|NULL|NONE|NONREF|UNKNOWN|NOT.?(PROVIDED|AVAILABLE))'" %}

with files as (
    select distinct
        file_id,
        sequence
    from {{ source('raw', 'trade_files') }}
),

reports as (
    select
        trades.* exclude (reporter, lender, borrower, status, uti, counterparty_trade_id, counterparty_sector),
        -- A word for nothing must not make two trades one.
        {% for name in ('uti', 'counterparty_trade_id', 'counterparty_sector') -%}
            if(regexp_full_match(upper(trades.{{ name }}), {{ nothing }}), null, trades.{{ name }}) as {{ name }},
        {% endfor %}
        coalesce(trades.status, 'NEWT') as status,
        files.sequence,
    {% for party in ('reporter', 'lender', 'borrower') -%}
        coalesce({{ party }}s.bank, trades.{{ party }}) as {{ party }}{{ ',' if not loop.last }}
    {% endfor %}
    from {{ source('raw', 'trades') }} as trades
    left join files on trades.file_id = files.file_id
    {% for party in ('reporter', 'lender', 'borrower') -%}
        left join {{ ref('stg_bank_aliases') }} as {{ party }}s
            on
                trades.{{ party }} = {{ party }}s.alias
                and trades.trade_date between {{ party }}s.first_date and {{ party }}s.last_date
                and ({{ party }}s.is_lei or trades.reporter is not null)
    {% endfor %}
),

-- A reporter's id names one trade for good, so a correction may change the trade's day. That does not hold
-- for an id that opens trades on several days, nor for a reporter that makes a habit of it.
ids as (
    select
        reporter,
        trade_id,
        coalesce(min(trade_date) filter (where status = 'NEWT') < max(trade_date) filter (where status = 'NEWT'), false)
            as is_reused,
        count(*) filter (where status = 'NEWT') as openings
    from reports
    where reporter is not null
    group by reporter, trade_id
),

lasting_ids as (
    select
        reporter,
        trade_id
    from ids
    window own as (partition by reporter)
    qualify
        not is_reused
        and (avg(cast(is_reused as integer)) over own < 0.01 or sum(if(is_reused, openings - 1, 0)) over own = 1)
),

versions as (
    select
        reports.*,
        if(lasting_ids.trade_id is null, reports.trade_date, null) as day_of_id
    from reports
    left join lasting_ids on reports.reporter = lasting_ids.reporter and reports.trade_id = lasting_ids.trade_id
),

last_words as (
    select
        *,
        count(*) over trade as versions,
        bool_or(status = 'CANC') over trade as cancelled,
        bool_and(status = 'CANC') over trade as only_cancelled,
        bool_or(status = 'NEWT') over trade as was_new,
        max(if(status != 'CANC', reported_at, null)) over trade
        > max(if(status = 'CANC', reported_at, null)) over trade as after_cancellation
    from versions
    window trade as (partition by reporter, trade_id, day_of_id)
    qualify row_number() over (
        partition by reporter, trade_id, day_of_id
        order by
            status = 'CANC' asc, status = 'NEWT' asc, reported_at desc nulls first, sent_at desc nulls last,
            sequence desc, source_part desc, source_row desc, trade_date desc, file_id asc
    ) = 1
)

select
    row_number() over (order by trade_date, traded_at, reporter, trade_id) as id,
    trade_date,
    trade_id,
    traded_at,
    coalesce(start_date, trade_date) as start_date,
    maturity_date,
    lender,
    borrower,
    principal,
    rate,
    instrument,
    coalesce(currency, (select market.currency from {{ source('settings', 'market') }} as market)) as currency,
    reporter,
    if(cancelled, 'CANC', status) as status,
    reported_at,
    sent_at,
    case
        when regexp_full_match(upper(counterparty_sector), 'BANK(S|ER)?|CREDIT INSTITUTIONS?') then 'S122'
        else regexp_replace(upper(counterparty_sector), '^(?:S[. ]*)?(1[1-5]\w?)\b|^S[. ]+', 'S\1')
    end as counterparty_sector,
    coalesce(rate_type, 'fixed') as rate_type,
    uti,
    counterparty_trade_id,
    novated_trade_id,
    versions,
    was_new,
    cancelled,
    case
        when only_cancelled then 'cancels no known trade'
        when after_cancellation then 'reported again after its cancellation'
    end as doubt,
    file_id,
    source_row,
    source_part
from last_words
