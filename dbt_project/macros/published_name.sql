{# A series' name as benchmarks look it up: case is ignored, and 1Y is 12M. #}

{% macro published_name(series) -%}
    regexp_replace(upper({{ series }}), '_1Y$', '_12M')
{%- endmacro %}
