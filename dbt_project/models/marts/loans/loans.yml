models:
  - name: loans
    description: One row per loan inferred from payments.
    config:
      materialized: by_period
      meta: {dated_by: start_date}
    data_tests:
      - unique_key: {arguments: {columns: [loan_id]}}
    columns:
      - name: loan_id
        description: Made from its payments, so it is the same in every run.
      - name: kind
        description: >-
          One of overnight (the published rule), split, rollover, term, zero_rate, one_night, netted and facility.
          At rates so low that compounding earns less than a cent, a short term loan is filed as a rollover. Equal
          paid_daily rollovers, back to back, are read as one, unless the principal comes back and goes out again on
          every day: then each day is normally a split.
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
        description: In whole currency units. Where the balance moves, that of the first night.
      - name: interest
        description: What was paid beyond the principal; negative at a negative rate.
      - name: rate
        description: Percent per year; that of the first night if it changes, and the mean for a bundle.
      - name: start_payment_id
        description: The payment of the principal, on start_date.
      - name: repayment_id
        description: The payment back, on maturity_date.
      - name: alternatives
        description: How many candidates of its pass, with other terms, shared a payment with it.
      - name: confidence
        description: The estimated probability that the match is no accident. Empty for zero_rate.
      - name: started_at
        description: When the principal settled, in market time.
      - name: repaid_at
        description: When the repayment settled, in market time.
      - name: day_basis
        description: The days in the year that its interest was counted on.
      - name: pattern
        description: How it was paid. One of simple, interest_apart, compounded, paid_daily, learnt, learnt_daily, other_account, tranches, parts, bundled and netted.
      - name: follows_policy
        description: True for a rollover whose rate moved with the policy rate.
      - name: reference_rate
        description: The policy rate on its first day; for a term loan, the reference for its term; under learnt habits, the market's level.
      - name: for_customer
        description: >-
          Whether its start or repayment names an originator or beneficiary other than the banks themselves. Akram
          and Christophersen (2013) name lending for customers as a source of error.
  - name: loan_candidates
    description: One row per set of payments that met the rules of a pass, whether or not it became a loan.
    config:
      materialized: by_period
      meta: {dated_by: maturity_date}
    data_tests:
      - unique_key: {arguments: {columns: [candidate_id]}}
    columns:
      - name: candidate_id
        description: Its loan_id, if it won.
      - name: kind
        description: One of overnight (the published rule), split, rollover, term, zero_rate, one_night, netted and facility.
      - name: lender
        description: The bank that sent the principal.
      - name: borrower
        description: The bank that received it.
      - name: start_date
        description: The day on which the principal was paid.
      - name: maturity_date
        description: The day on which it was repaid.
      - name: principal
        description: In whole currency units. Where the balance moves, that of the first night.
      - name: interest
        description: What was paid beyond the principal; negative at a negative rate.
      - name: rate
        description: Percent per year; that of the first night if it changes, and the mean for a bundle.
      - name: start_payment_id
        description: The payment of the principal, on start_date.
      - name: repayment_id
        description: The payment back, on maturity_date.
      - name: won
        description: >-
          Whether it became a loan. Overnight candidates claim their payments first, in this order: earlier
          repayment date, rate nearer the policy rate, lower rate, earlier start, earlier repayment. The order of
          the others is our own. The likely rollovers, splits and term loans of the fixed rules come next, then the
          likely candidates of learnt habits (the most probable first), then the doubtful rollovers, splits and term
          loans, and zero_rate last. Within a kind, the candidate with more payments goes first, and then the
          overnight order applies. Of the term candidates for one repayment, the nearest to the reference rate wins.
          Of equal payments for one loan, the likeliest by its time of day is taken.
      - name: lost_to
        description: >-
          The loan that had taken one of its payments. A payment stays with an overnight loan of any period, and
          with a likely loan of an earlier period. But a likely candidate takes it from a doubtful loan of an
          earlier period. That loan is then dropped, and the candidates that had lost to it stay out.
      - name: probability
        description: The estimated probability that exactly these payments are one loan. Candidates with the same terms share their loan's confidence.
      - name: interest_payments
        description: The value_date and payment_id of each payment beyond the start and the repayment.
      - name: pattern
        description: How its payments run, as in marts.loans.
  - name: loan_payments
    description: One row per payment that a loan uses.
    config:
      materialized: by_period
      meta:
        dated_by: value_date
        reach: [int_reaches, longest_loan_back]
    data_tests:
      - unique_key: {arguments: {columns: [value_date, payment_id]}}
    columns:
      - name: loan_id
        description: The loan.
      - name: role
        description: One of start, repayment, interest, drawing (more principal out), part (some of it back) and renewal (a netted day).
      - name: value_date
        description: The settlement day.
      - name: payment_id
        description: Its id on that day.
      - name: settled_at
        description: When it settled, in market time.
      - name: sender
        description: The bank that paid.
      - name: receiver
        description: The bank that was paid.
      - name: amount
        description: In whole currency units.
