models:
  - name: int_overnight_search
    description: One row per round lot, payment back and day basis that may meet the overnight rule.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, night_before]
        reaching: [int_ranked_lots]
  - name: int_overnight_rule
    description: One row per real or placebo candidate that meets Furfine's rule.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_overnight_contenders
    description: One row per real overnight candidate, with its turn.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_overnight_losers
    description: One row per overnight candidate that found one of its payments taken by an earlier one.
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
          meta: {sources: [intermediate.int_overnight_contenders.payments, intermediate.int_overnight_contenders.turn]}
      - name: candidate_id
        description: Its id.
        config:
          meta: {sources: [intermediate.int_overnight_contenders.candidate_id]}
      - name: maturity_date
        description: Its maturity.
        config:
          meta: {sources: [intermediate.int_overnight_contenders.maturity_date]}
      - name: lost_to
        description: The id of the candidate that had taken its payment.
        config:
          meta: {sources: [intermediate.int_overnight_contenders.payments, intermediate.int_overnight_contenders.turn]}
      - name: lost_to_kind
        description: The kind of that one.
        config:
          meta: {sources: [intermediate.int_overnight_contenders.kind]}
  - name: int_overnight_loans
    description: One row per overnight candidate that got both of its payments.
    config:
      materialized: by_period
      meta:
        dated_by: start_date
        reach: [int_reaches, next_day]
