-- One row per curve or currency quote, and flag. A flagged quote is used like any other.
{% set stale_days = 10 %}

with quotes as (
    select
        'curve_quotes' as dataset,
        date,
        concat_ws(' ', currency, index_tenor) as market,
        concat_ws(' ', instrument, 'against ' || other_tenor, tenor, 'from ' || start) as contract,
        cast(rate as double) as quote,
        quote as level,
        0.25 as usual_move,
        file_id,
        source_row
    from {{ source('raw', 'curve_quotes') }}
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
        fx.file_id,
        fx.source_row
    from {{ source('raw', 'fx_quotes') }} as fx
    left join {{ ref('forward_premia') }} as premia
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
