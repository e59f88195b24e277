models:
  - name: int_band_edges
    description: One row per business day with payments and edge of the band, with its series.
  - name: int_bands
    description: One row per business day with payments, with its band and its next business day.
  - name: int_sieve
    description: One row, with the steps that any amount holding simple interest is a multiple of, and the least leg.
  - name: int_possible_legs
    description: One row per payment whose amount could be a principal, with or without simple interest.
  - name: int_round_lots
    description: One row per payment of whole lots that is large enough to open a loan.
  - name: int_overnight_pairs
    description: One row per pair of payments that differ by a day's interest at a rate in the band.
  - name: int_overnight_candidates
    description: One row per such pair between independent banks, in the order of preference.
  - name: int_overnight_claims
    description: One row per candidate and payment that it needs.
  - name: int_overnight_losers
    description: One row per candidate that found one of its payments taken by an earlier one.
    columns:
      - name: turn
        description: The candidate that lost.
        config:
          meta:
            sources:
              - intermediate.int_overnight_claims.turn
              - intermediate.int_overnight_claims.value_date
              - intermediate.int_overnight_claims.payment_id
      - name: lost_to
        description: The candidate that had taken its payment.
        config:
          meta:
            sources:
              - intermediate.int_overnight_claims.turn
              - intermediate.int_overnight_claims.value_date
              - intermediate.int_overnight_claims.payment_id
  - name: int_overnight_loans
    description: One row per candidate that got both of its payments.
