sources:
  - name: solved
    schema: intermediate
    tables:
      - name: curve_forwards
      - name: withheld_forwards
      - name: curve_swap_rates
      - name: repriced_quotes
      - name: left_out_quotes
      - name: fx_value_dates

models:
  - name: funding_spreads
    description: One row per day, forwarding curve, start and fit, with the curve's forward rate over the OIS curve's. A spread that the quotes do not pin down is in withheld_spreads instead.
    data_tests: [{unique_key: {arguments: {columns: [date, currency, index_tenor, start, fit]}}}]
    columns:
      - name: date
        description: The day of the quotes.
      - name: currency
        description: The currency.
      - name: index_tenor
        description: The forwarding curve, by the tenor of its floating rate.
      - name: start
        description: From the spot date to the start of the period. 0M is spot, the quoted deposit over OIS under both fits. The other starts are 1M, 3M, 6M, 9M, 12M and each later year.
      - name: fit
        description: The exact fit reprices every quote; the smooth fit trades that for smoothness.
      - name: spread_bp
        description: forward_rate minus ois_forward_rate.
      - name: spread_5d_bp
        description: Its mean over this day and the four before. Empty without five days inside two weeks.
      - name: start_months
        description: The start as a number of months, for sorting.
      - name: start_date
        description: When the period starts.
      - name: maturity_date
        description: When it ends, one index_tenor after its own start, as a FRA and its fixing do.
      - name: forward_rate
        description: The forwarding curve's simple rate for the period, in percent.
      - name: ois_forward_rate
        description: The OIS curve's, in the same day count.
      - name: interpolated
        description: Whether either curve lacks a quote that ends within five days of the period's start or end.
      - name: uncertainty_bp
        description: How far the gaps between quotes, and smoothing's own error, could put spread_bp off. Errors in the quotes are not counted. A period that both curves quote has no gap.
      - name: suspect
        description: Whether the spread rests on a quote that quote_flags marks as a spike. Smooth spreads within half a year of the spike are marked too, as is a spread on the next quote where that makes up for the spike by over 10 bp.

  - name: withheld_spreads
    description: One row per day, forwarding curve, start and fit whose spread is not published, with the reason. Starts after 12M are listed as far as the quotes reach.
    data_tests: [{unique_key: {arguments: {columns: [date, currency, index_tenor, start, fit]}}}]
    columns:
      - name: date
        description: The day of the quotes.
      - name: currency
        description: The currency.
      - name: index_tenor
        description: The forwarding curve, by the tenor of its floating rate.
      - name: start
        description: From the spot date to the start of the period.
      - name: fit
        description: exact or smooth.
      - name: reason
        description: Why, as a code. beyond_quotes if the period ends past either curve's last quote; this goes by tenors, so a 12M quote covers 9x12. no_deposit or before_quotes if the day lacks the tenor's deposit. no_short_ois if no OIS runs for a week to a year, and the period starts before the first longer one ends. sparse_ois or sparse_quotes if gaps leave it more uncertain than tolerance_bp. smoothing if the smooth fit's own error would exceed that.
      - name: explanation
        description: Why, as a sentence.
      - name: uncertainty_bp
        description: How far off the spread could have been. Empty past the last quote.
      - name: start_months
        description: The start as a number of months, for sorting.
      - name: start_date
        description: When the period starts.
      - name: maturity_date
        description: When it ends.

  - name: funding_indicators
    description: One row per day, forwarding curve and fit, with the forward funding spread beside the spot spread. The headline is index_tenor 3M.
    data_tests: [{unique_key: {arguments: {columns: [date, currency, index_tenor, fit]}}}]
    columns:
      - name: date
        description: The day of the quotes.
      - name: currency
        description: The currency.
      - name: index_tenor
        description: The forwarding curve, by the tenor of its floating rate.
      - name: fit
        description: The fit of the forward spread. The spot spread is the same under both.
      - name: spot_bp
        description: The deposit rate over OIS. Empty on a day without the deposit.
      - name: forward_bp
        description: The spread for the period that starts in three months.
      - name: difference_bp
        description: spot_bp minus forward_bp.
      - name: spot_5d_bp
        description: The trailing five-day mean of spot_bp.
      - name: forward_5d_bp
        description: The trailing five-day mean of forward_bp.
      - name: difference_5d_bp
        description: The trailing five-day mean of difference_bp.
      - name: interpolated
        description: Whether either spread rests on interpolation between quotes.
      - name: central_bank_assets
        description: The latest value of a series such as USD_CENTRAL_BANK_ASSETS, if at most 100 days old.
      - name: suspect
        description: Whether either spread rests on a quote that quote_flags marks as a spike.
      - name: forward_withheld
        description: Why forward_bp is empty, as in withheld_spreads.

  - name: tenor_basis
    description: One row per day, currency and fit on which the 3M and 6M curves are both pinned down to two years.
    data_tests: [{unique_key: {arguments: {columns: [date, currency, fit]}}}]
    columns:
      - name: date
        description: The day of the quotes.
      - name: currency
        description: The currency.
      - name: fit
        description: The exact fit reprices every quote; the smooth fit trades that for smoothness.
      - name: basis_bp
        description: swap_rate_6m minus swap_rate_3m.
      - name: basis_5d_bp
        description: Its mean over this day and the four before. Empty without five days inside two weeks.
      - name: swap_rate_3m
        description: The two-year swap rate against the 3M rate, in percent.
      - name: swap_rate_6m
        description: The two-year swap rate against the 6M rate, in percent.

  - name: curve_fit
    description: One row per quote that a curve uses, and fit.
    data_tests: [{unique_key: {arguments: {columns: [date, currency, instrument, index_tenor, start, tenor, other_tenor, start_date, end_date, overnight_series, fit]}}}]
    columns:
      - name: date
        description: The day of the quotes.
      - name: currency
        description: The currency.
      - name: index_tenor
        description: The tenor of the quote's floating rate; ON for an OIS.
      - name: instrument
        description: ois, deposit, fra, swap, basis_swap or future.
      - name: start
        description: The forward start; empty for spot.
      - name: tenor
        description: The term. It may be empty where dates give it.
      - name: other_tenor
        description: A basis swap's other leg.
      - name: quote
        description: The quoted rate, in percent. For a future it is 100 less the price.
      - name: fit
        description: The exact fit reprices every quote; the smooth fit trades that for smoothness.
      - name: error_bp
        description: The contract's par rate on the fitted curves, minus the quote.
      - name: curve
        description: The curve that it helped to build. For a basis swap this may be other_tenor.
      - name: maturity_date
        description: When the contract ends.
      - name: file_id
        description: The file that the quote came from, as in audit.files.
      - name: source_row
        description: Its row in that file.
      - name: start_date
        description: The contract's own start, if it was given.
      - name: end_date
        description: Its own end, if it was given.
      - name: price
        description: A future's price.
      - name: overnight_series
        description: The overnight rate that the quote names, if any.

  - name: unused_quotes
    description: One row per curve quote that no curve uses, with the reason.
    data_tests: [{unique_key: {arguments: {columns: [date, currency, instrument, index_tenor, start, tenor, other_tenor, start_date, end_date, overnight_series]}}}]
    columns:
      - name: date
        description: The day of the quotes.
      - name: currency
        description: The currency.
      - name: index_tenor
        description: The tenor of the quote's floating rate; ON for an OIS.
      - name: instrument
        description: ois, deposit, fra, swap, basis_swap or future.
      - name: start
        description: The forward start; empty for spot.
      - name: tenor
        description: The term. It may be empty where dates give it.
      - name: other_tenor
        description: A basis swap's other leg.
      - name: quote
        description: The quoted rate, in percent. For a future it is 100 less the price.
      - name: reason
        description: Why, as a code. One of holiday, outside_calendar, no_conventions, no_rate, expired, no_fixings, other_fixings, other_overnight_rate, no_such_curve, wrong_tenor, no_ois_curve, beyond_other_curve, no_solution and same_maturity. Of quotes that end on one day, or would but for a weekend, the order of preference is deposit, FRA, OIS, future, swap and basis swap.
      - name: explanation
        description: Why, as a sentence.
      - name: file_id
        description: The file that the quote came from, as in audit.files.
      - name: source_row
        description: Its row in that file.
      - name: start_date
        description: The contract's own start, if it was given.
      - name: end_date
        description: Its own end, if it was given.
      - name: price
        description: A future's price.
      - name: overnight_series
        description: The overnight rate that the quote names, if any.

  - name: curve_days
    description: One row per day and curve that has quotes, whether it could be built or not.
    data_tests: [{unique_key: {arguments: {columns: [date, currency, index_tenor]}}}]
    columns:
      - name: date
        description: The day of the quotes.
      - name: currency
        description: The currency.
      - name: index_tenor
        description: The curve; ON for OIS.
      - name: built
        description: Whether the day has this curve.
      - name: quotes_used
        description: The number of quotes in it.
      - name: quotes_unused
        description: The number left out, which unused_quotes lists.
      - name: last_maturity_date
        description: Where the curve ends.
      - name: reason
        description: If it was not built, the reasons of its quotes.
      - name: note
        description: Why the day lacks its early spreads although the OIS curve was built.
