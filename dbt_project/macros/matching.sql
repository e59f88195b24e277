{# Amounts within about 1.5% of each other share a bucket, so a range of them joins by equality. #}
{% macro amount_bucket(amount) -%}
    cast(floor(ln({{ amount }}) * 64) as integer)
{%- endmacro %}

{# How many whole ticks lie at or below a rate. Both are decimals, and the answer is exact. #}
{% macro ticks_below(rate, tick) -%}
    round((({{ rate }}) - ((({{ rate }}) % {{ tick }}) + {{ tick }}) % {{ tick }}) / {{ tick }})
{%- endmacro %}

{#
    Whether `interest` is simple interest on `principal`, to less than `tolerance`. Both sides are
    multiplied by 100 * basis, because dividing decimals would give a float.
#}
{% macro interest_fits(interest, principal, rate, days, day_basis, tolerance) -%}
    abs(
        cast({{ interest }} as decimal(38, 2)) * 100 * {{ day_basis }}
        - cast({{ principal }} as decimal(38, 2)) * {{ rate }} * {{ days }}
    ) < cast({{ tolerance }} as decimal(38, 4)) * 100 * {{ day_basis }}
{%- endmacro %}

{# The same payments give the same id in every run. #}
{% macro loan_id(alias) -%}
    left(md5(to_json([
        cast({{ alias }}.start_date as varchar), {{ alias }}.start_payment_id,
        cast({{ alias }}.maturity_date as varchar), {{ alias }}.repayment_id
    ])), 20)
{%- endmacro %}

{# The order in which overnight candidates claim their payments. #}
{% macro overnight_order(pairs, bands) -%}
    {{ pairs }}.maturity_date,
    abs({{ pairs }}.rate - {{ bands }}.policy_rate),
    {{ pairs }}.rate,
    {{ pairs }}.started_at nulls last,
    {{ pairs }}.start_payment_id,
    {{ pairs }}.repaid_at nulls last,
    {{ pairs }}.repayment_id
{%- endmacro %}
