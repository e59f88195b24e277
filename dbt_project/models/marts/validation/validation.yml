models:
  - name: loan_validation
    description: One row per breakdown and subject, with the inferred loans set against the reported trades.
    data_tests:
      - unique_key: {arguments: {columns: [breakdown, subject]}}
    columns:
      - name: breakdown
        description: One of all, lender, borrower, kind, month and confidence.
      - name: subject
        description: >
          The word all, a bank, a kind of loan, the month of the start, or a range of confidence with its lower edge.
      - name: reported
        description: >
          Reported deposits between banks that start and end on days with payments. By kind they are overnight or
          term, whatever loan matches them. Empty by confidence. The banks must be known, and of different groups.
      - name: inferred
        description: >
          Inferred loans of the banks and days that the reports cover. A table covers a bank only on days when any
          bank has a trade, and a list without reporters is taken as all of its lenders' deals. Not covered are a
          silence of five such days or more that the bank would keep less than once in 1,000 times, the day of a trade
          that comes late, and a bank that reports only in other currencies.
      - name: matched
        description: Those loans that a reported trade confirms.
      - name: share_confirmed
        description: >
          matched divided by inferred, which is the precision. It understates how many loans are true by those that
          nobody reports, so allow for that beside mean_confidence.
      - name: share_found
        description: found divided by reported, which is the recall.
      - name: found
        description: >
          The reported trades that are among the loans. It differs from matched where one loan is several trades.
      - name: share_volume_confirmed
        description: As share_confirmed, by principal.
      - name: share_volume_found
        description: As share_found, by principal.
      - name: share_own_confirmed
        description: As share_confirmed, without the loans whose payments name a customer.
      - name: mean_confidence
        description: The share of the loans that Roundlot expects to be true, from the payments alone.
  - name: deal_matches
    description: One row per reported trade and per inferred loan that the reports cover, with its match or why it has none.
    data_tests:
      - unique_key: {arguments: {columns: [side, trade_date, deal_id]}}
    columns:
      - name: side
        description: Either inferred or reported.
      - name: deal_id
        description: The loan_id of marts.loans, or the deal_id of marts.trades.
      - name: trade_date
        description: The day of the deal. Empty for a loan.
      - name: kind
        description: The loan's kind. A trade does not say how it is paid, so it is overnight or term.
      - name: lender
        description: The bank that lent.
      - name: borrower
        description: The bank that borrowed.
      - name: start_date
        description: When the money moves.
      - name: maturity_date
        description: When it is repaid.
      - name: principal
        description: In whole currency units.
      - name: rate
        description: Percent per year.
      - name: confidence
        description: The loan's confidence.
      - name: for_customer
        description: Whether the loan's payments name a customer.
      - name: not_compared
        description: >
          Why it enters no share. For a loan, that it is reported with a floating rate. For a trade, one of not between banks, unknown bank, not a deposit, outside the payments, with the central bank and within one group.
      - name: matched
        description: Whether the other side shows it too.
      - name: matched_by
        description: >
          One of terms, one bank (the report names no counterparty), nights and sums. Another account of the bank's
          group will do. By nights, a rolled loan matches a trade for each night, and by sums a bundle matches the sum
          of its trades.
      - name: cause
        description: >
          Why it is likely to be unmatched. A trade is settled elsewhere if neither its principal nor its repayment is
          among the payments; an odd amount if it is also no round lot, since such payments are not all looked at; and
          paid but not inferred if one of them is there. Either side is for a customer if the payments name one, or
          the other side has the same deal with another counterparty; and has other terms if the other side has the
          same banks, start and principal with another rate or maturity. For a loan, report cancelled means that it
          was reported and then cancelled, false match that its confidence is under 0.5 or empty, and unreported none
          of these.
      - name: other_deal_id
        description: A deal that it is matched to, or the near miss that gives its cause.
      - name: file_id
        description: The file with the trade's report; see audit.files.
      - name: source_row
        description: Its row in that file.
