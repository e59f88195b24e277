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
      - name: payment_sources
      - name: panel_reports
      - name: panel_quotes
      - name: trades
      - name: banks
      - name: series
      - name: curve_quotes
      - name: fx_quotes
      - name: policy_meetings
  - name: audit
    tables:
      - name: files
      - name: replaced_rows
