"""Invented payment messages between the banks AAAANOKK and BBBBNOKK."""

A, B = "AAAANOKK", "BBBBNOKK"
UETR = "00000000-0000-4000-8000-000000000001"


def agent(name, bic):
    return f"<{name}><FinInstnId><BICFI>{bic}</BICFI></FinInstnId></{name}>"


def document(kind, body):
    namespace = f"urn:iso:std:iso:20022:tech:xsd:{kind}.001.08"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<Document xmlns="{namespace}">{body}</Document>\n'
    )


def transfer(reference="R1", amount="1000000.00", customer=False):
    root, kind = ("FIToFICstmrCdtTrf", "pacs.008") if customer else ("FICdtTrf", "pacs.009")
    debtor = "<Dbtr><Nm>Fish &amp; Co</Nm></Dbtr>" if customer else agent("Dbtr", "CCCCSESS")
    return document(
        kind,
        f"<{root}><GrpHdr><MsgId>M</MsgId><NbOfTxs>1</NbOfTxs></GrpHdr>\n<CdtTrfTxInf>"
        f"<PmtId><InstrId>{reference}</InstrId><UETR>{UETR}</UETR></PmtId>"
        f'<IntrBkSttlmAmt Ccy="NOK">{amount}</IntrBkSttlmAmt>'
        "<IntrBkSttlmDt>2012-03-01</IntrBkSttlmDt>"
        "<SttlmTmIndctn><CdtDtTm>2012-03-01T09:00:00Z</CdtDtTm></SttlmTmIndctn>"
        f"{agent('InstgAgt', A + 'XXX')}{agent('InstdAgt', B)}{debtor}{agent('Cdtr', B)}"
        f"</CdtTrfTxInf></{root}>",
    )


def entry(side, reference="R1", status="BOOK", uetr=UETR, more="", details=None):
    """A payment from A to B, as the debited or the credited account shows it."""
    other = agent("CdtrAgt", B) if side == "DBIT" else agent("DbtrAgt", A)
    references = f"<Refs><InstrId>{reference}</InstrId><UETR>{uetr}</UETR></Refs>"
    transactions = "".join(
        f"<TxDtls>{references}{amount}<RltdAgts>{other}</RltdAgts></TxDtls>"
        for amount in [f'<Amt Ccy="NOK">{part}</Amt>' for part in details or ()] or [""]
    )
    return (
        f'\n<Ntry><Amt Ccy="NOK">1000000</Amt><CdtDbtInd>{side}</CdtDbtInd>{more}'
        f"<Sts><Cd>{status}</Cd></Sts><ValDt><Dt>2012-03-01</Dt></ValDt>"
        f"<NtryDtls>{transactions}</NtryDtls></Ntry>"
    )


def statement(owner, *entries):
    account = f"<Id><Othr><Id>{owner[0]}1</Id></Othr></Id>"
    account += f"<Ownr><Id><OrgId><AnyBIC>{owner}</AnyBIC></OrgId></Id></Ownr>"
    body = f"<Stmt><Acct>{account}</Acct>{''.join(entries)}</Stmt>"
    return document("camt.053", f"<BkToCstmrStmt>{body}</BkToCstmrStmt>")


def mt(kind="202", reference="R1", received=False, fields=":58A:DDDDDKKK"):
    route = f"{B}AXXX0000000000}}{{2:O{kind}0900120301{A}AXXX00000000001203010900N"
    if not received:
        route = f"{A}AXXX0000000000}}{{2:I{kind}{B}XXXXN"
    text = f":20:{reference}\n:32A:120301NOK1000000,\n{fields}"
    return f"{{1:F01{route}}}{{3:{{121:{UETR}}}}}{{4:\n{text}\n-}}".replace("\n", "\r\n")
