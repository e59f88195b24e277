models:
  - name: int_compared_deals
    description: One row per reported trade, and per inferred loan of the reports' time, with why it is not compared.
  - name: int_deal_matches
    description: One row per loan or trade that the other side shows too, with a deal that it is matched to.
  - name: int_paid_trades
    description: One row per reported trade that matches no loan, although it seems to have been paid in this system.
