-- One row per business day from the first payment to the last.
select
    date::varchar as subject,
    payments
from marts.observed_days
order by date
