models:
  - name: int_monitored_loans
    description: One row per loan that counts towards exposures and the other monitors.
  - name: int_monitored_days
    description: One row per business day, and whether all loans outstanding on it could be seen.
  - name: int_scenario_pairs
    description: One row per other band or lot, and pair of payments that it would match overnight.
  - name: int_scenario_candidates
    description: One row per such pair between independent banks, in the order of preference.
  - name: int_scenario_losers
    description: One row per such candidate that found one of its payments taken.
    columns:
      - name: turn
        description: The candidate that lost.
        config:
          meta:
            sources:
              - intermediate.int_scenario_candidates.turn
              - intermediate.int_scenario_candidates.scenario
              - intermediate.int_scenario_candidates.start_date
              - intermediate.int_scenario_candidates.start_payment_id
              - intermediate.int_scenario_candidates.maturity_date
              - intermediate.int_scenario_candidates.repayment_id
      - name: lost_to
        description: The candidate that had taken its payment.
        config:
          meta:
            sources:
              - intermediate.int_scenario_candidates.turn
              - intermediate.int_scenario_candidates.scenario
              - intermediate.int_scenario_candidates.start_date
              - intermediate.int_scenario_candidates.start_payment_id
              - intermediate.int_scenario_candidates.maturity_date
              - intermediate.int_scenario_candidates.repayment_id
