models:
  - name: int_periods
    description: One row per period that confidence is fitted on, with a hash of all that the fit depends on.
  - name: int_leg_amounts
    description: One row per period and amount that a candidate's leg has.
  - name: int_equal_payments
    description: One row per period, pair of banks and such amount, with its count of payments.
  - name: int_payment_profile
    description: One row per period and pair of banks, half hour, or size and roundness, with its count of payments.
  - name: int_leg_evidence
    description: One row per candidate and payment, with how common such a payment is.
  - name: int_candidate_evidence
    description: One row per candidate, with the numbers that its confidence is fitted on.
  - name: int_beliefs
    description: One row per candidate, with the probability that it is a loan or the accidents that it stands for.
    columns:
      - name: turn
        description: The candidate.
        config:
          meta:
            sources:
              - intermediate.int_candidate_evidence.turn
      - name: belief
        description: The probability that a real candidate is a loan.
        config:
          meta:
            sources:
              - intermediate.int_candidate_evidence.*
              - intermediate.int_leg_evidence.*
      - name: accidents
        description: The false matches that a placebo candidate stands for.
        config:
          meta:
            sources:
              - intermediate.int_candidate_evidence.*
              - intermediate.int_leg_evidence.*
  - name: int_terms
    description: One row per real candidate, with the number of loans expected to have its terms.
