-- One row per currency and reason. Quotes on holidays, and two quotes for one maturity, are normal in vendors' files.
select
    concat(currency, ', ', count(*), ' from ', min(date), ' to ', max(date), ': ', explanation) as subject,
    reason in ('holiday', 'same_maturity') as expected
from marts.unused_quotes
group by currency, reason, explanation
order by currency, reason
