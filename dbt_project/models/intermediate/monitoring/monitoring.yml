models:
  - name: int_monitored_loans
    description: One row per loan that counts towards exposures and the other monitors.
    config:
      materialized: replaced_view
      meta: {dated_by: start_date}
  - name: int_monitored_days
    description: One row per business day, and whether all loans outstanding on it could be seen.
    config:
      meta: {dated_by: date}
  - name: int_monitoring_reaches
    description: One row per business day, with the first day that its borrowers are compared with.
  - name: int_monitored_nights
    description: One row per night of each loan that counts towards exposures and the other monitors.
    config:
      materialized: replaced_view
      meta: {dated_by: date}
