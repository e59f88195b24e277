models:
  - name: int_quote_days
    description: One row per quoted rate, source and day, with sums over the day's deals.
  - name: int_quote_windows
    description: One row per quoted rate, source and day, tested against its window.
