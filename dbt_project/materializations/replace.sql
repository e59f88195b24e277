{#
    dbt's own table and view build under a second name, swap, and look up indexes, keys and grants:
    some twenty statements, which cost more than most of these models do. DuckDB replaces a table
    in one transaction, and publishing writes the comments.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if model['language'] == 'python' %}
        {# The model writes through a cursor of its own, which sees only what is committed. #}
        {% call statement('drop', auto_begin=False) %}drop table if exists {{ this }}{% endcall %}
        {% call statement('main', language='python') -%}
            {{- create_table_as(False, this, compiled_code, 'python') }}
        {%- endcall %}
    {% else %}
        {{ replace_relation('table') }}
    {% endif %}
    {% do adapter.commit() %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {{ replace_relation('view') }}
    {% do adapter.commit() %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}

{% macro replace_relation(kind) %}
    {% if pre_hooks %}{{ run_hooks(pre_hooks) }}{% endif %}
    {% call statement('main') %}
        create or replace {{ kind }} {{ this }} as (
            {{ compiled_code }}
        )
    {% endcall %}
    {% if post_hooks %}{{ run_hooks(post_hooks) }}{% endif %}
{% endmacro %}
