-- One row per loan that was renewed on each business day, with only the difference paid,
-- or that was rolled over unchanged with its interest paid daily.
-- Each morning's payment is the night's principal and interest, less the next night's principal.
select * from {{ ref('int_learnt_matches') }}
where
    search = 'netted'
    and business_days >= 2
    and len(nights) = business_days
    and list_bool_and(list_transform(  -- noqa: LT01
        nights,  -- noqa: PRS
        lambda night, n: night.principal % lot = 0
        and round(abs(
            night.paid + coalesce(nights[n + 1].principal, 0) - night.principal
            - night.principal * night.rate / 100 * night.days / day_basis
        ), 8) < tolerance
        and len(list_filter(ticks, lambda tick: night.rate % tick = 0)) > 0
    ))
