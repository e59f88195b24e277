sources:
  - name: settings
    tables:
      - name: market
      - name: day_bases
      - name: business_days
      - name: overnight
      - name: band_edges
  - name: raw
    tables:
      - name: payments
        config:
          meta: {dated_by: value_date, signed_in: raw.payment_sources}
      - name: payment_sources
      - name: panel_reports
        config:
          meta: {dated_by: date}
      - name: panel_quotes
        config:
          meta: {dated_by: date}
      - name: trades
        config:
          meta: {dated_by: trade_date}
      - name: trade_files
      - name: banks
      - name: series
        config:
          meta: {dated_by: date}
      - name: curve_quotes
        config:
          meta: {dated_by: date}
      - name: fx_quotes
        config:
          meta: {dated_by: date}
      - name: policy_meetings
      - name: fixing_overrides
        config:
          meta: {dated_by: date}
  - name: audit
    tables:
      - name: files
      - name: replaced_rows
      - name: merged_payments
      - name: payment_messages
