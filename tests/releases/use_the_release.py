"""A script for the released code: it makes a folder with a history, and notes what it answers.

    python use_the_release.py FOLDER NOTES.json

It is one process, so that the stack is imported once. The market is simulated.
"""

import json
import sys
from datetime import date
from pathlib import Path

import interface
from roundlot.calendars import business_days
from typer.testing import CliRunner

from roundlot import connect
from roundlot.cli import app
from roundlot.simulation.quotes import write_quotes

OWN_QUERY = """
select value_date::varchar as subject, max(amount)::double as largest
from raw.payments group by value_date
"""
OWN_SUITE = {
    "name": "large_payments",
    "meta": {"asset": "raw.payments"},
    "expectations": [
        {
            "meta": {"name": "no_payment_over_a_million"},
            "description": "A payment exceeds our limit.",
            "severity": "warning",
            "type": "expect_column_values_to_be_between",
            "kwargs": {"column": "largest", "max_value": 1_000_000},
        }
    ],
}


def transfer(reference, day, sender, receiver, amount):
    agents = "".join(
        f"<{role}><FinInstnId><ClrSysMmbId><MmbId>{bank}</MmbId></ClrSysMmbId></FinInstnId></{role}>"
        for role, bank in (("InstgAgt", sender), ("InstdAgt", receiver))
    )
    return f"""<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.009.001.08"><FICdtTrf>
<GrpHdr><MsgId>{reference}</MsgId><NbOfTxs>1</NbOfTxs></GrpHdr>
<CdtTrfTxInf><PmtId><InstrId>{reference}</InstrId></PmtId>
<IntrBkSttlmAmt Ccy="NOK">{amount}</IntrBkSttlmAmt><IntrBkSttlmDt>{day}</IntrBkSttlmDt>{agents}
</CdtTrfTxInf></FICdtTrf></Document>
"""


# The release counts a rejected payment. This one and the next make a night's loan at 2.40%.
MESSAGES = f"""{transfer("STOPPED", "2011-10-19", "BANK001", "OUTSIDER", "7300000000")}
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.002.001.10"><FIToFIPmtStsRpt>
<GrpHdr><MsgId>NO</MsgId><CreDtTm>2011-10-19T09:00:00+02:00</CreDtTm></GrpHdr>
<TxInfAndSts><OrgnlInstrId>STOPPED</OrgnlInstrId><TxSts>RJCT</TxSts></TxInfAndSts>
</FIToFIPmtStsRpt></Document>
{transfer("PAID", "2011-10-20", "OUTSIDER", "BANK001", "7300480000")}"""


def main(folder, notes):
    def roundlot(*words):
        done = CliRunner().invoke(app, [*words, "--dir", str(folder)], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done.stdout

    def first(query):
        with connect(folder) as connection:
            return [str(value) for value in connection.execute(query).fetchall()[0]]

    roundlot("simulate", "--days", "25", "--banks", "10", "--payments-per-day", "150")
    write_quotes(folder, business_days("norway", date(2011, 10, 3), date(2011, 11, 4)), seed=1)
    (folder / "expectations").mkdir()
    (folder / "expectations/large_payments.sql").write_text(OWN_QUERY)
    (folder / "expectations/large_payments.json").write_text(json.dumps(OWN_SUITE))
    inbox = folder / "inbox"
    (inbox / "panel_reports/wrong.csv").write_text(
        "date,bank,volume,rate\n2011-11-07,BANK001,900000000,2.60\n"
    )
    (inbox / "payments/messages.xml").write_text(MESSAGES)
    roundlot("run")

    # One file is withdrawn. Another is replaced, with all of one day's 3M quotes ten points up.
    roundlot("withdraw", "inbox/panel_reports/wrong.csv", "--reason", "Sent in error")
    quotes = inbox / "panel_quotes/panel_quotes.csv"
    rows = [line.split(",") for line in quotes.read_text().splitlines()]
    for row in rows:
        if row[:3] == ["2011-10-12", "NIBOR", "3M"]:
            row[-1] = f"{float(row[-1]) + 0.1:.2f}"
    quotes.write_text("".join(f"{','.join(row)}\n" for row in rows))
    roundlot("run")

    loan_id, day, payment_id = first("""
        select loan_id, start_date, start_payment_id from marts.loans
        where kind = 'overnight' order by alternatives desc, loan_id
    """)
    other_payment = first("""
        select value_date, payment_id from marts.payments
        anti join marts.loan_payments using (value_date, payment_id)
        where amount % 1000000 = 0 order by all
    """)
    questions = [
        ["fixing", "NIBOR", "2011-10-12", "--tenor", "3M"],
        ["fixing", "NOWA", "2011-10-12"],
        ["fixing", "NOWA-F", "2011-10-12"],
        ["fixing", "TERM", "2011-10-25", "--tenor", "1M"],
        ["fixing", "NOWA", "2011-10-15"],
        ["loan", loan_id],
        ["payment", day, payment_id],
        ["payment", *other_payment],
    ]
    answers = [[each, roundlot("explain", *each, "--format", "json")] for each in questions]
    notes.write_text(json.dumps({"interface": interface.facts(folder), "explained": answers}))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
