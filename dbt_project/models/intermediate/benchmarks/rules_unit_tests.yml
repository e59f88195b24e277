# Sizes are in any one unit. A rate_sum is size times rate, with the rate in units of 1e-10 percent.
unit_tests:
  - name: nowa_2011_takes_estimates_without_three_lenders_and_250m
    model: int_report_rule
    given:
      - input: source('settings', 'benchmarks')
        rows:
          - {benchmark: NOWA, source: panel_reports, rule: nowa-2011, lenders: all, min_contributors: 3, min_volume: 250}
      - input: ref('stg_panel_reports')
        format: csv
        rows: |
          date,bank,kind,volume
          2012-03-05,A,traded,100
          2012-03-05,B,traded,100
          2012-03-05,C,traded,50
          2012-03-05,D,estimate,
          2012-03-06,A,traded,100
          2012-03-06,B,traded,100
          2012-03-06,C,traded,49
          2012-03-06,D,estimate,
          2012-03-07,A,traded,900
          2012-03-07,B,traded,900
          2012-03-07,C,traded,0
          2012-03-07,D,estimate,
      - &no_calendar {input: ref('int_calendar_days'), rows: []}
      - &no_banks {input: ref('int_admitted_banks'), rows: []}
    expect:
      format: csv
      rows: |
        date,contributor,reason
        2012-03-05,A,
        2012-03-05,B,
        2012-03-05,C,
        2012-03-05,D,estimate not needed
        2012-03-06,A,too few banks or too little volume
        2012-03-06,B,too few banks or too little volume
        2012-03-06,C,too few banks or too little volume
        2012-03-06,D,
        2012-03-07,A,too few banks or too little volume
        2012-03-07,B,too few banks or too little volume
        2012-03-07,C,no volume
        2012-03-07,D,

  - name: nibor_drops_the_highest_and_the_lowest_of_six
    model: int_quote_rule
    given:
      - input: source('settings', 'benchmarks')
        rows: [{benchmark: NIBOR, quotes: NIBOR, rule: nibor, lenders: all}]
      - input: ref('stg_panel_quotes')
        format: csv
        rows: |
          benchmark,tenor,date,bank,rate
          NIBOR,3M,2020-01-02,A,1.87
          NIBOR,3M,2020-01-02,B,1.80
          NIBOR,3M,2020-01-02,C,1.83
          NIBOR,3M,2020-01-02,D,1.80
          NIBOR,3M,2020-01-02,E,1.84
          NIBOR,3M,2020-01-02,F,1.86
      - *no_calendar
      - *no_banks
    expect:
      rows:
        - {bank: A, reason: trimmed as high}
        - {bank: B, reason: trimmed as low}
        - {bank: C, reason: null}
        - {bank: D, reason: null}
        - {bank: E, reason: null}
        - {bank: F, reason: null}

  - name: of_ten_quotes_euribor_drops_15_percent_rounded_up_and_libor_drops_two
    model: int_quote_rule
    given:
      - input: source('settings', 'benchmarks')
        rows:
          - {benchmark: EURIBOR, quotes: X, rule: euribor, trim: 0.15, lenders: all}
          - {benchmark: LIBOR, quotes: X, rule: libor, lenders: all}
      - input: ref('stg_panel_quotes')
        format: sql
        rows: |
          select 'X' as benchmark, '3M' as tenor, date '2020-01-02' as date, 'B' || n as bank, n as rate,
            null as file_id, null as source_row
          from range(10) as banks (n)
      - *no_calendar
      - *no_banks
    expect:
      # Of nine, 15% is 1.35.
      format: csv
      rows: |
        benchmark,bank,reason,dropped_of_one_fewer
        EURIBOR,B0,trimmed as low,1
        EURIBOR,B1,trimmed as low,1
        EURIBOR,B2,,1
        EURIBOR,B3,,1
        EURIBOR,B4,,1
        EURIBOR,B5,,1
        EURIBOR,B6,,1
        EURIBOR,B7,,1
        EURIBOR,B8,trimmed as high,1
        EURIBOR,B9,trimmed as high,1
        LIBOR,B0,trimmed as low,2
        LIBOR,B1,trimmed as low,2
        LIBOR,B2,,2
        LIBOR,B3,,2
        LIBOR,B4,,2
        LIBOR,B5,,2
        LIBOR,B6,,2
        LIBOR,B7,,2
        LIBOR,B8,trimmed as high,2
        LIBOR,B9,trimmed as high,2

  - name: a_mean_keeps_all_a_trimmed_mean_the_middle_half_and_a_median_one_rate
    model: int_volume_rule
    given:
      - input: source('settings', 'benchmarks')
        rows:
          - {benchmark: MEAN, rule: weighted-mean}
          - {benchmark: TRIMMED, rule: trimmed-weighted-mean, trim: 0.25}
          - {benchmark: MEDIAN, rule: weighted-median}
      - input: ref('int_volume_inputs')
        format: csv
        rows: |
          benchmark,level_rate,size,rate_sum,reason
          MEAN,0,10,100000000000,
          MEAN,0,30,600000000000,
          MEAN,0,60,1800000000000,lender not admitted
          TRIMMED,1,10,100000000000,
          TRIMMED,2,40,800000000000,
          TRIMMED,3,50,1500000000000,
          MEDIAN,1,10,100000000000,
          MEDIAN,2,40,800000000000,
          MEDIAN,3,50,1500000000000,
    expect:
      format: csv
      rows: |
        benchmark,level_rate,kept_size,kept_rate_sum
        MEAN,0,40,700000000000
        TRIMMED,1,0,0
        TRIMMED,2,25,500000000000
        TRIMMED,3,25,750000000000
        MEDIAN,1,0,0
        MEDIAN,2,40,800000000000
        MEDIAN,3,0,0

  - name: nowa_2020_carries_loans_for_three_thin_days_and_then_takes_the_policy_rate
    model: int_nowa_2020_rule
    given:
      - input: source('settings', 'benchmarks')
        rows: [{benchmark: NOWA, rule: nowa-2020, min_contributors: 3, min_volume: 1000}]
      - input: ref('int_benchmark_days')
        format: csv
        rows: |
          benchmark,day_number,in_data,is_blind,lenders,borrowers,volume
          NOWA,1,true,false,3,3,1000
          NOWA,2,true,false,2,3,1000
          NOWA,3,true,false,3,2,1000
          NOWA,4,true,true,0,0,0
          NOWA,5,true,false,3,3,999
          NOWA,6,true,false,0,0,0
          NOWA,7,true,false,3,3,1000
    expect:
      format: csv
      rows: |
        last_number,first_number,method
        1,1,normal
        2,1,contingency
        3,1,contingency
        4,4,normal
        5,1,contingency
        6,6,policy_rate
        7,7,normal

  - name: a_window_reaches_back_its_lag_and_is_widened_until_it_has_its_volume
    model: int_window_rule
    given:
      - input: source('settings', 'benchmarks')
        rows:
          - {benchmark: BACK, rule: window, lag_days: 1, max_lag_days: 2, two_sided: false, min_volume: 100}
          - {benchmark: BOTH, rule: window, lag_days: 10, max_lag_days: 10, two_sided: true, min_volume: 0}
      - input: ref('int_benchmark_days')
        format: csv
        rows: |
          benchmark,tenor,date,day_number,in_data,volume,volume_so_far
          BACK,3M,2013-03-08,0,false,0,0
          BACK,3M,2013-03-11,1,false,60,60
          BACK,3M,2013-03-12,2,true,40,100
          BACK,3M,2013-03-13,3,true,10,110
          BACK,3M,2013-03-14,4,true,10,120
          BOTH,3M,2013-03-15,15,true,0,0
    expect:
      format: csv
      rows: |
        benchmark,date,method,first_number,last_number
        BACK,2013-03-12,normal,1,2
        BACK,2013-03-13,widened,1,3
        BACK,2013-03-14,normal,3,4
        BOTH,2013-03-15,normal,5,25

  - name: a_deal_loses_weight_with_age_and_a_carried_loan_follows_the_policy_rate
    model: int_sample_days
    given:
      - input: source('settings', 'benchmarks')
        rows: [{benchmark: TERM, decay: 0.5}, {benchmark: NOWA, decay: 1}]
      - input: ref('int_deal_windows')
        format: csv
        rows: |
          benchmark,tenor,date,day_number,first_number,last_number,method,policy_rate
          TERM,3M,2021-03-03,3,1,3,normal,1.25
          NOWA,ON,2021-03-02,2,2,2,normal,1.00
          NOWA,ON,2021-03-03,3,2,3,contingency,1.25
      - input: ref('int_benchmark_day_totals')
        rows: [{benchmark: TERM, tenor: 3M, sample_number: 3, volume: 100}]
      - {input: ref('int_window_reaches'), rows: []}
    expect:
      format: csv
      rows: |
        benchmark,date,sample_number,decay_factor,policy_change
        TERM,2021-03-03,1,0.25,0
        TERM,2021-03-03,2,0.5,0
        TERM,2021-03-03,3,1,0
        NOWA,2021-03-02,2,1,0
        NOWA,2021-03-03,2,1,0.25
        NOWA,2021-03-03,3,1,0

  - name: a_half_is_rounded_away_from_zero
    model: int_rule_fixings
    given:
      - input: source('settings', 'benchmarks')
        rows: [{benchmark: NIBOR, decimals: 2}]
      - input: ref('int_fixing_days')
        rows:
          - {benchmark: NIBOR, tenor: 3M, rate_sum: 73400000000, size: 4}
          - {benchmark: NIBOR, tenor: 1M, rate_sum: -73400000000, size: 4}
          - {benchmark: NIBOR, tenor: 6M, rate_sum: 73399999999, size: 4}
    expect:
      rows: [{tenor: 3M, rate: 1.84}, {tenor: 1M, rate: -1.84}, {tenor: 6M, rate: 1.83}]

  - name: without_one_of_six_quotes_the_middle_three_of_the_rest_are_kept
    model: int_quotes_without_bank
    given:
      - input: ref('int_quote_rule')
        format: csv
        rows: |
          benchmark,tenor,date,bank,rate,admitted,place,quotes,dropped_of_one_fewer
          NIBOR,3M,2020-01-02,A,1,true,1,6,1
          NIBOR,3M,2020-01-02,B,2,true,2,6,1
          NIBOR,3M,2020-01-02,C,4,true,3,6,1
          NIBOR,3M,2020-01-02,D,8,true,4,6,1
          NIBOR,3M,2020-01-02,E,16,true,5,6,1
          NIBOR,3M,2020-01-02,F,32,true,6,6,1
    expect:
      rows:
        - {bank: A, size: 3, rate_sum: 280000000000} # 4 + 8 + 16
        - {bank: B, size: 3, rate_sum: 280000000000}
        - {bank: C, size: 3, rate_sum: 260000000000} # 2 + 8 + 16
        - {bank: D, size: 3, rate_sum: 220000000000} # 2 + 4 + 16
        - {bank: E, size: 3, rate_sum: 140000000000} # 2 + 4 + 8
        - {bank: F, size: 3, rate_sum: 140000000000}

  - name: without_a_lender_the_others_volume_is_trimmed_afresh
    model: int_volumes_without_bank
    given:
      - input: ref('int_volume_inputs')
        format: csv
        rows: |
          benchmark,tenor,date,contributor,level_rate,size,rate_sum
          T,ON,2021-03-01,A,1,20,200000000000
          T,ON,2021-03-01,B,2,20,400000000000
          T,ON,2021-03-01,A,3,20,600000000000
          T,ON,2021-03-01,C,4,40,1600000000000
      - input: ref('int_volume_rule')
        format: csv
        rows: |
          benchmark,tenor,date,is_median,trim_millionths,level_rate,size_below,size_through,rate_sum_through,total_size
          T,ON,2021-03-01,false,250000,1,0,20,200000000000,100
          T,ON,2021-03-01,false,250000,2,20,40,600000000000,100
          T,ON,2021-03-01,false,250000,3,40,60,1200000000000,100
          T,ON,2021-03-01,false,250000,4,60,100,2800000000000,100
    expect:
      rows:
        - {bank: A, size: 30, rate_sum: 1100000000000} # 5 at 2%, 25 at 4%
        - {bank: B, size: 40, rate_sum: 1400000000000} # 20 at 3%, 20 at 4%
        - {bank: C, size: 30, rate_sum: 600000000000} # 5 at 1%, 20 at 2%, 5 at 3%
