models:
  - name: intraday_rates
    description: >-
      One row per source, month and hourly band with overnight lending. The observations of the
      model intraday. They enter it in order of month, then band, which matters for Durbin-Watson.
    data_tests:
      - unique_key: {arguments: {columns: [source, month, hour]}}
    columns:
      - &source
        name: source
        description: >-
          loans, timed by their first payment, or trades, timed by the deal. Trades count if they
          start on their trade date and mature on the next business day.
      - &month
        name: month
        description: The first day of the month.
      - &hour
        name: hour
        description: The hour at which the band starts, in market time.
      - name: deviation_bp
        description: The band's plain mean rate less its day's, averaged over the month's days.
      - name: days
        description: The days with lending in the band.
      - name: compared_days
        description: Those with lending in another band too. On the rest, the band is its day's mean.
      - &deals
        name: deals
        description: The loans or trades behind the row.
  - name: intraday_term_structure
    description: One row per source and hourly band with overnight lending, over the whole sample.
    data_tests:
      - unique_key: {arguments: {columns: [source, hour]}}
    columns:
      - *source
      - *hour
      - name: deviation_bp
        description: The band's rate less its day's, averaged over the months.
      - name: step_bp
        description: The change from the band before.
      - name: hourly_price_bp
        description: The fall in the rate since the first band, per hour.
      - name: months
        description: The months with lending in the band.
      - *deals
  - name: intraday_price_by_month
    description: One row per source and month, with the price of money for an hour.
    data_tests:
      - unique_key: {arguments: {columns: [source, month]}}
    columns:
      - *source
      - *month
      - name: hourly_price_bp
        description: The fall in the rate from the first band to the last, per hour. Empty if no day has lending in two bands.
      - name: first_hour
        description: The start of the month's first band with lending.
      - name: last_hour
        description: The start of its last.
      - *deals
      - name: direct_price_bp
        description: The direct fit on this month's deals alone. Empty if no day has deals at two times.
