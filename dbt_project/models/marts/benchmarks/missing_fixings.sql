-- One row per benchmark, tenor and day on which a fixing was due and the rule gave none.
select
    benchmark,
    tenor,
    date,
    failure as reason,
    complete
from {{ ref('int_fixing_days') }}
where failure is not null
order by benchmark, tenor, date
