-- One row per quoting bank, benchmark, tenor and source that could be tested.
select
    concat(
        bank, ' quotes ', benchmark, ' ', tenor, ' ', round(abs(gap_bp), 1), ' bp ',
        if(gap_bp < 0, 'under', 'over'), ' its borrowing in ', deals, ' ', source,
        ' (standard error ', round(std_error_bp, 1), ' bp)'
    ) as subject,
    flagged
from marts.bank_corroboration
where tested
order by abs(gap_bp) desc, bank, benchmark, tenor, source
