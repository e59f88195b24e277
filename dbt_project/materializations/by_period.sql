{#
    Builds a model only for the days that a change has reached.
    The work is done by roundlot.pipeline.periods, which dbt runs as a Python job.
#}
{% materialization by_period, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% do refuse_unsupported('by_period') %}
    {% set exists = keep_only('table') %}
    {% set job = {
        'node': described(graph.nodes[model.unique_id], with_parents=true),
        'code': compiled_code,
        'tags': model.tags,
        'from_nothing': should_full_refresh() or not exists
    } %}
    {% call statement('main', language='python', auto_begin=False) %}
{% if model.language == 'python' %}
{{ compiled_code }}
own_model = model
{% else %}
class dbtObj:
    def __init__(self, load): ...
own_model = None
{% endif %}
from roundlot.pipeline.periods.materialization import materialize_by_period

def model(dbt, session):
    materialize_by_period(session, {{ tojson(tojson(job)) }}, own_model, dbtObj)

def materialize(nothing, session): ...
    {% endcall %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}

{# A node as roundlot.pipeline.periods.declaration.Node takes it. #}
{% macro described(node, with_parents=false) %}
    {% set materialized = node.config.get('materialized', 'table') | replace('replaced_', '') %}
    {% set parents = [] %}
    {% if with_parents or materialized in ('view', 'ephemeral') %}
        {% for key in node.depends_on.nodes %}
            {% do parents.append(described(graph.nodes.get(key) or graph.sources[key])) %}
        {% endfor %}
    {% endif %}
    {{ return({
        'name': node.schema ~ '.' ~ (node.alias or node.identifier),
        'relation': node.relation_name,
        'materialized': materialized,
        'meta': node.config.get('meta') or node.meta,
        'parents': parents
    }) }}
{% endmacro %}
