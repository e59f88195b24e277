models:
  - name: int_split_search
    description: One row per round lot that came back the next day, and payment that may be its interest.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, night_before]
        reaching: [int_ranked_lots]
  - name: int_split_rule
    description: One row per real or placebo candidate for a loan whose interest is paid apart.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_one_night_search
    description: One row per set of payments that may be a loan of one night, or per cap that the search reached.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, night_before]
        reaching: [int_dealing_payments, int_dealing_days]
        sources: [intermediate.int_dealing_payments.*, intermediate.int_dealing_days.*]
  - name: int_rolled_search
    description: The same for netted loans, facilities and rollovers.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_rollover]
        batches_at_once: 3
        reaching: [int_dealing_payments, int_near_repayments, int_dealing_days]
        sources: [intermediate.int_dealing_payments.*, intermediate.int_dealing_days.*]
  - name: int_learnt_term_search
    description: The same for term loans.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_loan_back]
        reaching: [int_round_sums, int_near_repayments, int_dealing_days]
        sources: [intermediate.int_dealing_payments.*, intermediate.int_dealing_days.*]
  - name: int_learnt_matches
    description: One row per real or placebo match of these searches, with the facts that their rules test.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_loan_back]
        reaching: [int_dealing_days]
  - name: int_one_night_rule
    description: One row per candidate for a loan of one night under the learnt habits.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_netted_rule
    description: One row per candidate for a loan that is renewed daily, with only the difference paid.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_facility_rule
    description: One row per candidate for a facility, or for a rollover under the learnt habits.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_learnt_term_rule
    description: One row per candidate for a term loan under the learnt habits.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
  - name: int_learnt_candidates
    description: One row per candidate of these four rules, with its kind and pattern.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
