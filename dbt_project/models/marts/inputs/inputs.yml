models:
  - name: payments
    description: One row per current payment. A view of the Parquet files in the store.
    config:
      materialized: replaced_view
      meta: {dated_by: value_date}
    columns:
      - name: value_date
        description: The settlement day.
      - name: payment_id
        description: Unique within its day. Made from the row where the file has no ids.
      - name: settled_at
        description: When it settled, in market time.
      - name: sender
        description: The bank that paid.
      - name: receiver
        description: The bank that was paid.
      - name: amount
        description: In whole currency units.
      - name: currency
        description: Empty means the market's currency.
      - name: originator
        description: On whose behalf the sender paid.
      - name: beneficiary
        description: On whose behalf the receiver was paid.
      - name: file_id
        description: The file that the row came from; see audit.files.
      - name: source_row
        description: Its row in that file.
      - name: source_part
        description: Its sheet or zip member, where the file has several.
  - name: series
    description: One row per series and day.
    data_tests:
      - unique_key: {arguments: {columns: [series, date]}}
    columns:
      - name: series
        description: The name of the series.
      - name: date
        description: The day that the value is for.
      - name: value
        description: Percent per year for a rate; else in the series' own unit.
      - name: file_id
        description: The file that the row came from; see audit.files.
      - name: source_row
        description: Its row in that file.
  - name: banks
    description: One row per bank in the banks dataset.
    data_tests:
      - unique_key: {arguments: {columns: [bank]}}
    columns:
      - name: bank
        description: The bank's id, in capitals.
      - name: name
        description: Its name.
      - name: panel
        description: Whether it is or was a panel bank.
      - name: panel_from
        description: Its first day on the panel; empty if always.
      - name: panel_to
        description: Its last day on the panel; empty if still on it.
      - name: domestic
        description: False for a foreign bank's branch or subsidiary.
      - name: total_assets
        description: In whole currency units.
      - name: bank_group
        description: Payments between banks of one group are no loans.
      - name: central_bank
        description: Whether it is the central bank, whose payments are no loans.
      - name: file_id
        description: The file that the row came from; see audit.files.
      - name: source_row
        description: Its row in that file.
      - name: group_from
        description: Its first day in the group. Loans that started earlier stand.
      - name: lei
        description: Its legal entity identifier, in capitals.
      - name: successor
        description: The id that takes the place of this one.
      - name: successor_from
        description: The first day under that id. A loan that started earlier may be repaid under it.
      - name: first_id
        description: The bank's earliest id. Group by it to follow a bank through its changes of id.
  - name: payment_days
    description: One row per day and currency with payments.
    data_tests:
      - unique_key: {arguments: {columns: [date, currency]}}
    columns:
      - name: date
        description: The settlement day.
      - name: currency
        description: The market's currency where the payments name none.
      - name: payments
        description: How many settled.
      - name: total
        description: Their sum, in whole currency units.
      - name: largest
        description: The largest of them.
  - name: observed_days
    description: One row per business day from the first payment to the last, and whether its loans can be seen.
    data_tests:
      - unique_key: {arguments: {columns: [date]}}
    columns:
      - name: date
        description: The business day.
      - name: next_date
        description: The business day after it.
      - name: payments
        description: How many settled in the market's currency. Zero means that the day is missing from the feed.
      - name: inferred
        description: True if this day and the next both have payments. Other days have no inferred figures.
