{# Every rule stacks its inputs by rate and averages a slice of the stack.

   `levels` names a relation with a row for each level of each stack: benchmark, method, the
   columns in `stack`, level_rate, level_bank, size and rate_sum. The result adds `cut`, how much
   is removed at each end, and kept_size and kept_rate_sum, the part of each level that is left. #}

{% macro apply_rule(levels, stack) -%}
    with stacked as (
        select
            levels.*,
            benchmarks.rule,
            benchmarks.source,
            benchmarks.trim,
            sum(levels.size) over (
                partition by levels.benchmark, {{ stack }}
                order by levels.level_rate, levels.level_bank
                rows unbounded preceding
            ) as size_through,
            sum(levels.size) over (partition by levels.benchmark, {{ stack }}) as total_size
        from {{ levels }} as levels
        inner join {{ source('settings', 'benchmarks') }} as benchmarks
            on levels.benchmark = benchmarks.benchmark
    ),

    cuts as (
        select
            *,
            case
                when method = 'estimated' then 0
                when rule = 'weighted-median' then total_size // 2
                when source != 'panel_quotes'
                    then total_size * cast(coalesce(trim, 0) * 1000000 as hugeint) // 1000000
                -- A quote has size 1, so the cut is the number of quotes dropped at each end.
                when trim is not null
                    then least(
                        (total_size * cast(trim * 1000000 as hugeint) + 500000) // 1000000,
                        (total_size - 1) // 2
                    )
                when total_size < 5 then 0
                when total_size < 8 then 1
                when rule = 'nibor' or total_size < 11 then 2
                when total_size < 15 then 3
                else 4
            end as cut
        from stacked
    ),

    slices as (
        select
            *,
            case
                when rule != 'weighted-median'
                    then greatest(
                        least(size_through, total_size - cut) - greatest(size_through - size, cut), 0
                    )
                when 2 * size_through >= total_size and 2 * (size_through - size) < total_size
                    then size
                else 0
            end as kept_size
        from cuts
    )

    select
        * exclude (source, trim),
        case
            when kept_size = size then rate_sum
            else kept_size * {{ rate_units('level_rate') }}
        end as kept_rate_sum
    from slices
{%- endmacro %}
