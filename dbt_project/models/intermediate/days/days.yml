models:
  - name: int_policy_rates
    description: One row per business day from the first policy rate on, with the rate in force.
  - name: int_day_signatures
    description: One row per day with payments, with a hash of its files, band and rules.
  - name: int_changed_days
    description: One row per day that the costly models must compute again.
