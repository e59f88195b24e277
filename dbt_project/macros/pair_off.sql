{#
    Finds the records that tell of the same deal. `records` has a unique `id`, and a `side` that says who
    tells. Each pass takes the records that earlier ones left. Among those with the same `same`, each side's
    first is set beside the other's first, its second beside the second, and so on, so equal deals pair one to one.

    A pass has a `name` and `same`, and may have `among` (the records that take part), `side`, `order`, and
    `provided`, a condition on the window `pair`.
    The result has the `id`, `pair_id` and `paired_by` of each paired record.
#}
{% macro pair_off(records, passes) -%}
    with
    {% for pass in passes -%}
        {{ records }}_pass_{{ loop.index }} as (
        select
            id,
            min(id) over pair as pair_id,
            '{{ pass.name }}' as paired_by
        from (
            select
                *,
                row_number() over (partition by {{ pass.same }}, {{ pass.side or 'side' }} order by {{ pass.order or 'id' }}, id)
                    as turn
            from {{ records }}
            where
                ({{ pass.among or 'true' }})
        {%- for earlier in range(1, loop.index) %}
                and id not in (select id from {{ records }}_pass_{{ earlier }})
        {%- endfor %}
        ) as turns
        window pair as (partition by {{ pass.same }}, turn)
        qualify count(*) over pair > 1 and ({{ pass.provided or 'true' }})
    ){{ ',' if not loop.last }}
    {% endfor -%}
    {% for pass in passes -%}
        select id, pair_id, paired_by from {{ records }}_pass_{{ loop.index }} {{ 'union all' if not loop.last }}
    {% endfor -%}
{%- endmacro %}

{% macro is_lei(name) -%}
    regexp_full_match({{ name }}, '[A-Z0-9]{18}[0-9]{2}')
{%- endmacro %}
