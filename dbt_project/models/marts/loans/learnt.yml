models:
  - name: loan_nights
    description: >
      One row per loan and business day at whose close it is outstanding. Leave out the kind term for overnight money.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [date, loan_id]}}
    columns:
      - name: date
        description: The business day on which the night begins.
      - name: loan_id
        description: The loan; see marts.loans.
      - name: kind
        description: Its kind.
      - name: lender
        description: The bank that lent.
      - name: borrower
        description: The bank that borrowed.
      - name: principal
        description: The balance over that night, without interest.
      - name: rate
        description: The rate of that night, in percent per year.
      - name: confidence
        description: The loan's confidence.
      - name: days
        description: Calendar days until the next business day.
      - name: is_new
        description: >
          Whether the rate was agreed that day: on a loan's first night, and on every night of a netted one.
  - name: loan_evidence
    description: >
      One row per loan and feature that bears on its confidence. Their sum s gives the confidence, as 1 / (1 + exp(-s)).
    config:
      materialized: by_period
      meta: {dated_by: start_date}
    data_tests:
      - unique_key: {arguments: {columns: [loan_id, feature]}}
    columns:
      - name: loan_id
        description: The loan; see marts.loans.
      - name: feature
        description: >
          banks_and_size, pattern, length, price, exactness, other_payments, time_of_day, time_between, customers, other_deals, off_tick_deals, placebo, rivals or equal_payments.
      - name: log_odds
        description: What it adds to the natural logarithm of the odds. A feature that adds nothing has no row.
      - name: feature_order
        description: Its place in the list.
      - name: start_date
        description: The loan's first day.
  - name: market_habits
    description: >-
      One row per period, habit and value, for the market and for each bank that has it far more often. A bank's own
      habits also count in the confidence of its loans.
    config:
      materialized: by_period
      meta:
        dated_by: period_start
        reach: [int_reaches, period]
    data_tests:
      - unique_key: {arguments: {columns: [period_start, bank, habit, value]}}
    columns:
      - name: period_start
        description: The first day of the period in which the loans began.
      - name: bank
        description: Empty for the whole market.
      - name: habit
        description: tick, lot, day_basis, rounding, pattern, bp_over_policy or bp_over_market.
      - name: value
        description: >
          The tick or lot that a loan is a multiple of, the basis, cent or unit, the kind and pattern, or the spread to the nearest 25 or 50 bp. As text.
      - name: share_loans
        description: Of the likely loans that show this habit at all, those with this value.
      - name: loans
        description: Their number.
      - name: side
        description: For a bank, whether it has the habit as lender or as borrower.
  - name: rule_coverage
    description: >
      One row per month, with the share of overnight volume that the published rule finds. Empty if no habits are learnt.
    data_tests:
      - unique_key: {arguments: {columns: [month]}}
    columns:
      - name: month
        description: Its first day.
      - name: volume
        description: The nightly balances of all likely loans but term loans, summed over the month's business days.
      - name: share_volume_found
        description: The share in loans of the kind overnight.
      - name: share_lost_to_band
        description: >
          In plain loans of one night at a rate outside the band, or with no band. A loan counts under its first reason.
      - name: share_lost_to_lot
        description: Whose principal is no whole lot, or is under the minimum.
      - name: share_lost_to_tick
        description: Whose rate is off the tick.
      - name: share_lost_to_day_basis
        description: On a day basis that the settings do not name.
      - name: share_lost_to_rounding
        description: Whose interest is rounded to whole units.
      - name: share_lost_to_pattern
        description: In loans that are not one payment each way for one night, or that another account repaid.
      - name: share_lost_to_rival
        description: In plain loans that are missed for none of these reasons.
      - name: unexplained_repayments
        description: >
          Payments in no likely loan that repay a round sum of the day before at about the market's rate, less as many as chance gives.
      - name: better_settings
        description: The keys of roundlot.toml with which the rule would find more, if there are any.
      - name: share_with_better_settings
        description: The share that would meet the rule then. Looser settings also admit more false matches.
  - name: confidence_fits
    description: >
      One row per period with candidates, and whether its fit of confidence converged.
    data_tests:
      - unique_key: {arguments: {columns: [period_start]}}
    columns:
      - name: period_start
        description: >-
          The period's first day. Periods are calendar quarters, but after a month of over 120,000 payments a day,
          the next month begins one too. The first period runs on until it holds a million payments, for four
          quarters at most.
      - name: period_end
        description: Its last day, so far.
      - name: learns_from
        description: >-
          The first day that it learns from. It reaches back until it has 250 days or a million payments, so that a
          new quarter starts with a full fit.
      - name: candidates
        description: The real and placebo candidates that were repaid in it.
      - name: rounds
        description: How many rounds the fit took.
      - name: last_change
        description: How far the last round moved the probabilities, as a share of their sum.
      - name: converged
        description: >-
          Whether that is 0.001 or less. A fit that is still moving after 40 rounds stops, with a warning.
  - name: search_limits
    description: >-
      One row per day, search with learnt habits, cap on combinations, and pair of banks that reached it. A loan
      between them may be missed there. The cap on a facility's paths of balances is listed only where it dropped a
      path that could have been believed.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [date, search, limit_name, party, other_party]}}
    columns:
      - name: date
        description: The day on which the loans sought would end.
      - name: search
        description: one_night, rolled or term.
      - name: limit_name
        description: The cap, in words.
      - name: party
        description: One of the two banks, or its group.
      - name: other_party
        description: The other. The cap may have been reached in either direction.
