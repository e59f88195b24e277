"""The panel banks' daily auth.013 reports of their simulated deals, slips included."""

import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from roundlot.simulation.lending import NOBODY
from roundlot.simulation.reported_deals import CANCELLED, CERTIFICATE, FLOATING, FOREIGN, SHARES
from roundlot.simulation.world import World

_REPORT = """\
<?xml version="1.0" encoding="UTF-8"?>
<!-- Simulated. No bank, LEI or deal here is real. -->
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:auth.013.001.02"><MnyMktUscrdMktSttstclRpt>
<RptHdr><RptgAgt>{lei}</RptgAgt><RefPrd><FrDtTm>{day}T00:00:00</FrDtTm>\
<ToDtTm>{day}T23:59:59</ToDtTm></RefPrd></RptHdr>
<UscrdMktRpt>
{transactions}
</UscrdMktRpt></MnyMktUscrdMktSttstclRpt></Document>
"""
_NO_TRADES = "<DataSetActn>NOTX</DataSetActn>"
_INVESTOR = "<SctrAndLctn><Sctr>S124</Sctr><Lctn>NO</Lctn></SctrAndLctn>"
_FLOATING = (
    "<RateTp>VARI</RateTp><FltgRateNote><RefRateIndx>XS0000000009</RefRateIndx>"
    "<BsisPtSprd>0</BsisPtSprd></FltgRateNote>"
)


def lei_of(name: str) -> str:
    """An id in the form of ISO 17442, with its two check digits."""
    stem = f"SIMU00{name:0>12}"
    return f"{stem}{98 - int(''.join(str(int(each, 36)) for each in stem) + '00') % 97:02}"


def write_reports(world: World, deals: pd.DataFrame, folder: Path) -> None:
    """A zip file a month, with a report for each panel bank and business day."""
    sent: dict[tuple[int, int], list[str]] = defaultdict(list)
    rng, last = world.random("trade reports"), world.market.days - 1
    for deal in deals.itertuples():
        for lends in [True] * deal.by_lender + [False] * deal.by_borrower:
            reporter = deal.lender if lends else deal.borrower
            for later, status, told in _life(world, rng, deal, lends):
                day = min(deal.day + later, last)
                sent[day, reporter].append(_transaction(world, told, lends, status))
    folder.mkdir(parents=True, exist_ok=True)
    for month, days in groupby(range(last + 1), lambda day: str(world.dates[day])[:7]):
        with zipfile.ZipFile(folder / f"auth013_{month}.zip", "w") as archive:
            for day in days:
                for bank in world.panel.tolist():
                    name, date = world.names[bank], world.dates[day]
                    transactions = "\n".join(sent[day, bank]) or _NO_TRADES
                    text = _REPORT.format(lei=lei_of(name), day=date, transactions=transactions)
                    # A bare ZipInfo has a fixed time, so the same seed gives the same bytes.
                    member = zipfile.ZipInfo(f"{date}_{name}.xml")
                    archive.writestr(member, text, zipfile.ZIP_DEFLATED)


def _life(
    world: World, rng: np.random.Generator, deal: Any, lends: bool
) -> Iterator[tuple[int, str, Any]]:
    """One side's reports of a deal: the business days after it, the status and what is told."""
    if deal.disputed:
        yield 0, "NEWT", deal if lends else deal._replace(rate=deal.rate + 0.05)
        return
    if rng.random() < SHARES.revised:
        slips = (
            deal._replace(rate=deal.rate + 0.25),
            deal._replace(principal=deal.principal * 10),
            deal._replace(end=deal.end + 1),
        )
        first, second = rng.permutation(len(slips))[:2]
        yield 0, "NEWT", slips[first]
        if rng.random() < 0.3:
            yield 1, "CORR", slips[second]
        yield 2, str(rng.choice(["AMND", "CORR"])), deal
    else:
        yield 0, "NEWT", deal
    if deal.fate == CANCELLED:
        yield int(rng.integers(4)), "CANC", deal


def _transaction(world: World, deal: Any, lends: bool, status: str) -> str:
    number, date = deal.Index + 1, world.dates[deal.day]
    other = deal.borrower if lends else deal.lender
    name = world.names[other] if deal.customer == NOBODY else f"CUSTOMER{deal.customer + 1:02}"
    party = _INVESTOR if other == NOBODY else f"<LEI>{lei_of(name)}</LEI>"
    currency = world.settings.market.currency
    if deal.fate == FOREIGN:
        currency = "USD" if currency == "EUR" else "EUR"
    uti = f"<UnqTxIdr>SIMULATED{number}</UnqTxIdr>" * deal.has_uti
    rate = f"<RateTp>FIXE</RateTp><DealRate>{deal.rate:.6f}</DealRate>"
    return (
        f"<Tx><RptdTxSts>{status}</RptdTxSts>{uti}"
        f"<PrtryTxId>{'L' if lends else 'B'}{number}</PrtryTxId><CtrPtyId>{party}</CtrPtyId>"
        f"<TradDt><DtTm>{date + np.timedelta64(deal.dealt, 's')}</DtTm></TradDt>"
        f"<SttlmDt>{date}</SttlmDt><MtrtyDt>{world.dates[deal.end]}</MtrtyDt>"
        f"<TxTp>{'LEND' if lends else 'BORR'}</TxTp>"
        f"<InstrmTp>{'CEOD' if deal.fate == CERTIFICATE else 'DPST'}</InstrmTp>"
        f'<TxNmnlAmt Ccy="{currency}">{deal.principal // 100}.{deal.principal % 100:02}</TxNmnlAmt>'
        f"<DealPric>100</DealPric>{_FLOATING if deal.fate == FLOATING else rate}</Tx>"
    )
