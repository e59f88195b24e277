{#
    A costly model is incremental, and keeps its rows for the days that have not changed since the
    last publishing. It appends rows `where <day> in (select date from int_changed_days)`, and
    names each of its day columns in this pre-hook, which drops all other rows.
#}
{% macro forget_changed_days(day_columns) -%}
    {%- if is_incremental() -%}
        delete from {{ this }}
        where {% for column in day_columns -%}
            {{ column }} not in (select date from state.built_days)
            {{- ' or ' if not loop.last }}
        {%- endfor %}
    {%- endif -%}
{%- endmacro %}
