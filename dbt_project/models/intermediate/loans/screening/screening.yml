models:
  - name: int_sieve
    description: One row, with the steps that any amount holding simple interest is a multiple of, and the least leg.
  - name: int_possible_legs
    description: One row per payment whose amount could be a principal, with or without simple interest.
    config:
      materialized: by_period
      tags: [every_payment]
      meta: {dated_by: value_date}
  - name: int_scan_days
    description: One row per day and placebo, with the amounts that the later passes need.
    config:
      meta: {dated_by: date}
  - name: int_further_legs
    description: One row per real or placebo payment that a later pass needs beyond the possible legs.
    config:
      materialized: by_period
      tags: [every_payment]
      meta: {dated_by: value_date}
  - name: int_legs
    description: One row per real or placebo payment that could be part of a loan of any kind.
    config:
      materialized: replaced_view
      meta: {dated_by: value_date}
  - name: int_lots
    description: One row per payment of whole lots.
    config:
      materialized: replaced_view
      meta: {dated_by: value_date}
  - name: int_ranked_lots
    description: One row per round lot of the overnight minimum, with its place among the equal ones of its day.
    config:
      materialized: by_period
      meta: {dated_by: value_date}
  - name: int_night_interest
    description: One row per principal and payment that is one night's interest on it.
    config:
      materialized: by_period
      meta:
        dated_by: due_date
        reach: [int_reaches, night_before]
        reaching: [int_ranked_lots]
