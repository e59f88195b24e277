sources:
  - name: settings
    tables:
      - name: reliability

models:
  - name: reliability_days
    description: >-
      One row per panel bank and day with inferred figures, in the period that the panel's reports
      cover. Figures 4 and 5 of Akram and Christophersen.
    data_tests:
      - unique_key: {arguments: {columns: [date, bank]}}
    columns:
      - name: date
        description: The day of the lending.
      - name: bank
        description: The lender.
      - name: lending
        description: Which sources show it lending (both, inferred_only, reported_only or neither).
      - name: inferred_volume
        description: The principal of its inferred overnight loans.
      - name: reported_volume
        description: The volume that it reported; zero without a report.
      - name: inferred_rate
        description: The volume-weighted rate of its inferred overnight loans, in percent.
      - name: reported_rate
        description: The rate that it reported, in percent.
      - name: rate_gap_bp
        description: The inferred rate less the reported one.
      - name: customer_volume
        description: The principal of its inferred overnight loans for customers, whether or not they are counted.
      - &market_volume
        name: market_volume
        description: The inferred volume of all lenders that day, on the panel or not.
  - name: reliability_market_days
    description: One row per day of reliability_days, for the whole panel. Figures 1 and 2 of Akram and Christophersen.
    data_tests:
      - unique_key: {arguments: {columns: [date]}}
    columns:
      - name: date
        description: The day of the lending.
      - name: inferred_volume
        description: The principal of the panel's inferred overnight loans.
      - name: reported_volume
        description: The volume that the panel reported.
      - name: inferred_rate
        description: The volume-weighted inferred rate, in percent and unrounded. The paper's NOWA-F.
      - name: reported_rate
        description: The volume-weighted reported rate, in percent and unrounded. On a normal day, the paper's NOWA.
      - name: rate_gap_bp
        description: The inferred rate less the reported one.
      - name: normal
        description: Whether the nowa-2011 benchmark was fixed from traded volumes. Without one, whether any lending was reported.
      - *market_volume
      - name: share_panel
        description: The panel's share of that volume.
  - name: reliability_by_bank
    description: One row per panel bank, with how well its lending is inferred. Tables 1, 2, 3, 6 and 11 and figure 6 of Akram and Christophersen.
    data_tests:
      - unique_key: {arguments: {columns: [bank]}}
    columns:
      - name: bank
        description: The lender.
      - name: days
        description: The days on which it can be compared.
      - name: days_both
        description: Those on which both sources show it lending.
      - name: market_share_inferred
        description: Its part of the panel's inferred volume on those days, from 0 to 1.
      - name: market_share_reported
        description: Its part of the panel's reported volume on those days, from 0 to 1.
      - name: market_share_gap_pp
        description: The inferred market share less the reported one, in percentage points.
      - name: market_share_ratio
        description: The inferred market share over the reported one.
      - name: share_both
        description: The share of days on which both sources show lending.
      - name: share_inferred_only
        description: The share of days with inferred lending and none reported (type 1 errors).
      - name: share_reported_only
        description: The share of days with reported lending and none inferred (type 2 errors).
      - name: share_neither
        description: The share of days on which neither source shows lending.
      - name: share_correct
        description: share_both plus share_neither.
      - name: share_volume_exact
        description: The share of days_both on which the volumes are equal.
      - name: share_volume_over
        description: The share of days_both on which the inferred volume is higher.
      - name: share_volume_under
        description: The share of days_both on which the inferred volume is lower.
      - name: share_rate_same
        description: The share of days_both on which the rates are under 0.5 bp apart.
      - name: share_rate_over
        description: The share of days_both on which the inferred rate is at least 0.5 bp higher.
      - name: share_rate_under
        description: The share of days_both on which the inferred rate is at least 0.5 bp lower.
      - name: mean_over_bp
        description: The mean gap on the days when the inferred rate is higher.
      - name: mean_under_bp
        description: The mean gap on the days when the inferred rate is lower; negative.
      - name: rmse_volume
        description: The root mean square volume gap on days_both, as a fraction of the mean reported volume on them.
      - name: rmse_rate_bp
        description: The root mean square rate gap on days_both.
      - name: note
        description: Why figures are missing, where they are.
      - name: customer_volume
        description: The principal of its inferred overnight loans for customers, whether or not they are counted.
  - name: reliability_distributions
    description: >-
      One row per measure, bank and size of gap between the sources. Tables 4, 5 and 7 of Akram and
      Christophersen. Edges are compared in exact decimals, and an exact volume falls in [0, 0.05).
    data_tests:
      - unique_key: {arguments: {columns: [measure, bank, bucket]}}
    columns:
      - name: measure
        description: volume (inferred over reported, less 1), rate (the absolute gap in bp) or market_rate (the same for the panel, on normal days).
      - name: bank
        description: The lender; empty for market_rate.
      - name: bucket
        description: 1 for the lowest bucket, and so on.
      - name: lower_edge
        description: Inside the bucket, except for market_rate, where only 0 is. Empty if there is none.
      - name: upper_edge
        description: Outside the bucket, except for market_rate. Empty if there is none.
      - name: days
        description: The days in the bucket, of those on which both sources show lending.
      - name: share_days
        description: Their share of those days.
  - name: reliability_by_horizon
    description: One row per bank and length of rolling window, and the same for the panel. Table 8 of Akram and Christophersen.
    data_tests:
      - unique_key: {arguments: {columns: [bank, lending_days]}}
    columns:
      - name: bank
        description: The lender; empty for the panel as a whole.
      - name: lending_days
        description: The window's length (1, 5 or 20), in days on which both sources show lending.
      - name: windows
        description: How many full windows there are. With none, the gaps are empty.
      - name: rate_gap_bp
        description: The mean absolute gap between the windows' volume-weighted spreads to the policy rate.
      - name: volume_gap
        description: The total of the absolute gaps between the windows' volumes, over their total reported volume.
