{# The mean of a day's value and the four before it. It is empty until there are five, and where
   they are spread over more than two weeks. #}
{% macro five_day_mean(value, partition) -%}
    {%- set days = 'over (partition by ' ~ partition ~ ' order by date rows 4 preceding)' -%}
    case
        when count({{ value }}) {{ days }} = 5 and date - min(date) {{ days }} <= 14
            then round(avg({{ value }}) {{ days }}, 8)
    end
{%- endmacro %}
