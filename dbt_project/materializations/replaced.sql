{#
    A table or a view that is replaced in one statement. dbt's own build under a second name, swap,
    and look up indexes, keys and grants, which costs more than most of these models do.
#}
{% materialization replaced_table, adapter='duckdb' %}
    {{ return(replace_with('table')) }}
{% endmaterialization %}

{% materialization replaced_view, adapter='duckdb' %}
    {{ return(replace_with('view')) }}
{% endmaterialization %}

{% macro replace_with(kind) %}
    {% do refuse_unsupported('replaced_' ~ kind) %}
    {% do keep_only(kind) %}
    {% call statement('main', auto_begin=False) %}
        create or replace {{ kind }} {{ this }} as (
            {{ compiled_code }}
        )
    {% endcall %}
    {# A statement in the model itself may have begun a transaction. #}
    {% do adapter.commit() %}
    {{ return({'relations': [this.incorporate(type=kind)]}) }}
{% endmacro %}
