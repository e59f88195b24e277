models:
  - name: false_match_rates
    description: One row per kind of loan that was found, with the estimated share of its matches that are false.
    data_tests:
      - unique_key: {arguments: {columns: [kind]}}
    columns:
      - name: kind
        description: The kind of loan.
      - name: loans
        description: How many were found.
      - name: share_false
        description: The estimated share that is false, which is one minus the mean confidence. Empty for zero_rate.
      - name: confident_loans
        description: How many have a confidence of at least 0.5.
      - name: share_false_confident
        description: The estimated share of those that is false.
      - name: placebo_runs
        description: How many times over the payments were tried with moved amounts. Under 1 if only some days were.
      - name: placebo_matches
        description: The matches of one placebo run, on payments that are in no loan.
      - name: share_placebo
        description: >-
          Those matches as a share of the loans. It is noisier than share_false, and leaves out true repayments
          matched to a wrong start. Of the searches with learnt habits, it counts only the likely matches.
  - name: loan_passes
    description: One row per pass of the matching, and whether it ran.
    data_tests:
      - unique_key: {arguments: {columns: [kind]}}
    columns:
      - name: kind
        description: The kind of loan that it seeks.
      - name: pass_number
        description: >-
          Its number. The order in which candidates claim payments is given at marts.loan_candidates.won.
      - name: status
        description: One of ran, off and skipped.
      - name: note
        description: Why it did not run, or what it lacked.
  - name: loan_coverage
    description: One row per business day and kind of loan sought, and whether all that started on it could be seen.
    data_tests:
      - unique_key: {arguments: {columns: [date, kind]}}
    columns:
      - name: date
        description: The day on which the loans would start.
      - name: kind
        description: The kind of loan.
      - name: complete
        description: True if every day on which one could be repaid has payments.
      - name: last_maturity
        description: The last day on which one could be repaid.
      - name: reason
        description: Why the day is incomplete; empty if it is complete.
  - name: sensitivity
    description: One row per band or lot that the overnight pass was tried with, beside the one in force.
    data_tests:
      - unique_key: {arguments: {columns: [setting, value]}}
    columns:
      - name: setting
        description: What was changed, band or lot.
      - name: value
        description: The percentage points by which both edges of the band moved outwards, or the lot in whole currency units.
      - name: is_current
        description: True for the settings in force.
      - name: loans
        description: How many overnight loans it gives.
      - name: volume
        description: Their principal, in whole currency units.
      - name: days
        description: How many days have a loan.
      - name: relative_loans
        description: Its loans divided by those in force.
      - name: relative_volume
        description: Its volume divided by that in force.
      - name: mean_rate_change_bp
        description: The mean change in the daily volume-weighted rate, on days that have one under both settings.
      - name: mean_absolute_rate_change_bp
        description: The mean size of that change.
      - name: max_rate_change_bp
        description: The size of the largest change on one day.
