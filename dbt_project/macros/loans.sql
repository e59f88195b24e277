{#
    A loan of many days depends on every day that it spans, so int_loan_days hashes all of that for
    each day on which loans may end. A model keeps the hash on its rows. This pre-hook drops the rows
    whose hash no longer exists, and `unmatched_days` names the days that then have no rows.
#}
{% macro forget_outdated(signature, days='int_loan_days') -%}
    {%- if is_incremental() -%}
        delete from {{ this }}
        where signature not in (select {{ signature }} from {{ ref(days) }})
    {%- endif -%}
{%- endmacro %}

{% macro unmatched_days(signature) -%}
    select
        date,
        {{ signature }} as signature
    from {{ ref('int_loan_days') }}
    where {{ is_new(signature) }} and {{ in_batch('date') }}
{%- endmacro %}

{% macro is_new(signature) -%}
    {%- if is_incremental() -%}
        {{ signature }} not in (select distinct kept.signature from {{ this }} as kept)
    {%- else -%}
        true
    {%- endif -%}
{%- endmacro %}

{# A row with a hash and nothing else, so that a day on which nothing was found is not searched again. #}
{% macro remember_days(days) -%}
    union all by name
    select {{ days }}.signature from {{ days }}
{%- endmacro %}

{# A payment as one value. A candidate lists its start, its repayment, then any payments of interest. #}
{% macro leg(alias) -%}
    struct_pack(
        value_date := {{ alias }}.value_date,
        payment_id := {{ alias }}.payment_id,
        settled_at := {{ alias }}.settled_at,
        sender := {{ alias }}.sender,
        receiver := {{ alias }}.receiver,
        amount := cast({{ alias }}.amount as decimal(18, 2)),
        on_behalf_of := nullif({{ alias }}.originator, {{ alias }}.sender),
        for_account_of := nullif({{ alias }}.beneficiary, {{ alias }}.receiver)
    )
{%- endmacro %}

{# The multiple of the tick, between two counts of ticks, that is nearest to a rate. #}
{% macro nearest_rate(rate, span) -%}
    cast({{ span }}.rate_tick * cast(least(
        greatest(round(({{ rate }}) / {{ span }}.rate_tick), {{ span }}.floor_ticks), {{ span }}.ceiling_ticks
    ) as bigint) as decimal(12, 6))
{%- endmacro %}

{# Whether two banks can lend to each other: not within a group, and not the central bank. #}
{% macro are_independent(one, other) -%}
    not exists (
        select 1 from {{ ref('stg_banks') }} as central
        where central.central_bank and central.bank in ({{ one }}, {{ other }})
    )
    and not exists (
        select 1 from {{ ref('stg_banks') }} as one_bank
        inner join {{ ref('stg_banks') }} as other_bank on one_bank.bank_group = other_bank.bank_group
        where one_bank.bank = {{ one }} and other_bank.bank = {{ other }}
    )
{%- endmacro %}

{# Through a float, which is exact below 90 trillion and far faster than widening the decimal. #}
{% macro cents(amount) -%}
    cast(cast({{ amount }} as double) * 100 as bigint)
{%- endmacro %}

{# The largest power of ten, in cents and up to ten million units, that an amount is a multiple of. #}
{% macro round_to(cents) -%}
    case
        {% for zeros in range(9) -%}
        when {{ cents }} % {{ 10 ** (zeros + 1) }} != 0 then {{ 10 ** zeros }}
        {% endfor -%}
        else 1000000000
    end
{%- endmacro %}

{# Amounts within a factor of 1.65 of each other share a magnitude. #}
{% macro magnitude(cents) -%}
    cast(floor(ln({{ cents }}) * 2) as integer)
{%- endmacro %}

{# Banks send these three classes of payment to different banks, and at different hours. #}
{% macro size_class(cents, lot_cents) -%}
    case when {{ cents }} < {{ lot_cents }} then 1 when {{ cents }} % {{ lot_cents }} != 0 then 2 else 3 end
{%- endmacro %}

{% macro second_of_day(moment) -%}
    cast((epoch_us({{ moment }}) // 1000000 % 86400 + 86400) % 86400 as integer)
{%- endmacro %}

{#
    The rows of `wanted` (due_date, lender, borrower, amount), each with every `payment` that comes
    within the tolerance of its amount. A negative amount goes from the lender to the borrower.
    The join is on whole units of the amount, so that it is one of equality.
#}
{% macro payments_of(wanted, payments) -%}
    select
        slots.* exclude (slot, tolerance, payer, payee),
        {{ leg('paid') }} as payment
    from (
        select
            {{ wanted }}.*,
            rules.tolerance,
            case when {{ wanted }}.amount > 0 then {{ wanted }}.borrower else {{ wanted }}.lender end as payer,
            case when {{ wanted }}.amount > 0 then {{ wanted }}.lender else {{ wanted }}.borrower end as payee,
            unnest(generate_series(
                cast(floor(abs({{ wanted }}.amount) - rules.tolerance) as bigint),
                cast(floor(abs({{ wanted }}.amount) + rules.tolerance) as bigint)
            )) as slot
        from {{ wanted }}
        cross join {{ source('settings', 'overnight') }} as rules
        where {{ wanted }}.amount != 0
    ) as slots
    inner join {{ payments }} as paid
        on
            slots.due_date = paid.value_date
            and slots.payer = paid.sender
            and slots.payee = paid.receiver
            and slots.slot = cast(floor(cast(paid.amount as double)) as bigint)
    -- Rounding sheds the float's error, so that an amount a whole tolerance away stays out.
    where round(abs(paid.amount - abs(slots.amount)), 5) < slots.tolerance
{%- endmacro %}

{# Whether an amount is near a multiple of a step of int_sieve, which the query names `sieve`. #}
{% macro passes_sieve(amount) -%}
    least(
        abs({{ amount }} - round({{ amount }} / sieve.one_step) * sieve.one_step),
        abs({{ amount }} - round({{ amount }} / sieve.other_step) * sieve.other_step)
    )
    -- The sieve works in floats, so it is wider than their error. The exact test comes later.
    < sieve.tolerance + {{ amount }} * 4e-15
{%- endmacro %}

{# Joins `found`, a result of payments_of, to the row whose amount was sought. #}
{% macro same_debt(alias, amount) -%}
    found.due_date = {{ alias }}.due_date
    and found.lender = {{ alias }}.lender
    and found.borrower = {{ alias }}.borrower
    and found.amount = {{ amount }}
{%- endmacro %}
