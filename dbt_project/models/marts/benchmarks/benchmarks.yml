models:
  - name: fixings
    description: >-
      One row per benchmark, tenor and day that has a rate. A new or corrected day computes again
      only the fixings whose samples reach it. A change to the banks or to a benchmark's settings
      computes all of them.
    config:
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [benchmark, tenor, date]}}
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
      - name: rate
        description: Percent per year, rounded half away from zero to the benchmark's decimals.
      - name: unrounded_rate
        description: The rate before rounding.
      - name: volume
        description: >-
          The volume of the sample before trimming or decay, carried loans included. Empty for
          quotes, estimates and the policy rate.
      - name: contributors
        description: >-
          The banks in the sample before trimming. A deal's contributor is its lender, or its
          borrower if no lender is named.
      - name: method
        description: normal, estimated, contingency, policy_rate, widened, republished or override.
      - name: noise
        description: >-
          V(t), the root of the sum of the squared weights; for a median, of the shares of volume.
          Empty where volume is.
      - name: complete
        description: >-
          False while loans or trades that belong to the sample may not have been seen, or the
          series of adjust_by ends before this day. A window on trades is complete if it ends by the
          last trade date. One on loans is not near the feed's first day or a gap in it.
      - name: published_rate
        description: >-
          The series of the same name, such as NOWA or EURIBOR_3M, where it is loaded. The name is
          NAME_TENOR, or NAME for an overnight or only tenor. A difference is a warning.
      - name: inputs
        description: How many reports, quotes or deals the sample has before trimming.
      - name: day_rate
        description: The volume-weighted mean of the day's own inputs that pass the filters, as dealt.
      - name: day_inputs
        description: How many those are.
      - name: day_volume
        description: >-
          Their volume. In a contingency this is the volume that Norges Bank publishes.
      - name: is_final
        description: Whether it was final when this run published, so that only a restatement moves it.
      - name: rule_used
        description: The rule in force for it. A final fixing keeps the one that it had.
      - name: decimals_used
        description: What it is rounded to.
      - name: override_reason
        description: Why the administrator set this rate. Empty unless the method is override.
      - name: approved_by
        description: Who approved the override.
      - name: dispersion_bp
        description: >-
          D, the standard deviation of the rates in the sample, before trimming and with each deal
          counted once. Empty unless the fixing is from two deals or more.
      - name: std_error_bp
        description: >-
          The fixing's standard error, if its deals are independent. It does not measure staleness.
          For a mean it is D × V. For a trimmed mean it is Yuen's, from the winsorised rates, and
          for a median Maritz and Jarrett's; both count each deal once, and scale by V before
          trimming.
      - name: rate_p10
        description: >-
          The lowest rate at which 10% of the sample's volume is reached, before trimming or decay.
          Empty unless the fixing is from deals.
      - name: rate_p25
        description: Likewise for 25% of the volume.
      - name: rate_p50
        description: Likewise for 50% of the volume.
      - name: rate_p75
        description: Likewise for 75% of the volume.
      - name: rate_p90
        description: Likewise for 90% of the volume.
  - name: fixing_inputs
    description: >-
      One row per fixing and report, quote or deal, with its weight or the reason why it has none.
      Every run checks that the weights give back each fixing. A deal of another maturity is listed
      under the nearest tenor. Overnight deals that miss a term tenor are not listed, nor are loans
      of kinds that the benchmark does not read.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [benchmark, tenor, date, kind, input_date, input_id]}}
    columns:
      - *benchmark
      - *tenor
      - *date
      - name: input_id
        description: >-
          A loan_id, a trade_id, a bank, or the policy rate's series. An estimate is the bank
          followed by :estimate.
      - name: rate
        description: Percent per year, with policy_change and adjustment included.
      - name: weight
        description: >-
          Its share of the fixing; each fixing's weights sum to 1. Zero if it was left out, and
          empty on a day with no fixing.
      - name: reason
        description: >-
          Why it was left out. Empty if it was used. Equal quotes are ranked by bank id, which
          decides who shows as dropped but never the rate. An override is its fixing's one input,
          rounded to the benchmark's decimals, and the rule's inputs are overridden.
      - name: kind
        description: >-
          traded, estimate or quote for a panel; a loan's kind; a trade's instrument; or policy_rate,
          override or last_fixing.
      - name: input_date
        description: >-
          The day of the report or quote, the start of a loan, or a trade's trade_date, within
          which its id is unique.
      - name: contributor
        description: >-
          The bank that reported, quoted or lent; the borrower if a trade names no lender.
      - name: counterparty
        description: The borrower, where the contributor is the lender.
      - name: volume
        description: The volume reported, or the principal.
      - name: lag_days
        description: Business days between its day (see dated_by) and the fixing, in either direction.
      - name: policy_change
        description: What a contingency added to a carried loan's rate, in percentage points.
      - name: file_id
        description: >-
          The file that it came from, in audit.files. For a loan, that of its first payment.
      - name: source_row
        description: Its row in that file.
      - name: adjustment
        description: >-
          What adjust_by added to the deal's rate, in percentage points: the change in its series
          since the deal was struck.
  - name: missing_fixings
    description: >-
      One row per benchmark, tenor and day on which a fixing was due and there is none. It runs from
      the source's first day to its last. A row is a warning unless the data cannot show that day
      yet.
    data_tests:
      - unique_key: {arguments: {columns: [benchmark, tenor, date]}}
    columns:
      - *benchmark
      - *tenor
      - *date
      - name: reason
        description: Why there is no rate.
      - name: complete
        description: False if later or missing data could still give a fixing.
  - name: contributor_influence
    description: >-
      One row per fixing and contributor, with the fixing as it would be without that bank.
    config:
      materialized: by_period
      meta: {dated_by: date}
    data_tests:
      - unique_key: {arguments: {columns: [benchmark, tenor, date, bank]}}
    columns:
      - *benchmark
      - *tenor
      - *date
      - name: bank
        description: The contributor that is taken out.
      - name: weight
        description: The sum of the weights of its inputs.
      - name: rate
        description: The fixing.
      - name: rate_without
        description: The rule applied to the rest of the sample. Empty if nothing is left.
      - name: influence_bp
        description: >-
          The fixing less the rate without the bank, both unrounded. Positive when the bank pulls
          the fixing up.
      - name: decisive
        description: >-
          Whether the rest would miss the rule's minimum of banks or volume. For nowa-2011,
          rate_without is then the mean of the other banks' estimates. A window is not widened
          again, and no contingency is started.
  - name: benchmarks
    description: >-
      One row per benchmark, with the settings of its last method. A key that does not apply is
      empty.
    data_tests:
      - unique_key: {arguments: {columns: [benchmark]}}
    columns: &method_columns
      - *benchmark
      - name: source
        description: panel_reports, panel_quotes, loans, nights or trades.
      - name: rule
        description: How the inputs become a rate.
      - name: decimals
        description: >-
          What the rate is rounded to. From 0 to 10; by default the rule's.
      - name: calendar
        description: >-
          market, or the names of the benchmark's own calendars. Deals that start on a closed day
          are left out. Reports and quotes are left out only if the benchmark sets this key.
      - name: trim
        description: >-
          The share of the volume, or of the quotes, that is removed at each end. Inputs at the rate
          where a cut falls share the rest pro rata. It replaces the counts of nibor and libor. It
          does not move a median, and estimates are never trimmed.
      - name: tenors
        description: >-
          The tenors that are fixed. Empty means each one that is quoted. A deal is due its tenor
          after its own start, by modified following. With a term tenor, a daily rule takes that
          day's term deals. Nights have only ON.
      - name: lenders
        description: >-
          all, panel, or the banks admitted. The panel is that of inbox/banks on the day. For
          reports and quotes this is the submitting bank.
      - name: borrowers
        description: all, panel, or the banks admitted.
      - name: kinds
        description: >-
          The kinds of inferred loan that are read. By default overnight for ON, and term for other
          tenors. Nights take all but term and zero_rate, and the longest kind decides when a fixing
          is complete.
      - name: instruments
        description: >-
          The instruments admitted. Empty means all. They are deposit, cd, cp, repo, call, frn and
          other, and sources other than trades count as deposits. Mixing repo with the rest without
          this key is a warning.
      - name: forward_starts
        description: >-
          Whether a trade that starts after its trade date is admitted. Empty means for term tenors
          only. That tom/next is not overnight is our reading.
      - name: min_confidence
        description: >-
          The least confidence of a loan other than an overnight one. By default 0.5, a filter that
          Duffie, Skeie and Vickery do not have; 0 takes all. A loan without a confidence passes.
      - name: min_overnight_confidence
        description: >-
          The least confidence of an overnight loan. There is none unless you set min_confidence.
      - name: min_principal
        description: >-
          The smallest deal or report admitted. By default 0, or the rule's.
      - name: min_volume
        description: >-
          The volume that a normal fixing needs. Below it the NOWA rules fall back, a window widens,
          and the others give no fixing.
      - name: min_contributors
        description: >-
          The number of banks that a normal fixing needs. Below it the NOWA rules fall back, a panel
          may republish, and the others give no fixing. A trade that names no bank adds only volume.
          A panel's default is 2 in a simulated market, and where quotes names another
          administrator's panel.
      - name: maturity_days
        description: >-
          How many business days off its tenor a deal may mature; the widest, if the tenors differ.
          By default 5, or 1 for a tenor in days or weeks. ON is always exactly the next business
          day. A value that you set holds for every term tenor, so 5 lets overnight trades into 1W.
      - name: lag_days
        description: How many business days the window reaches back.
      - name: max_lag_days
        description: How far it may widen.
      - name: decay
        description: What a deal's weight is multiplied by for each day of its age.
      - name: two_sided
        description: >-
          Whether the window reaches forward as well. It then widens on both sides.
      - name: quotes
        description: >-
          The name under which its quotes are filed. By default its own; name another to run a
          second rule on them. Case is ignored.
      - name: corroborate
        description: >-
          Whether its quotes are set beside the market's deals. Deals are in the market's currency,
          so by default EURIBOR, NIBOR, STIBOR, CIBOR and names like USD_LIBOR are tested only in
          their own market. Set it to false for another foreign benchmark.
      - name: republish
        description: >-
          Whether a panel below min_contributors publishes its last rate again. By default true,
          unless you set min_contributors.
      - name: final_after
        description: >-
          Business days from a fixing's first complete publication until it is final. Empty means
          never.
      - name: in_force_from
        description: The first day of fixings by this method. Empty for a benchmark's first method.
      - name: in_force_to
        description: The last such day. Empty if no change follows.
      - name: customers
        description: >-
          Whether loans made for a customer are admitted. By default true. With false, a customer on
          either side leaves a loan out, and it is a warning if no loan is marked for_customer.
      - name: counterparty_sectors
        description: >-
          What the code of a trade's sector must begin with. Empty means any. So S12 admits S122.
          With this key, a trade without a sector is left out.
      - name: dated_by
        description: >-
          Whether a trade belongs to the day of the deal (trade) or of its start (start). By default
          trade for a window, and otherwise start. With start, spot trades enter two days late.
      - name: adjust_by
        description: The series whose change since the day of a deal is added to its rate.
  - name: benchmark_methods
    description: One row per benchmark and method, with the days on which that is in force.
    data_tests:
      - unique_key: {arguments: {columns: [benchmark, in_force_from]}}
    columns: *method_columns
