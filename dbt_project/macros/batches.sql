{#
    A model whose memory grows with the days that it works on runs once for each batch of them. It
    limits its days with `in_batch`, and names in `meta.batches` the model that lists them, with
    that model's columns for the day and the signature. Outside a batch, every day is in.
#}
{% macro in_batch(day) -%}
    {{ day }} between coalesce(getvariable('batch_start'), {{ day }}) and coalesce(getvariable('batch_end'), {{ day }})
{%- endmacro %}

{# The first and last day of each batch that is due. Batches hold about equally many payments. #}
{% macro due_batches(days, day, signature) -%}
    with due as (
        select
            {{ day }} as date,
            sum(payments) over (order by {{ day }}) - payments as earlier,
            sum(payments) over () + 1 as total
        from {{ this.schema }}.{{ days }}
        where {{ is_new(signature) }}
    )

    select min(date), max(date) from due
    group by floor(earlier / total * ceil(total / {{ env_var('ROUNDLOT_BATCH_PAYMENTS') }}))
    order by 1
{%- endmacro %}
