# To check a rule, read these models. Their unit tests are in rules_unit_tests.yml.
#   nibor, euribor, libor                    int_quote_rule
#   nowa-2011: reports or estimates          int_report_rule
#   nowa-2020: the contingencies             int_nowa_2020_rule
#   window: its days, tenor and decay        int_window_rule, int_benchmark_terms, int_sample_days
#   adjust_by                                int_adjusting_levels, int_deal_inputs
#   weighted mean, trimmed mean and median   int_volume_rule, where all rules but those on quotes end
#   the filters on deals                     int_benchmark_deals
#   the minimums and the rounding            int_volume_means, int_quote_means, int_rule_fixings
#   standard errors and percentiles          int_fixing_dispersion
#   overrides, republication, final fixings  int_determined_fixings, int_republished_fixings, int_fixings
sources:
  - name: settings
    tables:
      - name: benchmarks
      - name: benchmark_tenors
      - name: benchmark_calendars
      - name: night_kinds
      - name: window_study
      - name: turn_study
      - name: corroboration
  - name: kept
    tables:
      - name: fixings
        config: &dated
          meta: {dated_by: date}
      - name: fixing_inputs
        config: *dated
      - name: contributor_influence
        config: *dated

models:
  - name: int_calendar_days
    description: One row per calendar and date, with the business day that it rolls to.
  - name: int_admitted_banks
    description: One row per benchmark, side and bank that it admits, with the days on which it does.

  - name: int_deal_reaches
    description: One row per reach and day on which a deal is struck or starts, with the days that it reads.
  - name: int_deals
    description: One row per inferred loan, night of a loan or reported trade.
    config:
      materialized: by_period
      meta:
        dated_by: trade_date
        reach: [int_deal_reaches, lent]
        reaching: [int_loans, int_possible_legs, int_round_sums]
  - name: int_source_days
    description: One row per source of deals, calendar and business day, with what the source covers.
  - name: int_covered_days
    description: One row per kind of sample and business day, with whether all its deals can be seen.
    config: {materialized: replaced_view}
  - name: int_benchmark_terms
    description: One row per benchmark and set of a deal's dates, with the tenor that it fits.
    config:
      materialized: by_period
      meta: {dated_by: trade_date}
  - name: int_adjusting_levels
    description: One row per benchmark with adjust_by, tenor and date, with the value of its series.
    config:
      meta: {dated_by: date}
  - name: int_benchmark_deals
    description: One row per benchmark, tenor and deal, with any filter that the deal fails.
    config:
      materialized: by_period
      meta: {dated_by: sample_date, reach: [int_deal_reaches, struck]}
  - name: int_benchmark_day_totals
    description: One row per benchmark, tenor and day, with the volume and banks of its admitted deals.
    config:
      materialized: by_period
      meta: {dated_by: sample_date}
  - name: int_benchmark_days
    description: One row per benchmark on deals, tenor and business day, with running totals.
  - name: int_nowa_2020_rule
    description: One row per nowa-2020 fixing, with its method and the days that it takes.
    config: {materialized: replaced_view}
  - name: int_window_rule
    description: One row per sampling-window fixing, with its method and the days that it takes.
    config: {materialized: replaced_view}
  - name: int_deal_windows
    description: One row per fixing from deals, with the days that its sample spans.
    config:
      meta: {dated_by: date}
  - name: int_window_reaches
    description: One row per day with a fixing from deals, with the days that its samples span.
    config: {materialized: replaced_view}
  - name: int_sample_days
    description: One row per fixing from deals and day in its sample, with its decay and policy change.
    config:
      materialized: by_period
      meta: {dated_by: date, reach: [int_window_reaches, samples]}
  - name: int_deal_inputs
    description: One row per fixing and deal in its window.
    config:
      materialized: by_period
      meta: {dated_by: date, reach: [int_window_reaches, samples], reaching: [int_benchmark_deals]}
  - name: int_policy_inputs
    description: One row per fixing that falls back to the policy rate, with that rate's file and row.
    config:
      meta: {dated_by: date}

  - name: int_report_rule
    description: One row per fixing and bank's report, with the reason if it is left out.
    config: &by_date
      materialized: by_period
      meta: {dated_by: date}
  - name: int_volume_inputs
    description: One row per fixing and deal or report, before trimming.
    config: &view_by_date
      materialized: replaced_view
      meta: {dated_by: date}
  - name: int_volume_rule
    description: One row per volume-weighted fixing and level of its inputs, with the part that is kept.
    config: *by_date
  - name: int_quote_rule
    description: One row per fixing and bank's quote, with its rank and the reason if it is left out.
    config: *by_date

  - name: int_volume_means
    description: One row per fixing that has reports or is due from deals, with its sample and any failure.
    config: *by_date
  - name: int_quote_means
    description: One row per fixing that has quotes, with the sum of those that are kept and any failure.
    config: *by_date
  - name: int_fixing_days
    description: One row per fixing of either kind, with its sample and any failure.
    config: *view_by_date
  - name: int_rule_fixings
    description: One row per benchmark, tenor and day for which the rule gives a rate.
    config: *view_by_date
  - name: int_overrides
    description: One row per fixing that the administrator has set.
    config: *view_by_date
  - name: int_determined_fixings
    description: One row per benchmark, tenor and day with an override or a rate by the rule.
    config: *view_by_date
  - name: int_republished_fixings
    description: One row per day on which a panel is too small, and its last rate is published again.
    config: {materialized: replaced_view}
  - name: int_fixing_dispersion
    description: One row per fixing from deals, with the deviation and percentiles of its sample's rates.
    config: *by_date
  - name: int_fixings
    description: One row per benchmark, tenor and day that has a rate, as it is published.
    config:
      meta: {dated_by: date}
  - name: int_quotes_without_bank
    description: One row per quoted fixing and bank, with what the rule keeps of the other quotes.
    config: *view_by_date
  - name: int_volumes_without_bank
    description: One row per volume-weighted fixing and contributor, with what the rule keeps of the rest.
    config: *by_date
