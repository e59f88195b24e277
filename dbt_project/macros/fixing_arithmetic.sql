{# Fixings are worked out in whole numbers, because DuckDB divides decimals as floats and a float
   rounds 1.835 the wrong way. A rate is counted in units of 1e-10 percent. #}

{# A float holds these whole numbers exactly for any rate under 100,000%, and is many times faster
   than a wide decimal. #}
{% macro rate_units(rate) -%}
    cast(cast(cast({{ rate }} as double) * 1e10 as bigint) as hugeint)
{%- endmacro %}

{# An amount in millionths of a cent, so that a trim of up to six decimals cuts it exactly. #}
{% macro volume_units(volume) -%}
    cast(cast(trunc({{ volume }}) as bigint) * 100 + cast({{ volume }} % 1 * 100 as bigint) as hugeint) * 1000000
{%- endmacro %}

{# The mean `rate_sum / size`, rounded half away from zero. #}
{% macro rounded_mean(rate_sum, size, decimals) -%}
    {%- set step = 'cast(power(10, 10 - ' ~ decimals ~ ') as hugeint)' -%}
    cast(
        cast(
            sign({{ rate_sum }}) * {{ step }}
            * ((2 * abs({{ rate_sum }}) + {{ size }} * {{ step }}) // (2 * {{ size }} * {{ step }}))
            as decimal(28, 0)
        ) * 0.0000000001 as decimal(18, 10)
    )
{%- endmacro %}

{% macro unrounded_mean(rate_sum, size) -%}
    cast({{ rate_sum }} // {{ size }} as double) / 1e10
    + cast({{ rate_sum }} % {{ size }} as double) / {{ size }} / 1e10
{%- endmacro %}
