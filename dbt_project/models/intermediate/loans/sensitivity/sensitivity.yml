models:
  - name: int_scenario_search
    description: One row per other band or lot, and two payments that it may match overnight.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, night_before]
  - name: int_scenario_rule
    description: One row per scenario and overnight candidate.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_scenario_contenders
    description: One row per scenario and overnight candidate, with its turn.
    config:
      materialized: by_period
      meta: {dated_by: maturity_date}
  - name: int_scenario_losers
    description: One row per such candidate that found one of its payments taken.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, night_before]
        carries: true
    columns:
      - name: turn
        description: The candidate that lost.
        config:
          meta: {sources: [intermediate.int_scenario_contenders.payments, intermediate.int_scenario_contenders.turn]}
      - name: candidate_id
        description: Its id.
        config:
          meta: {sources: [intermediate.int_scenario_contenders.candidate_id]}
      - name: maturity_date
        description: Its maturity.
        config:
          meta: {sources: [intermediate.int_scenario_contenders.maturity_date]}
      - name: lost_to
        description: The id of the candidate that had taken its payment.
        config:
          meta: {sources: [intermediate.int_scenario_contenders.payments, intermediate.int_scenario_contenders.turn]}
      - name: lost_to_kind
        description: The kind of that one.
        config:
          meta: {sources: [intermediate.int_scenario_contenders.kind]}
  - name: int_scenario_days
    description: One row per scenario and day, with the number, volume and rate of its overnight loans.
    config:
      materialized: by_period
      meta:
        dated_by: start_date
        reach: [int_reaches, next_day]
