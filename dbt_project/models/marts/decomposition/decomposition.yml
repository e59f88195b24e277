sources:
  - name: settings
    tables:
      - name: currencies
      - name: point_sizes
      - name: decomposition

models:
  - name: quote_flags
    description: One row per curve or currency quote that looks stale or outlying, and flag. A flagged quote is used like any other.
    data_tests: [{unique_key: {arguments: {columns: [dataset, date, market, contract, flag]}}}]
    columns:
      - name: dataset
        description: curve_quotes or fx_quotes.
      - name: date
        description: The day of the quote.
      - name: market
        description: The currency and curve, or the pair.
      - name: contract
        description: What is quoted.
      - name: quote
        description: The rate, price or points, as given.
      - name: flag
        description: stale for a repeat in a run of ten or more equal values. outlier for a quote over 25 bp from its median of the week before and after, if the rest of its curve did not move with it; the limit is 5% for a spot exchange rate, and 100 bp for a forward premium under a month. spike for a quote that moves a quarter's forward rate over 20 bp beyond those on both sides, which finds a stale quote on its first day.
      - name: detail
        description: Since when it has stood still, how far it jumped, or how large its spike is.
      - name: file_id
        description: The file that the quote came from, as in audit.files.
      - name: source_row
        description: Its row in that file.

  - name: forward_premia
    description: One row per day, pair and tenor with a forward exchange rate.
    data_tests: [{unique_key: {arguments: {columns: [date, pair, tenor]}}}]
    columns:
      - name: date
        description: The day of the rates.
      - name: tenor
        description: The term.
      - name: pair
        description: EURUSD is dollars per euro.
      - name: spot_rate
        description: The spot rate, from the same quotes as the forward, even where a derived pair's own spot rate is loaded.
      - name: forward_rate
        description: The outright forward rate.
      - name: spot_date
        description: Each currency but the dollar counts its fx_spot_lag, mostly two business days, and the later decides. A dollar holiday does not delay the count, but no pair settles on one. So EURUSD dealt on 2023-07-03 is spot on 07-05, and EURNOK dealt on 2024-07-02 on 07-05.
      - name: maturity_date
        description: When the forward settles, by modified following, and from month end to month end.
      - name: days
        description: Calendar days from the spot date to maturity.
      - name: forward_premium
        description: ln(forward_rate / spot_rate) * 360 / days, in percent.
      - name: source
        description: quoted, inverse or cross. Where a holiday gives a leg other dates than the cross, the leg's premium runs for the cross's days.
      - name: quoted_pairs
        description: The quoted pair or pairs that the rates come from.
      - name: point_size
        description: What one point was taken to be, where the pair itself was quoted in points.

  - name: ois_basis
    description: One row per day, pair and tenor with a forward premium and both currencies' OIS rates.
    data_tests: [{unique_key: {arguments: {columns: [date, pair, tenor]}}}]
    columns:
      - name: date
        description: The day of the rates.
      - name: tenor
        description: The term.
      - name: pair
        description: EURUSD is dollars per euro.
      - name: basis_bp
        description: The base currency's OIS rate, swapped by covered parity in full, minus the price currency's. Both are on ACT/360. Beyond a year both compound yearly, as on a flat curve.
      - name: since_event_bp
        description: basis_bp minus its value on the event date, or on the last day of the week before. Empty without one.
      - name: likely_point_size
        description: A point size, a power of ten from the one used, that would remove most of the basis. Mostly empty.

  - name: kliem_decomposition
    description: One row per day and tenor with a Kliem rate, the dollar rate that euro area banks pay. The columns keep these names under other settings.
    data_tests: [{unique_key: {arguments: {columns: [date, tenor]}}}]
    columns:
      - name: date
        description: The day of the rates.
      - name: tenor
        description: The term.
      - name: kliem
        description: The loaded series, or else Euribor swapped by covered parity in full, in percent.
      - name: eur_ois
        description: The euro OIS rate, in percent.
      - name: forward_premium
        description: The EURUSD forward premium, in percent.
      - name: usd_ois
        description: The dollar OIS rate, in percent.
      - name: eur_risk_premium
        description: Euribor minus the euro OIS rate, in percentage points.
      - name: ois_basis
        description: The EURUSD OIS basis, in percentage points.
      - name: residual
        description: kliem minus Euribor and forward_premium. It is second_order plus unexplained.
      - name: loaded
        description: Whether the rate is the user's own series.
      - name: second_order
        description: What covered parity in full adds to Euribor plus the logarithm, in percentage points.
      - name: unexplained
        description: kliem minus the swapped Euribor. Zero unless the series was loaded.

  - name: ibor_decomposition
    description: One row per day and tenor with a USDNOK forward and a dollar rate to swap. Each column is filled where it has its own inputs, and keeps its name under other settings.
    data_tests: [{unique_key: {arguments: {columns: [date, tenor]}}}]
    columns:
      - name: date
        description: The day of the rates.
      - name: tenor
        description: The term.
      - name: ibor
        description: NIBOR, in percent.
      - name: usd_ois
        description: The dollar OIS rate, in percent.
      - name: eur_risk_premium
        description: Euribor minus the euro OIS rate, in percentage points.
      - name: ois_basis
        description: The EURUSD OIS basis, in percentage points.
      - name: forward_premium
        description: The USDNOK forward premium, in percent.
      - name: residual
        description: ibor minus the four parts, in percentage points. It is second_order plus unexplained, and empty unless all the parts are there.
      - name: swapped_kliem
        description: The Kliem rate swapped into kroner by covered interest parity, in percent.
      - name: swapped_libor
        description: Dollar Libor, swapped likewise.
      - name: second_order
        description: What covered parity in full adds to the four parts, in percentage points. It reaches 10 bp and more at 12M when rates are high.
      - name: unexplained
        description: ibor minus Euribor swapped into dollars and on into kroner. Zero if the paper's construction holds.

  - name: ibor_premium_parts
    description: One row per day and tenor on which NIBOR's premium over the krone OIS rate can be split into Euribor's premium and two OIS bases. The columns keep these names under other settings.
    data_tests: [{unique_key: {arguments: {columns: [date, tenor]}}}]
    columns:
      - name: date
        description: The day of the rates.
      - name: tenor
        description: The term.
      - name: premium_bp
        description: NIBOR minus the krone OIS rate, as in risk_premia.
      - name: eur_risk_premium_bp
        description: Euribor minus the euro OIS rate.
      - name: eurusd_basis_bp
        description: The EURUSD OIS basis, the premium for a shortage of dollars against euros.
      - name: usdnok_basis_bp
        description: The USDNOK OIS basis, the premium for a shortage of kroner against dollars.
      - name: residual_bp
        description: premium_bp minus the three parts.

  - name: risk_premia
    description: One row per day, tenor and rate, with the rate's premium over its currency's expected overnight rate.
    data_tests: [{unique_key: {arguments: {columns: [date, tenor, name]}}}]
    columns:
      - name: date
        description: The day of the rates.
      - name: tenor
        description: The term.
      - name: name
        description: NIBOR, KLIEM or EURIBOR, or the names in the settings.
      - name: premium_bp
        description: rate minus expected_rate.
      - name: premium_5d_bp
        description: Its mean over this day and the four before. Empty without five days inside two weeks.
      - name: observed
        description: True where the home currency has no OIS rate and no policy meeting falls inside the term, so that expected_rate is the policy rate. False where it is the OIS rate. A decision that is yet to take effect counts as a meeting. The list of meetings must reach past the term, and start at most about six months after the day.
      - name: rate
        description: The term rate, in percent on ACT/360.
      - name: expected_rate
        description: The OIS rate or the policy rate, in percent on ACT/360. It is converted from the currency's ois_day_count, and the term rate from its day_count.

  - name: panel_spreads
    description: One row per panel bank's quote on a day with a fixing.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests: [{unique_key: {arguments: {columns: [date, benchmark, tenor, bank]}}}]
    columns:
      - name: date
        description: The day of the quote.
      - name: benchmark
        description: The benchmark quoted.
      - name: tenor
        description: The term.
      - name: bank
        description: The panel bank.
      - name: quote
        description: Its quote, in percent.
      - name: fixing
        description: The published fixing where it is loaded, else Roundlot's own, in percent.
      - name: spread_bp
        description: quote minus fixing.
