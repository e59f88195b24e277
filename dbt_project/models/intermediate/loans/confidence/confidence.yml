models:
  - name: int_candidates
    description: One row per real or placebo candidate of any kind that bears interest, with its turn.
    config:
      materialized: by_period
      meta: {dated_by: maturity_date}
  - name: int_candidate_legs
    description: One row per such candidate and payment that it needs.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_learning_days
    description: One row per period and business day that it learns from.
    config:
      meta: {dated_by: period}
  - name: int_equal_payments
    description: One row per period, pair of banks and amount of a candidate's leg, with its count of payments.
    config:
      materialized: by_period
      tags: [every_payment]
      meta:
        dated_by: period
        reach: [int_reaches, period_of_learning]
        reaching: [stg_payments, int_candidate_legs]
  - name: int_payment_profile
    description: One row per period and pair of banks, half hour, or size and roundness, with its count of payments.
    config:
      materialized: by_period
      tags: [every_payment]
      meta:
        dated_by: period
        reach: [int_reaches, period_of_learning]
        reaching: [stg_payments]
  - name: int_leg_evidence
    description: One row per period, candidate and payment, with how common such a payment is.
    config:
      materialized: by_period
      meta:
        dated_by: period
        reach: [int_reaches, period_of_pricing]
        reaching: [int_candidate_legs, int_dealing_days, int_spans]
  - name: int_candidate_evidence
    description: One row per period and candidate, with the numbers that confidence is fitted on.
    config:
      materialized: by_period
      meta:
        dated_by: period
        reach: [int_reaches, period_of_learning]
        reaching: [int_candidates]
  - name: int_probabilities
    description: One row per candidate, with the probability that it is a loan or the accidents that it stands for.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, period]
        sources: [intermediate.int_candidate_evidence.*, intermediate.int_leg_evidence.*]
    columns:
      - name: turn
        description: The candidate.
        config:
          meta: {sources: [intermediate.int_candidate_evidence.turn]}
      - name: period
        description: The period of its maturity.
        config:
          meta: {sources: [intermediate.int_candidate_evidence.period]}
      - name: maturity_date
        description: Its maturity.
        config:
          meta: {sources: [intermediate.int_candidate_evidence.maturity_date]}
      - name: kind
        description: Its kind.
        config:
          meta: {sources: [intermediate.int_candidate_evidence.kind]}
      - name: probability
        description: The probability that a real candidate is a loan.
        config:
          meta: {sources: [intermediate.int_candidate_evidence.*, intermediate.int_leg_evidence.*]}
      - name: accidents
        description: The false matches that a placebo candidate stands for.
        config:
          meta: {sources: [intermediate.int_candidate_evidence.*, intermediate.int_leg_evidence.*]}
