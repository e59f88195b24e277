models:
  - name: int_weighed_candidates
    description: One row per real candidate, with the number of loans expected to have its terms.
    config:
      materialized: by_period
      meta: {dated_by: maturity_date}
  - name: int_later_losers
    description: One row per candidate of a later pass that found one of its payments taken.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, period_of_claims]
        carries: true
    columns:
      - name: turn
        description: The candidate that lost.
        config:
          meta: {sources: [intermediate.int_weighed_candidates.payments, intermediate.int_weighed_candidates.turn, intermediate.int_weighed_candidates.is_doubtful, intermediate.int_weighed_candidates.period, intermediate.int_weighed_candidates.precedence, intermediate.int_weighed_candidates.place, intermediate.int_weighed_candidates.likelihood, intermediate.int_overnight_loans.payments]}
      - name: candidate_id
        description: Its id.
        config:
          meta: {sources: [intermediate.int_weighed_candidates.candidate_id]}
      - name: maturity_date
        description: Its maturity.
        config:
          meta: {sources: [intermediate.int_weighed_candidates.maturity_date]}
      - name: lost_to
        description: The id of the candidate that had taken its payment.
        config:
          meta: {sources: [intermediate.int_weighed_candidates.payments, intermediate.int_weighed_candidates.turn, intermediate.int_weighed_candidates.is_doubtful, intermediate.int_weighed_candidates.period, intermediate.int_weighed_candidates.precedence, intermediate.int_weighed_candidates.place, intermediate.int_weighed_candidates.likelihood, intermediate.int_overnight_loans.payments]}
      - name: lost_to_kind
        description: The kind of that one.
        config:
          meta: {sources: [intermediate.int_weighed_candidates.kind]}
  - name: int_assigned_candidates
    description: One row per real candidate, with the one that it lost to when its period was assigned.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_displaced_candidates
    description: One row per doubtful winner that gave way to a likely loan of a later period.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_loan_ahead]
  - name: int_alternatives
    description: One row per winner that had rivals with other terms, with their number.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_loan_both_ways]
  - name: int_idle_lots
    description: One row per round lot that is left for the zero-rate pass.
    config:
      materialized: by_period
      meta:
        dated_by: value_date
        reach: [int_reaches, longest_loan_ahead]
        reaching: [int_spans, int_assigned_candidates]
  - name: int_zero_rate_search
    description: One row per idle lot and equal one that came back on the next business day.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, night_before]
        carries: true
    columns:
      - name: maturity_date
        description: The day on which it came back.
        config:
          meta: {sources: [intermediate.int_idle_lots.value_date]}
      - name: lent
        description: The payment out.
        config:
          meta: {sources: [intermediate.int_idle_lots.leg]}
      - name: repaid
        description: The payment back.
        config:
          meta: {sources: [intermediate.int_idle_lots.leg]}
  - name: int_zero_rate_matches
    description: The same, with the facts that the rule tests.
    config:
      materialized: by_period
      meta: {dated_by: maturity_date}
  - name: int_zero_rate_rule
    description: One row per zero-rate match.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_loans
    description: One row per loan of any kind, with its payments and its confidence.
    config:
      materialized: by_period
      meta:
        dated_by: start_date
        reach: [int_reaches, longest_loan_ahead]
  - name: int_loan_nights
    description: One row per loan and business day at whose close it is outstanding.
    config:
      materialized: by_period
      meta:
        dated_by: date
        reach: [int_reaches, longest_loan_back]
