-- One row per period and amount that a leg of one of its candidates has.
{{ config(materialized='view') }}

select distinct
    period,
    amount
from {{ ref('int_claims') }}
