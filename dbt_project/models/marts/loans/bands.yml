models:
  - name: loan_bands
    description: >-
      One row per business day with payments, with the rates that a loan starting on it could have.
    data_tests:
      - unique_key: {arguments: {columns: [date]}}
    columns:
      - name: date
        description: The day on which a loan would start.
      - name: next_date
        description: The next business day, when an overnight loan falls due.
      - name: policy_rate
        description: Percent per year.
      - name: floor_rate
        description: The lowest rate of any loan but a term loan, in percent per year.
      - name: ceiling_rate
        description: The highest such rate.
      - name: floor_series
        description: The series that the floor is drawn from, before its spread.
      - name: floor_date
        description: The day for which that series was looked up.
      - name: ceiling_series
        description: The series that the ceiling is drawn from, before its spread.
      - name: ceiling_date
        description: The day for which that series was looked up.
      - name: term_references
        description: >-
          The series, days and rate of each point that the reference of a term loan is drawn through. The reference
          is linear in days from the policy rate (one day) through these points, and flat beyond the last. A tenor's
          days are calendar days from the start date, unadjusted. Empty if the fixed rule could seek no term loans.
