-- One row per benchmark, tenor and deal, with the first filter that the deal fails, if any.
-- depends_on: {{ ref('int_deal_reaches') }}
select
    terms.benchmark,
    terms.tenor,
    terms.sample_date,
    terms.sample_number,
    deals.deal_id,
    deals.kind,
    deals.lender,
    deals.borrower,
    deals.trade_date,
    deals.principal,
    deals.rate,
    levels.level,
    deals.file_id,
    deals.source_row,
    case
        when terms.reason is not null then terms.reason
        when not list_contains(benchmarks.instruments, deals.instrument) then 'instrument not admitted'
        -- Term deals usually start at spot, but a tom/next deal is not that day's overnight money.
        when deals.start_date > deals.trade_date and not coalesce(benchmarks.forward_starts, terms.tenor != 'ON')
            then 'forward start'
        when
            benchmarks.lenders != 'all'
            and not coalesce(terms.sample_date between lenders.first_date and lenders.last_date, false)
            then 'lender not admitted'
        when
            benchmarks.borrowers != 'all'
            and not coalesce(terms.sample_date between borrowers.first_date and borrowers.last_date, false)
            then 'borrower not admitted'
        when deals.for_customer and not benchmarks.customers then 'for a customer'
        when benchmarks.counterparty_sectors is not null and deals.counterparty_sector is null then 'sector not given'
        when not list_bool_or(list_transform(
            benchmarks.counterparty_sectors, lambda code: starts_with(deals.counterparty_sector, code)  -- noqa: RF02
        )) then 'sector not admitted'
        when deals.principal <= 0 then 'no volume'
        when deals.principal < benchmarks.min_principal then 'below the minimum principal'
        when
            deals.confidence
            < if(deals.kind = 'overnight', benchmarks.min_overnight_confidence, benchmarks.min_confidence)
            then 'below the minimum confidence'
    end as reason
from {{ ref('int_deals') }} as deals
inner join {{ ref('int_benchmark_terms') }} as terms
    on
        deals.source = terms.source
        and deals.kind = terms.kind
        and deals.trade_date = terms.trade_date
        and deals.start_date = terms.start_date
        and deals.maturity_date = terms.maturity_date
inner join {{ source('settings', 'benchmarks') }} as benchmarks on terms.benchmark = benchmarks.benchmark
left join {{ ref('int_adjusting_levels') }} as levels
    on terms.benchmark = levels.benchmark and terms.tenor = levels.tenor and deals.trade_date = levels.date
left join {{ ref('int_admitted_banks') }} as lenders
    on terms.benchmark = lenders.benchmark and lenders.side = 'lender' and deals.lender = lenders.bank
left join {{ ref('int_admitted_banks') }} as borrowers
    on terms.benchmark = borrowers.benchmark and borrowers.side = 'borrower' and deals.borrower = borrowers.bank
