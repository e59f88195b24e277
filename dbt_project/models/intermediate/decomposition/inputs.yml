models:
  - name: int_term_rates
    description: One row per term rate, tenor and day, in percent on ACT/360.
  - name: int_decomposition_inputs
    description: One row per day and tenor, with each input to the decomposition in a column of its own.
