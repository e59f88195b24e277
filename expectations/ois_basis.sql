-- One row per pair and tenor, with its widest basis.
select
    printf('%s %s reaches %.0f bp on %s', pair, tenor, max(abs(basis_bp)), arg_max(date, abs(basis_bp))::varchar) as subject,
    max(abs(basis_bp)) as widest_bp
from marts.ois_basis
group by pair, tenor
order by pair, tenor
