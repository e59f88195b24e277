models:
  - name: bank_days
    description: One row per panel bank and business day, with its overnight lending as inferred and as reported.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [date, bank]}}
    columns:
      - name: date
        description: The day of the lending.
      - name: bank
        description: The lender.
      - name: inferred_volume
        description: >-
          The principal of its inferred overnight loans, less those for customers if [reliability] says so.
          Empty, not zero, where the day's loans cannot be seen.
      - name: inferred_rate
        description: Their volume-weighted mean rate, in percent.
      - name: reported_volume
        description: The volume that it reported. Empty, not zero, on a day with no report from any bank.
      - name: reported_rate
        description: The rate that it reported, in percent. Estimates are left out.
      - name: inferred_loans
        description: The number of its inferred overnight loans.
      - name: customer_volume
        description: The principal of its inferred overnight loans for customers, whether or not they are counted.
      - name: market_volume
        description: The inferred volume of all lenders that day, on the panel or not.
