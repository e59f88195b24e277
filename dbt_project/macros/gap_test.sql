{# The sum of squared deviations of deals' gaps from their plain mean, less float noise. #}
{% macro scatter() -%}
    if(squared_gaps - gaps * gaps / nullif(matched_deals, 0) > 1e-6, squared_gaps - gaps * gaps / matched_deals, 0)
{%- endmacro %}

{# Whether a mean gap is more than sampling noise explains. Its standard error is D × V. A few deals
   can agree by chance, so D is never taken below that of all the panel's deals together. #}
{% macro gap_test() -%}
    weighted_gaps / matched_volume as gap_bp,
    sqrt(squared_principals) / matched_volume as noise,
    noise * sqrt(greatest(scatter / nullif(matched_deals - 1, 0), pooled_variance)) as std_error_bp,
    matched_deals >= rules.min_deals as tested,
    tested and abs(gap_bp) > greatest(rules.standard_errors * std_error_bp, rules.min_gap_bp) + 1e-6
        as flagged
{%- endmacro %}
