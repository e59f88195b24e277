models:
  - name: window_days
    description: One row per cell of the window study and business day.
    config:
      materialized: by_period
      meta: {dated_by: date, reach: [int_study_reaches, longest_lag]}
    data_tests:
      - unique_key: {arguments: {columns: [source, tenor, lag_days, min_principal, decay, date]}}
    columns:
      - &source
        name: source
        description: Where the deals come from, loans (inferred) or trades (reported).
      - &tenor
        name: tenor
        description: The term, such as ON or 3M.
      - &lag_days
        name: lag_days
        description: How many business days the window reaches back.
      - &min_principal
        name: min_principal
        description: The smallest deal in the sample.
      - &decay
        name: decay
        description: What a deal's weight is multiplied by for each day of its age.
      - &date
        name: date
        description: The day of the fixing.
      - &deals
        name: deals
        description: How many deals there are.
      - &volume
        name: volume
        description: The principal of the deals, in whole currency units.
      - name: rate
        description: The weighted mean rate of the window. Empty if it has no deals.
      - &noise
        name: noise
        description: V, the root of the sum of the deals' squared weights.
      - name: mean_age_days
        description: The weighted mean age of the deals, in business days.
      - name: share_same_day
        description: The weight of the day's own deals.
      - &complete
        name: complete
        description: False while deals that belong to the window may not have been seen.
  - name: window_noise
    description: >-
      One row per cell of the window study, with its median sampling noise over complete days.
    data_tests:
      - unique_key: {arguments: {columns: [source, tenor, lag_days, min_principal, decay]}}
    columns:
      - *source
      - *tenor
      - *lag_days
      - *min_principal
      - *decay
      - name: median_noise
        description: The median of V(t). Empty windows have none, and do not count.
      - name: relative_noise
        description: >-
          As a multiple of the reference cell (3M at lag 10) with the same source, minimum size
          and decay.
      - name: days
        description: The complete days.
      - name: share_empty
        description: The share of them on which the window has no deal.
  - name: window_variants
    description: >-
      One row per source, tenor, minimum size, maturity window and side, with the sampling noise of
      the reference lag without decay.
    data_tests:
      - unique_key: {arguments: {columns: [source, tenor, min_principal, maturity_days, two_sided]}}
    columns:
      - *source
      - *tenor
      - *min_principal
      - name: maturity_days
        description: How many business days off its tenor a deal may mature.
      - name: two_sided
        description: Whether the window reaches as far forward as back.
      - *lag_days
      - name: days
        description: The complete days.
      - name: mean_deals
        description: The mean number of deals in their windows.
      - name: share_empty
        description: The share of them on which the window has no deal.
      - name: median_noise
        description: The median of V(t). Empty windows have none, and do not count.
      - name: relative_noise
        description: As a multiple of the one-sided window with the study's usual maturity_days.
  - name: window_statistics
    description: One row per cell of the window study and measure, with its distribution.
    data_tests:
      - unique_key: {arguments: {columns: [source, tenor, lag_days, min_principal, decay, measure]}}
    columns:
      - *source
      - *tenor
      - *lag_days
      - *min_principal
      - *decay
      - name: measure
        description: >-
          noise (V of a day's window), deals (their number in it) or principal (of a single deal).
      - name: observations
        description: Complete days, or deals for principal.
      - name: mean
        description: The plain mean.
      - name: std_dev
        description: The sample standard deviation.
      - name: p10
        description: The 10th percentile, interpolated.
      - name: p25
        description: The 25th percentile, interpolated.
      - name: p50
        description: The median.
      - name: p75
        description: The 75th percentile, interpolated.
      - name: p90
        description: The 90th percentile, interpolated.
  - name: window_staleness
    description: >-
      One row per cell of the window study, with the window's error against the day's market
      level, split into noise and staleness.
    data_tests:
      - unique_key: {arguments: {columns: [source, tenor, lag_days, min_principal, decay]}}
    columns:
      - *source
      - *tenor
      - *lag_days
      - *min_principal
      - *decay
      - name: days
        description: The complete days with deals of their own, on which staleness is measured.
      - name: mean_age_days
        description: The weighted mean age of the deals, in business days.
      - name: noise_bp
        description: >-
          The root mean square error from sampling. Empty if no day has two deals. It is the root
          mean of D²V², with D² estimated from deals struck on the same day. Lasting differences
          between borrowers count as noise.
      - name: staleness_bp
        description: >-
          The root mean square error from the market having moved. Its square is the mean of (window
          rate − day's rate)² − D² (V² + (1 − 2w) v²), where v is the day's own V and w its share of
          the weight. Nothing is assumed about how the market moves. With few days it is rough, and
          a negative estimate is shown as zero.
      - name: total_error_bp
        description: The root of the sum of their squares.
      - name: is_best_lag
        description: Whether this lag has the least total error.
  - name: window_calendar_effects
    description: >-
      One row per source, tenor, minimum size and part of the month, for the deals struck in
      it. What a term over a month end costs is in turn_premia.
    data_tests:
      - unique_key: {arguments: {columns: [source, tenor, min_principal, period]}}
    columns:
      - *source
      - *tenor
      - *min_principal
      - name: period
        description: >-
          The last month_end_days business days of a quarter (quarter_end) or of another month
          (month_end), or other.
      - name: days
        description: The days in the period whose deals can all be seen.
      - name: mean_deals
        description: Deals struck per day.
      - name: mean_volume
        description: Their volume per day.
      - name: median_noise
        description: The median V(t) at the reference lag and the least decay.
      - name: mean_days_off_tenor
        description: >-
          Business days by which deals mature after their tenor is due; negative if before.
      - name: rate_effect_bp
        description: >-
          A day's mean rate less that of the ordinary days within ten business days of it, on
          average.
      - name: std_error_bp
        description: Its standard error, with days taken as independent.
