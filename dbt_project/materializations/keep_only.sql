{# Drops the model's relation if it is of another kind, table or view. Returns whether one is left. #}
{% macro keep_only(kind) %}
    {% set existing = load_cached_relation(this) %}
    {% if existing and existing.type != kind %}
        {% do adapter.drop_relation(existing) %}
        {% do adapter.commit() %}
    {% endif %}
    {{ return(existing is not none and existing.type == kind) }}
{% endmacro %}
