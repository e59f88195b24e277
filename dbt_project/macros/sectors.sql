{# Whether an ESA 2010 sector has banks in it: all financial corporations, the central bank, or deposit takers. #}
{% macro has_banks(sector) -%}
    regexp_full_match({{ sector }}, 'S12([12].*|K|T)?')
{%- endmacro %}
