-- One row, if there is any day on which a loan could have been seen.
select
    concat('none on ', count(*), ' day(s) from ', min(date), ' to ', max(date))
    || (select if(count(*) > 0, format(', beside {:,} of other kinds', count(*)), '') from marts.loans) as subject,
    (select count(*) from marts.loans where kind = 'overnight') as loans
from marts.observed_days
where inferred
having count(*) > 0
