{# Whether `bank` passes a benchmark's `lenders` or `borrowers` on `date`. `banks` is the bank's
   row of stg_banks, which is null for a bank that the user did not list. #}

{% macro bank_is_admitted(side, bank, banks, date) -%}
    coalesce(
        case benchmarks.{{ side }}
            when 'all' then true
            when 'listed' then list_contains(benchmarks.listed_{{ side }}, {{ bank }})
            else {{ banks }}.panel and {{ date }} between {{ banks }}.panel_from and {{ banks }}.panel_to
        end,
        false
    )
{%- endmacro %}
