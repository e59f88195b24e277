models:
  - name: int_term_references
    description: One row per day with payments and reference series of the term pass.
  - name: int_loan_days
    description: One row per business day, with hashes of all that the loans ending on it depend on.
  - name: int_spans
    description: One row per kind of loan and pair of days that it could run between, with its band.
  - name: int_roll_paths
    description: One row per pair of days and path of rates that a loan could be rolled along.
  - name: int_scan_days
    description: One row per day and real or placebo run, with the amounts that the later passes need.
  - name: int_further_legs
    description: One row per real or placebo payment that a later pass needs beyond the possible legs.
  - name: int_trial_legs
    description: One row per real or placebo payment that could be part of a loan of any kind.
  - name: int_term_pairs
    description: One row per pair of payments that differ by simple interest for the days between.
  - name: int_compounded_pairs
    description: One row per pair of payments that differ by interest compounded each business day.
  - name: int_night_interest
    description: One row per principal and payment that is one night's interest on it.
  - name: int_ranked_lots
    description: One row per round lot, with its place among the equal ones of its day.
  - name: int_interest_chains
    description: One row per unbroken run of daily interest, and payment that ended it.
  - name: int_split_pairs
    description: One row per round lot that came back the next day, and payment of its interest.
  - name: int_daily_interest_trips
    description: One row per round lot whose interest was paid each day until it came back.
  - name: int_daily_interest_pairs
    description: One row per such lot that is not better read as one split after another.
  - name: int_candidates
    description: One row per real or placebo candidate of any kind that bears interest, in the order of preference.
  - name: int_claims
    description: One row per such candidate and payment that it needs.
  - name: int_losers
    description: One row per real candidate that found one of its payments taken by an earlier one.
    columns:
      - name: turn
        description: The candidate that lost.
        config:
          meta:
            sources:
              - intermediate.int_claims.turn
              - intermediate.int_claims.value_date
              - intermediate.int_claims.payment_id
              - intermediate.int_terms.precedence
              - intermediate.int_terms.waits
              - intermediate.int_terms.payments
      - name: lost_to
        description: The candidate that had taken its payment.
        config:
          meta:
            sources:
              - intermediate.int_claims.turn
              - intermediate.int_claims.value_date
              - intermediate.int_claims.payment_id
              - intermediate.int_terms.precedence
              - intermediate.int_terms.waits
              - intermediate.int_terms.payments
  - name: int_idle_lots
    description: One row per round lot that is left for the zero-rate pass.
  - name: int_zero_rate_pairs
    description: One row per round lot that came back unchanged on the next business day.
    columns:
      - name: start_date
        description: The day on which the lot went out.
        config:
          meta:
            sources:
              - intermediate.int_idle_lots.value_date
      - name: start_payment_id
        description: That payment.
        config:
          meta:
            sources:
              - intermediate.int_idle_lots.payment_id
      - name: maturity_date
        description: The day on which it came back.
        config:
          meta:
            sources:
              - intermediate.int_idle_lots.value_date
      - name: repayment_id
        description: The payment back.
        config:
          meta:
            sources:
              - intermediate.int_idle_lots.payment_id
  - name: int_loans
    description: One row per loan of any kind, with its payments and its confidence.
