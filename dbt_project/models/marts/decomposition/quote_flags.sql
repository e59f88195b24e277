-- One row per curve or currency quote, and flag. A flagged quote is used like any other.
{% set stale_days = 10 %}

with quotes as (
    select
        'curve_quotes' as dataset,
        quotes.date,
        concat_ws(' ', quotes.currency, quotes.index_tenor) as market,
        concat_ws(
            ' ', quotes.instrument, 'against ' || quotes.other_tenor, quotes.tenor, 'from ' || quotes.start,
            'from ' || quotes.start_date, 'to ' || quotes.end_date, 'on ' || quotes.overnight_series
        ) as contract,
        cast(if(quotes.instrument = 'future', quotes.price, quotes.rate) as double) as quote,
        cast({{ quoted_rate('quotes') }} as double) as level,
        0.25 as usual_move,
        repriced.spike_bp,
        quotes.file_id,
        quotes.source_row
    from {{ source('raw', 'curve_quotes') }} as quotes
    left join {{ source('solved', 'repriced_quotes') }} as repriced
        on repriced.spike_bp is not null and repriced.fit = 'exact' and {{ same_quote('repriced', 'quotes') }}
    union all
    select
        'fx_quotes' as dataset,
        fx.date,
        fx.pair as market,
        fx.tenor as contract,
        cast(coalesce(fx.rate, fx.points) as double) as quote,
        -- Spot rates are compared in percent, and forwards as their premium in percent a year.
        case when fx.tenor != 'SPOT' then premia.forward_premium when quote > 0 then 100 * ln(quote) end as level,
        case when fx.tenor = 'SPOT' then 5 when premia.days < 28 then 1 else 0.25 end as usual_move,
        null as spike_bp,
        fx.file_id,
        fx.source_row
    from {{ source('raw', 'fx_quotes') }} as fx
    left join {{ ref('int_forward_rates') }} as premia
        on fx.date = premia.date and fx.pair = premia.pair and fx.tenor = premia.tenor
),

moves as (
    select
        *,
        coalesce(quote != lag(quote) over (partition by dataset, market, contract order by date), true) as moved,
        case when count(level) over nearby >= 4 then level - median(level) over nearby end as jump
    from quotes
    window nearby as (
        partition by dataset, market, contract order by date
        range between interval 7 days preceding and interval 7 days following
    )
),

runs as (
    select
        *,
        count(*) filter (where moved) over (partition by dataset, market, contract order by date) as run,
        -- When a whole curve jumps, that is the market. It takes three quotes to tell.
        case
            when dataset = 'curve_quotes' and count(jump) over same_day >= 3 then median(jump) over same_day else 0
        end as shared_jump
    from moves
    window same_day as (partition by dataset, market, date)
),

flagged as (
    select
        *,
        'stale' as flag,
        concat('unchanged since ', min(date) over unchanged) as detail
    from runs
    window unchanged as (partition by dataset, market, contract, run)
    qualify count(*) over unchanged >= {{ stale_days }} and not moved
    union all
    select
        *,
        'outlier' as flag,
        printf('%+.0f bp from the median of the days around it', 100 * jump) as detail
    from runs
    where least(abs(jump), abs(jump - shared_jump)) > usual_move
    union all
    select
        *,
        'spike' as flag,
        printf(
            'stale or wrong beside the quotes around it, as it puts %+.0f bp into a forward rate', spike_bp
        ) as detail
    from runs
    where spike_bp is not null
)

select
    dataset,
    date,
    market,
    contract,
    quote,
    flag,
    detail,
    file_id,
    source_row
from flagged
order by dataset, market, contract, date, flag
