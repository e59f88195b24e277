models:
  - name: int_reported_days
    description: One row per bank, side and day on which the reports should hold all of that bank's deals.
