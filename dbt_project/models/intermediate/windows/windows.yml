models:
  - name: int_study_deals
    description: One row per deal, tenor and minimum size of the window study.
  - name: int_study_days
    description: One row per source, tenor, minimum size and start day, with its sums.
