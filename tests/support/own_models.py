"""A user's dbt files, one of each kind, for the tiny market."""

from textwrap import dedent

from tests.support.commands import put

OWN = {
    "macros/millions.sql": "{% macro millions(amount) %}{{ amount }} / 1e6{% endmacro %}",
    "desk/short.sql": "{{ config(materialized='ephemeral') }} "
    "from {{ ref('loans') }} where days < 7",
    "desk/lending.sql": "select lender, {{ millions('sum(principal)') }} as millions "
    "from {{ ref('short') }} group by lender",
    "order.sql": "{{ config(materialized='view') }} "
    "select max(millions) as most from {{ ref('lending') }}",
    "latest.sql": "{{ config(materialized='incremental', unique_key='bank') }} "
    "select receiver as bank, max(value_date) as date from {{ ref('payments') }} group by bank",
    "solved.sql": "select (select count(*) from {{ source('marts', 'curves') }}) as points, "
    "(select count(*) from {{ source('marts', 'policy_path') }}) as steps",
    "tests/nobody_lends_a_billion.sql": "-- That is too much.\n\n"
    "select lender as problem from {{ ref('lending') }} where millions >= 1000",
    "own.yml": """
        models:
          - name: lending
            description: Each bank's lending.
            columns:
              - {name: lender, description: The bank., data_tests: [unique]}
              - {name: gone, description: A column of an earlier version.}
        sources:
          - name: mine
            schema: raw
            tables:
              - name: policy_meetings
                columns:
                  - name: currency
                    data_tests:
                      - accepted_values: {name: only_norway, arguments: {values: [NOK]}}
        unit_tests:
          - name: lending_is_in_millions
            model: order
            given: [{input: ref('lending'), rows: [{millions: 2}, {millions: 3}]}]
            expect: {rows: [{most: 3}]}
        """,
}


def write_own_models(root):
    for path, text in OWN.items():
        put(root, f"models/{path}", dedent(text))
