-- One row per policy meeting.
select
    concat(currency, ' on ', date, ', after ' || lag(date) over meetings) as subject,
    date - lag(date) over meetings as days_since_last
from raw.policy_meetings
window meetings as (partition by currency order by date)
order by currency, date
