name: roundlot
profile: roundlot
macro-paths: [macros, materializations]

flags:
  send_anonymous_usage_stats: false

models:
  roundlot:
    staging:
      +schema: staging
      +materialized: view
    intermediate:
      +schema: intermediate
      +materialized: table
    marts:
      +schema: marts
      +materialized: table
