models:
  - name: exposures
    description: One row per business day and pair of banks with something owed at its close.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [date, lender, borrower]}}
    columns:
      - name: date
        description: The business day.
      - name: lender
        description: The bank that is owed.
      - name: borrower
        description: The bank that owes.
      - name: outstanding
        description: >-
          Principal lent and not yet repaid, in whole currency units. A loan counts from its start date to the day
          before its repayment. Not netted against the other direction.
      - name: loans
        description: How many loans it is.
      - name: overnight_complete
        description: >-
          True if that day's overnight loans could be seen. False on the last day, a day without payments and the
          day before it.
      - name: complete
        description: True if every loan that could be outstanding could be seen. If false, the figure may be too low.
  - name: maturity_structure
    description: One row per day with inferred figures and bucket of terms.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [date, bucket]}}
    columns:
      - name: date
        description: The business day.
      - name: bucket
        description: ON is the next business day. 1W runs to 14 days, 1M to 60, 3M to 135, 6M to 270, and 12M is the rest.
      - name: bucket_order
        description: The bucket's place, from the shortest.
      - name: new_loans
        description: How many loans of this term started that day.
      - name: new_volume
        description: Their principal, in whole currency units.
      - name: outstanding
        description: Principal outstanding that was lent for this term.
      - name: share_outstanding
        description: Its share of all that is outstanding.
      - name: falling_due
        description: Principal outstanding that has this term left to run.
      - name: complete
        description: True if every loan that could be outstanding could be seen. If false, the figure may be too low.
  - name: market_structure
    description: One row per day with inferred figures, on the loans that started or were renewed on it, term loans apart.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [date]}}
    columns:
      - name: date
        description: The business day.
      - name: loans
        description: How many loans started, or were renewed at a new rate.
      - name: volume
        description: Their principal, in whole currency units.
      - name: banks
        description: How many banks lent or borrowed.
      - name: lenders
        description: How many lent.
      - name: borrowers
        description: How many borrowed.
      - name: links
        description: How many pairs of lender and borrower dealt.
      - name: density
        description: The links as a share of all that those banks could have had.
      - name: lender_concentration
        description: The sum of the lenders' squared shares of volume (Herfindahl), from 0 to 1.
      - name: borrower_concentration
        description: The same for the borrowers.
      - name: share_top_lenders
        description: The three largest lenders' share of volume.
      - name: share_top_borrowers
        description: The three largest borrowers' share of volume.
      - name: outstanding
        description: All overnight balances at the close, with those that were rolled over or drawn on a facility.
  - name: borrowing_spreads
    description: One row per bank and day on which it borrowed, term loans apart, or on which its lenders had left.
    config:
      materialized: by_period
      meta:
        dated_by: date
        reach: [int_monitoring_reaches, usual_days]
    data_tests:
      - unique_key: {arguments: {columns: [date, bank]}}
    columns:
      - name: date
        description: The business day.
      - name: bank
        description: The borrower.
      - name: volume
        description: What it borrowed, in whole currency units.
      - name: loans
        description: In how many loans.
      - name: lenders
        description: From how many banks.
      - name: rate
        description: The volume-weighted rate that it paid, in percent per year.
      - name: market_rate
        description: The volume-weighted rate that all other banks paid.
      - name: spread_bp
        description: Its rate less the market's.
      - name: usual_spread_bp
        description: Its median spread over the usual days, which come before the recent ones.
      - name: recent_lenders
        description: >-
          How many banks it owed overnight money over the recent days, this one included. A lender of a rolled
          balance or a facility counts on every night.
      - name: usual_lenders
        description: The mean of that count over the usual days.
      - name: price_jump
        description: >-
          True if its premium exceeds its usual premium by more than jump_limit_bp. Also true if high_price is, and
          the premium exceeds the usual one (zero, if there is none) by more than both `jump_bp` and half of
          `high_bp`. It ends once the new price has become usual.
      - name: lenders_left
        description: >-
          True if recent_lenders is short of expected_lenders by more than `share_lenders_lost` of it, and chance
          does not explain that. Either the shortfall exceeds both twice the square root of expected_lenders and
          `jump_deviations` times the count's usual standard deviation; or no lender is left, and at the bank's
          usual frequency of borrowing so long a pause has a chance under 1 in 10,000.
      - name: premium_bp
        description: Its rate less the median of the other borrowers' rates, which no single bank can move far.
      - name: usual_premium_bp
        description: >-
          Its median premium over the usual days. Like the other usual figures, it needs five observations.
      - name: jump_limit_bp
        description: >-
          The rise in its premium beyond which one day is a jump: `jump_bp`, or `jump_deviations` standard
          deviations if that is more. The standard deviation is the largest of three, each estimated from a median
          deviation: the bank's own over the usual days, that among today's borrowers, and the median of the latter
          over the recent days. So the limit widens when the market's rates disperse.
      - name: high_price
        description: True if its premium was over `high_bp` on this and its previous day of borrowing, whatever is usual for it.
      - name: expected_lenders
        description: Its usual lenders, scaled down by as much as the other banks' have fallen.
