models:
  - name: loans
    description: One row per loan inferred from payments.
    columns:
      - name: loan_id
        description: Made from its payments, so it is the same in every run.
      - name: kind
        description: The pattern that its payments follow.
      - name: lender
        description: The bank that sent the principal.
      - name: borrower
        description: The bank that received it.
      - name: start_date
        description: The day on which the principal was paid.
      - name: maturity_date
        description: The day on which it was repaid.
      - name: days
        description: Calendar days from start to maturity.
      - name: principal
        description: In whole currency units.
      - name: interest
        description: What was paid beyond the principal; negative at a negative rate.
      - name: rate
        description: Percent per year.
      - name: start_payment_id
        description: The payment of the principal, on start_date.
      - name: repayment_id
        description: The payment back, on maturity_date.
      - name: alternatives
        description: How many candidates with other terms shared a payment with it.
      - name: confidence
        description: The estimated probability that the match is no accident.
      - name: started_at
        description: When the principal settled, in market time.
      - name: repaid_at
        description: When the repayment settled, in market time.
      - name: day_basis
        description: The days in the year that its interest was counted on.
  - name: loan_candidates
    description: One row per pair of payments that met the rules, whether or not it became a loan.
    columns:
      - name: candidate_id
        description: Its loan_id, if it won.
      - name: kind
        description: The pattern that its payments follow.
      - name: lender
        description: The bank that sent the principal.
      - name: borrower
        description: The bank that received it.
      - name: start_date
        description: The day on which the principal was paid.
      - name: maturity_date
        description: The day on which it was repaid.
      - name: principal
        description: In whole currency units.
      - name: interest
        description: What was paid beyond the principal; negative at a negative rate.
      - name: rate
        description: Percent per year.
      - name: start_payment_id
        description: The payment of the principal, on start_date.
      - name: repayment_id
        description: The payment back, on maturity_date.
      - name: won
        description: Whether it became a loan.
      - name: lost_to
        description: The loan that had taken one of its payments.
