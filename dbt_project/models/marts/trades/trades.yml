models:
  - name: trades
    description: One row per live trade at a fixed rate in the market's currency, however many reported it.
    data_tests:
      - unique_key: {arguments: {columns: [trade_date, trade_id, reporter]}}
    columns:
      - name: trade_date
        description: >
          The day of the deal. In auth.013, TradDt. A revision may change it, unless it has no reporter or its
          reporter uses ids again on other days.
      - name: trade_id
        description: >
          Unique within its day and reporter. In auth.013, PrtryTxId.
      - name: traded_at
        description: >
          The time of the deal, in market time. In auth.013, TradDt, unless it has no time or is exactly midnight.
      - name: start_date
        description: >
          When the money moves. In auth.013, SttlmDt.
      - name: maturity_date
        description: >
          When it is repaid. In auth.013, MtrtyDt. A cancellation in a table may leave it, the principal and the rate
          empty.
      - name: lender
        description: >
          The bank that lent. An LEI that no bank has stays as it is. In auth.013, the reporter or CtrPtyId, as TxTp
          says. An LEI follows its bank to a successor, and a name is looked up among the banks.
      - name: borrower
        description: >
          The bank that borrowed. In auth.013, the reporter or CtrPtyId, as TxTp says.
      - name: principal
        description: >
          In whole currency units. In auth.013, TxNmnlAmt, whatever the DealPric.
      - name: rate
        description: >
          Percent per year. In auth.013, DealRate. A floating trade needs none.
      - name: instrument
        description: >
          One of deposit, cd, cp, repo, call, frn and other. In auth.013, DPST is deposit, CEOD cd, COPR and ABCP cp,
          CACM call, FRNT frn and OTHR other.
      - name: currency
        description: >
          The principal's currency. In auth.013, that of TxNmnlAmt.
      - name: reporter
        description: >
          Whose report holds. A revised report holds over one that is not, and otherwise the lender's. In auth.013,
          RptgAgt. An LEI that no bank has gives a warning.
      - name: status
        description: >
          NEWT as first reported, AMND if amended, CORR if corrected. In auth.013, RptdTxSts. An amendment or
          correction holds over the new trade.
      - name: reported_at
        description: >
          The time that the report is as of, which puts a trade's revisions in order. In auth.013, the end of RefPrd.
          Of several revisions the last by reported_at holds, then by sent_at, then by file and row. One without it
          counts as the last.
      - name: sent_at
        description: >
          When the report was made, which orders revisions with the same reported_at. In auth.013, CreDt of the
          envelope's AppHdr.
      - name: counterparty_sector
        description: >
          The sector of the reporter's counterparty, if the report gives one. In auth.013, Sctr, where the
          counterparty is not named.
      - name: rate_type
        description: >
          Always fixed; marts.trades_left_out has the others. In auth.013, RateTp.
      - name: uti
        description: >
          The unique transaction id that both sides use. In auth.013, UnqTxIdr. A word such as N/A is none.
      - name: counterparty_trade_id
        description: >
          The other side's trade_id. In auth.013, CtrPtyPrtryTxId.
      - name: novated_trade_id
        description: >
          The trade that a novation takes over. In auth.013, RltdPrtryTxId.
      - name: sector
        description: >
          The sector that benchmarks filter on. Where the report gives none, S122 for a known bank and S121 for the central bank.
      - name: deal_id
        description: >
          Its id in fixing_inputs and deal_matches. The trade_id, with the reporter added if the day has that id twice.
      - name: other_reporter
        description: Who else reported it.
      - name: other_trade_id
        description: Its id in that report.
      - name: file_id
        description: The file with the report; see audit.files.
      - name: source_row
        description: Its row in that file, or the line on which it begins.
      - name: source_part
        description: Its sheet or zip member, where the file has several.
  - name: trades_left_out
    description: One row per reporter and trade that is not in marts.trades, with the reason.
    data_tests:
      - unique_key: {arguments: {columns: [trade_date, trade_id, reporter]}}
    columns:
      - name: trade_date
        description: The day of the deal.
      - name: trade_id
        description: Unique within its day and reporter.
      - name: reporter
        description: Who reported it.
      - name: reason
        description: One of cancelled, reported twice, other currency, floating rate and novation.
      - name: lender
        description: The bank that lent. An LEI that no bank has stays as it is.
      - name: borrower
        description: The bank that borrowed.
      - name: start_date
        description: When the money moves.
      - name: maturity_date
        description: When it is repaid.
      - name: principal
        description: In whole currency units.
      - name: currency
        description: The principal's currency.
      - name: rate
        description: Percent per year.
      - name: other_reporter
        description: Whose report of the same trade holds over this one.
      - name: other_trade_id
        description: Its id in that report.
      - name: doubt
        description: Set if a cancellation has no trade, or if the trade was reported again after it.
      - name: file_id
        description: The file with its last terms; see audit.files.
      - name: source_row
        description: Its row in that file, or the line on which it begins.
      - name: source_part
        description: Its sheet or zip member, where the file has several.
  - name: trade_disagreements
    description: >
      One row per trade, other report of it, and column in which the two differ. A trade that the other bank should
      have reported, and did not, is listed too.
    data_tests:
      - unique_key: {arguments: {columns: [trade_date, trade_id, reporter, other_reporter, other_trade_id, column_name]}}
    columns:
      - name: trade_date
        description: The day of the deal.
      - name: trade_id
        description: Unique within its day and reporter.
      - name: reporter
        description: Whose report holds.
      - name: other_trade_id
        description: The trade's id in the other report.
      - name: other_reporter
        description: Who says otherwise.
      - name: column_name
        description: >
          The column that differs. It is status if only the other cancelled the trade, and reported if the other's reports of that day lack it.
      - name: value
        description: What holds, as text.
      - name: other_value
        description: What the other says.
      - name: paired_by
        description: >
          How the two are known as one trade. One of uti, counterparty_trade_id, terms, trade_id and similar terms.
          Different UTIs, or times over 30 minutes apart, keep apart two reports that only share a trade_id or have
          similar terms.
      - name: file_id
        description: The file with the report; see audit.files.
      - name: source_row
        description: Its row in that file, or the line on which it begins.
      - name: other_file_id
        description: The file with the other report.
      - name: other_source_row
        description: Its row in that file.
