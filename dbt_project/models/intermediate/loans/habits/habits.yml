models:
  - name: int_dealing_payments
    description: One row per payment between two banks or groups that can lend to each other.
    config:
      materialized: replaced_view
      meta: {dated_by: value_date}
  - name: int_round_sums
    description: One row per payment that could be a principal under any lot that is learnt.
    config:
      materialized: by_period
      meta: {dated_by: value_date}
  - name: int_near_repayments
    description: One row per size of round sum and payment of about that size back on the next business day.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, night_before]
        reaching: [int_round_sums, int_loan_days]
  - name: int_price_levels
    description: One row per business day, with the level and the range of the overnight rates that the payments show.
    config:
      materialized: by_period
      meta:
        dated_by: date
        reach: [int_reaches, ten_days_and_next]
  - name: int_priced_repayments
    description: One row per near-repayment at a rate that the market paid.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, night_before]
        reaching: [int_price_levels]
  - name: int_set_conventions
    description: One row per period, with the conventions of the settings.
    config:
      meta: {dated_by: period}
  - name: int_conventions
    description: One row per period, with the lot, ticks, day bases and rounding that its payments show.
    config:
      materialized: by_period
      meta:
        dated_by: period
        reach: [int_reaches, period_of_learning]
        reaching: [int_priced_repayments]
        sources: [intermediate.int_set_conventions.*, intermediate.int_priced_repayments.*]
  - name: int_dealing_days
    description: One row per business day, with the conventions and the range of rates that its loans are sought with.
    config:
      meta: {dated_by: date, counted_in: payments}
