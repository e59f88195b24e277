-- One row per payment that could be part of a loan of any kind: real in run 0, and a placebo in later runs.
{{ config(materialized='view') }}

select
    0 as run,
    * exclude (file_id, source_row)
from {{ ref('int_possible_legs') }}
union all by name
select * exclude (signature) from {{ ref('int_further_legs') }}
