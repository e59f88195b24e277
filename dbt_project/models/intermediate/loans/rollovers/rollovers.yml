models:
  - name: int_compounded_search
    description: One row per round lot and later payment back that may differ by compounded interest.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_rollover]
        reaching: [int_ranked_lots]
  - name: int_compounded_rule
    description: One row per real or placebo candidate for a rollover with compounded interest.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_interest_chains
    description: One row per unbroken chain of daily interest, and payment that ended it.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_rollover]
        reaching: [int_night_interest, int_legs]
  - name: int_paid_daily_search
    description: One row per chain of daily interest and round lot that could have started it.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_rollover_and_next_day]
        reaching: [int_interest_chains, int_roll_paths, int_ranked_lots]
  - name: int_paid_daily_rule
    description: One row per real or placebo candidate for a rollover whose interest is paid daily.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
