models:
  - name: fixing_corroboration
    description: >-
      One row per quoted fixing and source that has deals in the two-sided window around it.
    data_tests:
      - unique_key: {arguments: {columns: [benchmark, tenor, date, source]}}
    columns:
      - &benchmark
        name: benchmark
        description: The benchmark's name in roundlot.toml.
      - &tenor
        name: tenor
        description: The term, such as ON or 3M.
      - &date
        name: date
        description: The day of the fixing.
      - &source
        name: source
        description: Where the deals come from, loans (inferred) or trades (reported).
      - name: rate
        description: The fixing, or the published series on a day without quotes.
      - name: transaction_rate
        description: The volume-weighted mean rate of the deals.
      - &deals
        name: deals
        description: How many deals there are.
      - &volume
        name: volume
        description: The principal of the deals, in whole currency units.
      - &noise
        name: noise
        description: V, the root of the sum of the deals' squared weights.
      - &gap_bp
        name: gap_bp
        description: >-
          The quoted rate on the day each deal was struck less the deal's rate, weighted by
          volume. Negative when the quote is below the deals.
      - &std_error_bp
        name: std_error_bp
        description: >-
          The standard error of the gap, which is the dispersion of single deals times V. The
          dispersion is never taken below that of the whole panel, since a few deals can agree by
          chance. That floor is over the whole history, so new deals move earlier errors a little.
      - &tested
        name: tested
        description: Whether there were at least min_deals deals to judge by.
      - &flagged
        name: flagged
        description: Whether the gap exceeds both min_gap_bp and the set number of standard errors.
      - &complete
        name: complete
        description: False while deals that belong to the window may not have been seen.
  - name: quote_corroboration
    description: >-
      One row per bank's quote and source in which the bank borrowed within the two-sided window.
    data_tests:
      - unique_key: {arguments: {columns: [benchmark, tenor, date, bank, source]}}
    columns:
      - *benchmark
      - *tenor
      - *date
      - &bank
        name: bank
        description: The bank that quoted.
      - *source
      - name: quote
        description: What the bank quoted, in percent per year.
      - name: borrowing_rate
        description: The volume-weighted mean rate at which it borrowed.
      - *deals
      - *volume
      - *noise
      - *gap_bp
      - *std_error_bp
      - *tested
      - *flagged
      - *complete
  - name: bank_corroboration
    description: >-
      One row per quoting bank, benchmark, tenor and source, which sets the bank's quotes beside
      all its borrowing on days when it quoted.
    data_tests:
      - unique_key: {arguments: {columns: [benchmark, tenor, bank, source]}}
    columns:
      - *benchmark
      - *tenor
      - *bank
      - *source
      - *deals
      - *volume
      - *noise
      - *gap_bp
      - *std_error_bp
      - *tested
      - *flagged
      - name: days_quoted
        description: The business days on which it quoted, in and around the period of the deals.
      - name: days_tested
        description: Its days in quote_corroboration that were tested.
      - name: days_flagged
        description: >-
          Those that were flagged, which show an episode that the whole period would hide.
