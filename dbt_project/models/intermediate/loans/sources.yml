sources:
  - name: settings
    tables:
      - name: loan_kinds
      - name: term_tenors
      - name: placebo_runs
      - name: monitoring
      - name: scenarios
