sources:
  - name: settings
    tables:
      - name: intraday_hours
      - name: intraday_instruments

models:
  - name: int_intraday_bands
    description: One row per source, day and hour with overnight lending, with its deals and the sum of their rates.
    config:
      materialized: by_period
      meta: {dated_by: date}
  - name: int_intraday_deals
    description: One row per overnight loan or trade, with the times of the deal and of its repayment.
    config:
      materialized: replaced_view
      meta: {dated_by: date}
  - name: int_intraday_days
    description: The sums for the direct fit, by source, day and whether the time of repayment is known.
    config:
      materialized: by_period
      meta: {dated_by: date}
