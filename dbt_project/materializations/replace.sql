{#
    dbt's own materializations build under a second name, swap, and look up indexes, keys and
    grants: some twenty statements, which cost more than most of these models do. DuckDB replaces a
    table in one transaction, and publishing writes the comments.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if model['language'] == 'python' %}
        {# The model writes through a cursor of its own, which sees only what is committed. #}
        {% call statement('drop', auto_begin=False) %}drop table if exists {{ this }}{% endcall %}
        {% call statement('main', language='python') -%}
            {{- create_table_as(False, this, compiled_code, 'python') }}
        {%- endcall %}
    {% else %}
        {{ write_model('create or replace table ' ~ this ~ ' as') }}
    {% endif %}
    {% do adapter.commit() %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {{ write_model('create or replace view ' ~ this ~ ' as') }}
    {% do adapter.commit() %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}

{# Appends. The model's pre-hook drops the rows that are out of date, in the same transaction. #}
{% materialization incremental, adapter='duckdb' %}
    {{ write_model('insert into ' ~ this if is_incremental() else 'create or replace table ' ~ this ~ ' as') }}
    {% do adapter.commit() %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}

{% macro write_model(opening) %}
    {% set query = compiled_code %}
    {% set days = model['config'].get('meta', {}).get('batches') %}
    {% if 'every_payment' in model['tags'] and env_var('ROUNDLOT_ENGINE', '') == 'spark' %}
        {% set query = run_query("select on_spark('" ~ query | replace("'", "''") ~ "')")[0][0] %}
        {% set days = none %}
    {% endif %}
    {% set batches = run_query(due_batches(days[0], days[1], days[2])).rows if days else [] %}
    {% if pre_hooks %}{{ run_hooks(pre_hooks) }}{% endif %}
    {% for batch in batches or [none] %}
        {% call statement('main') %}
            {% if batch %}
                set variable batch_start = date '{{ batch[0] }}';
                set variable batch_end = date '{{ batch[1] }}';
            {% elif days %}
                reset variable batch_start;
                reset variable batch_end;
            {% endif %}
            {{ opening if loop.first else 'insert into ' ~ this }} (
                {{ query }}
            )
        {% endcall %}
    {% endfor %}
    {% if post_hooks %}{{ run_hooks(post_hooks) }}{% endif %}
{% endmacro %}
