models:
  - name: int_study_deals
    description: One row per deal, tenor and minimum size of the window study.
    config: &by_trade_date
      materialized: by_period
      meta: {dated_by: trade_date}
  - name: int_study_totals
    description: One row per source, tenor, minimum size and day of dealing with deals, with its sums.
    config: *by_trade_date
  - name: int_turn_days
    description: One row per source, tenor, day of dealing and turn spanned, with its deals and their mean rate.
    config: *by_trade_date
  - name: int_study_days
    description: One row per source, tenor, minimum size and business day, with its sums.
    config:
      meta: {dated_by: date}
  - name: int_study_reaches
    description: One row per day of the window study, with the days that its longest lag spans.
    config: {materialized: replaced_view}
