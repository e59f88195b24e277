models:
  - name: stg_payments
    description: One row per payment in the market's currency between two different banks.
    config:
      meta: {dated_by: value_date}
  - name: stg_panel_reports
    description: One row per bank, day and kind of report.
    config:
      meta: {dated_by: date}
  - name: stg_panel_quotes
    description: One row per bank, benchmark, tenor and day.
    config:
      meta: {dated_by: date}
  - name: stg_bank_aliases
    description: One row per LEI or name and bank that it stands for, with the days on which it does.
  - name: stg_trade_versions
    description: One row per reporter and trade, as its amendments, corrections and cancellation leave it.
    config: {materialized: replaced_table}
  - name: stg_trade_reports
    description: One row per reporter and trade, with the report that counts for that trade, or why none does.
    config: {materialized: replaced_table}
  - name: stg_trades
    description: One row per live trade at a fixed rate in the market's currency, however many reported it.
    config:
      # A revision may move a trade to another day, so a view's days would not stand alone.
      materialized: replaced_table
      meta: {dated_by: trade_date}
  - name: stg_banks
    description: One row per id of a bank, with open panel dates filled in.
  - name: stg_successor_payments
    description: One row per day and bank whose successor had payments before its time.
    config:
      materialized: by_period
      tags: [every_payment]
      meta: {dated_by: date, empty_without: raw.banks.successor}
  - name: stg_bank_ids
    description: One row per id that has a successor or is a new id, with the bank's first id.
    config:
      materialized: replaced_table
      meta: {empty_without: raw.banks.successor}
  - name: stg_series
    description: One row per series and day.
    config:
      meta: {dated_by: date}
