{# The id under which a bank is matched: the first that it had. #}
{% macro first_id(bank) -%}
    coalesce((select ids.first_id from {{ ref('stg_bank_ids') }} as ids where ids.bank = {{ bank }}), {{ bank }})
{%- endmacro %}

{# The id that a bank has on a day, from any of its ids. #}
{% macro id_on(day, bank) -%}
    coalesce((
        select arg_max(ids.bank, ids.first_date) from {{ ref('stg_bank_ids') }} as ids
        inner join {{ ref('stg_bank_ids') }} as own on ids.first_id = own.first_id
        where own.bank = {{ bank }} and ids.first_date <= {{ day }}
    ), {{ bank }})
{%- endmacro %}

{# As coalesce, which copies every text. This passes on a whole chunk of payments that needs no change. #}
{% macro replaced_by(replacement, bank) -%}
    case when {{ replacement }} is null then {{ bank }} else {{ replacement }} end
{%- endmacro %}
