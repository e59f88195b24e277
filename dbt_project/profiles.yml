roundlot:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: "{{ env_var('ROUNDLOT_DATABASE') }}"
      schema: marts
      # DuckDB spreads one query over all cores, and two queries at once would share its memory.
      threads: 1
