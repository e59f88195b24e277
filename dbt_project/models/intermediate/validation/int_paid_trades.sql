-- One row per reported trade that matches no loan, although it seems to have been paid in this system.
with unmatched as (
    select deals.* from {{ ref('int_compared_deals') }} as deals
    anti join {{ ref('int_deal_matches') }} as matches on deals.id = matches.id
    where deals.side = 'reported' and deals.left_out is distinct from 'not a deposit'
),

payments as (
    {% for model, amount in (('int_possible_legs', 'amount'), ('int_round_sums', 'cents * 0.01')) -%}
        select
            value_date,
            payment_id,
            sender,
            receiver,
            cast({{ amount }} as decimal(18, 2)) as amount
        from {{ ref(model) }}
        where value_date in (select unnest([unmatched.start_date, unmatched.maturity_date]) from unmatched)
        {{ 'union' if loop.first }}
    {% endfor %}
),

confirmed_payments as (
    select unnest(loans.legs, recursive := true)  -- noqa: AL03
    from {{ ref('int_loans') }} as loans
    inner join {{ ref('int_compared_deals') }} as deals on loans.loan_id = deals.deal_id and deals.side = 'inferred'
    inner join {{ ref('int_deal_matches') }} as matches on deals.id = matches.id
),

free_payments as (
    select payments.* from payments
    anti join confirmed_payments using (value_date, payment_id)
),

-- Trades whose principal, or whose repayment, is among the payments that no confirmed loan has.
paid_here as (
    select trades.id
    from unmatched as trades
    inner join free_payments as paid
        on
            trades.start_date = paid.value_date and trades.principal = paid.amount
            and trades.lender = paid.sender and trades.borrower = paid.receiver
    union
    select trades.id
    from unmatched as trades
    cross join (values (360), (365)) as bases (days)
    inner join free_payments as paid
        on trades.maturity_date = paid.value_date and trades.borrower = paid.sender and trades.lender = paid.receiver
    where
        abs(
            paid.amount - cast(trades.principal as double)
            * (1 + trades.rate / 100 * (trades.maturity_date - trades.start_date) / bases.days)
        ) < 1
),

-- The later nights of a loan that is rolled move no principal.
renewals as (
    select later.id
    from unmatched as paid
    inner join paid_here on paid.id = paid_here.id
    inner join unmatched as later
        on
            paid.lender = later.lender and paid.borrower = later.borrower
            and later.start_date between paid.maturity_date and paid.start_date + 21
    inner join unmatched as renewed
        on
            later.lender = renewed.lender and later.borrower = renewed.borrower
            and later.start_date = renewed.maturity_date
    where paid.rate = later.rate or abs(later.principal / paid.principal - 1) < 0.01
)

select id from paid_here
union
select id from renewals
