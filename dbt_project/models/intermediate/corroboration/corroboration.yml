models:
  - name: int_corroborated_tenors
    description: One row per quoted benchmark and tenor, with the rules for the deals that it meets.
  - name: int_corroborated_quotes
    description: One row per fixing or bank's quote, and day.
    config:
      materialized: replaced_view
      meta: {dated_by: date}
  - name: int_deal_gaps
    description: One row per quoted rate, source and day of dealing, with sums over the day's deals.
    config:
      materialized: by_period
      meta: {dated_by: trade_date}
  - name: int_corroboration_reaches
    description: One row per day with deals in its two-sided window, with the days on which they were struck.
    config: {materialized: replaced_view}
  - name: int_quote_windows
    description: One row per quoted rate, source and day, with sums over the deals in its window.
    config:
      materialized: by_period
      meta: {dated_by: date, reach: [int_corroboration_reaches, two_sided], reaching: [int_deal_gaps]}
  - name: int_corroborated_days
    description: One row per quoted benchmark, tenor, source and day, with whether its window is complete.
  - name: int_quote_tests
    description: One row per quoted rate, source and day, tested against its window.
    config: {materialized: replaced_view}
