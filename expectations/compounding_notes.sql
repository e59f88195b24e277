-- One row per note.
select
    concat(series, ' on ' || date, if(kind = 'bridged', '', ': ' || note)) as subject,
    kind = 'bridged' as is_bridged,
    kind != 'bridged' as is_other
from marts.compounding_notes
order by kind = 'closed_day', series, date
