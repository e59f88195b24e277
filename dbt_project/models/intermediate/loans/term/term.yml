models:
  - name: int_term_search
    description: One row per round lot, later payment back and day basis that may meet the rule for term loans.
    config:
      materialized: by_period
      meta:
        dated_by: maturity_date
        reach: [int_reaches, longest_loan_back]
        reaching: [int_lots]
  - name: int_term_rule
    description: One row per real or placebo candidate for a term loan.
    config:
      materialized: replaced_view
      meta: {dated_by: maturity_date}
