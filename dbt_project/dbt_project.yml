name: roundlot
profile: roundlot
macro-paths: [macros, materializations]

# Nobody reads the comment that dbt would render for each statement.
query-comment:

flags:
  send_anonymous_usage_stats: false

models:
  roundlot:
    # For a folder's own models.
    +schema: marts
    +materialized: table
    staging:
      +schema: staging
      +materialized: replaced_view
    intermediate:
      +schema: intermediate
      +materialized: replaced_table
    marts:
      +materialized: replaced_table
