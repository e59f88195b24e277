-- One row per exact curve, with its worst day.
select
    concat(currency, ' ', curve, ' on ', arg_max(date, abs(error_bp))) as subject,
    max(abs(error_bp)) as worst_error_bp
from marts.curve_fit
where fit = 'exact'
group by currency, curve
order by currency, curve
