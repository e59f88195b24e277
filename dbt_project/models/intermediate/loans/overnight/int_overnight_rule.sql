-- Furfine's rule. One row per round lot and payment back that make an overnight candidate.
-- The equation in Akram and Christophersen (2013) has no `days`, which would triple a Friday's rate.
select * from {{ ref('int_overnight_search') }}
where
    business_days = 1
    and principal % lot = 0
    and principal >= min_principal
    and interest = repayment - principal
    and interest != 0
    -- interest = principal * rate / 100 * days / day_basis, multiplied out so that the test is exact.
    and abs(interest * 100 * day_basis - principal * rate * days) < tolerance * 100 * day_basis
    and rate % rate_tick = 0
    and rate between floor_rate and ceiling_rate
    -- The banks are not in one group, and neither is the central bank.
    and lender != borrower
    and not coalesce(lender_group = borrower_group, false)
    and not with_central_bank
-- Where both day bases fit, the one that the settings name first is taken.
qualify preference = min(preference) over (partition by maturity_date, payment_set)
