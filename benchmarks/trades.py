"""Measures a million simulated reports of trades, from one auth.013 file to the live trades.

    python -m benchmarks.trades [--reports 1000000]

Each step runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import resource
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from benchmarks.ingest import alone
from roundlot.core.datasets import DATASETS
from roundlot.core.sqltext import literal
from roundlot.ingest.reading import read_file
from roundlot.settings import parse_settings
from roundlot.store.database import Warehouse
from roundlot.store.folder import Folder

SETTINGS = 'preset = "nok"'
BANKS, DEALS_A_DAY = 50, 2000
HEADER = (
    '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:auth.013.001.02"><MnyMktUscrdMktSttstclRpt>'
    "<RptHdr><RptgAgt>{0}</RptgAgt><RefPrd><FrDtTm>2021-01-01T00:00:00Z</FrDtTm>"
    "<ToDtTm>2021-12-31T18:00:00Z</ToDtTm></RefPrd></RptHdr><UscrdMktRpt>\n"
)
TRANSACTION = (
    "<Tx><RptdTxSts>{status}</RptdTxSts>{uti}<PrtryTxId>{side}{number}</PrtryTxId>"
    "<CtrPtyId><LEI>{other}</LEI></CtrPtyId><TradDt><DtTm>{day}T10:00:00Z</DtTm></TradDt>"
    "<SttlmDt>{day}</SttlmDt><MtrtyDt>{end}</MtrtyDt><TxTp>{side}</TxTp><InstrmTp>DPST</InstrmTp>"
    '<TxNmnlAmt Ccy="NOK">{millions}000000</TxNmnlAmt><DealPric>100</DealPric>'
    "<RateTp>FIXE</RateTp><DealRate>1.{rate:02}</DealRate></Tx>\n"
)
# Of 20 deals, each reported by both sides, one is amended and one is cancelled.
REPORTS_PER_DEAL = 2.2


def lei(bank: int) -> str:
    return f"SIMU00{bank % BANKS:012}00"


def transactions(bank: int, deals: int) -> Iterator[str]:
    for side, lender, other in (("LEND", bank, bank + 1), ("BORR", bank - 1, bank - 1)):
        for number in range(lender % BANKS, deals, BANKS):
            day = date(2021, 1, 1) + timedelta(number // DEALS_A_DAY)
            for status in ("NEWT", *{0: ["AMND"], 1: ["CANC"]}.get(number % 20, [])):
                yield TRANSACTION.format(
                    status=status,
                    uti=f"<UnqTxIdr>SIMULATED{number}</UnqTxIdr>" * (number % 3 == 0),
                    side=side,
                    number=number,
                    other=lei(other),
                    day=day,
                    end=day + timedelta(1),
                    millions=10 + number % 997,
                    rate=number % 7,
                )


def write_reports(path: Path, deals: int) -> None:
    with path.open("w") as stream:
        for bank in range(BANKS):
            stream.write(HEADER.format(lei(bank)))
            stream.writelines(transactions(bank, deals))
            stream.write("</UscrdMktRpt></MnyMktUscrdMktSttstclRpt></Document>\n")


def connect(folder: Path) -> duckdb.DuckDBPyConnection:
    limit = parse_settings(SETTINGS).engine.memory_limit
    config = {"memory_limit": limit, "temp_directory": str(folder / "spill")}
    connection = duckdb.connect(folder / "work.duckdb", config=config)
    connection.execute("set enable_progress_bar = false")
    return connection


def usage(rows: int) -> tuple[int, float, float]:
    return rows, time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def read(folder: Path) -> tuple[int, float, float]:
    source, target, settings = folder / "xml", folder / "rows", parse_settings(SETTINGS)
    with connect(folder) as connection:
        reading = read_file(source, "xml", DATASETS["trades"], settings, target, "f", connection)
    return usage(reading.rows)


def resolve(folder: Path) -> tuple[int, float, float]:
    from roundlot.pipeline import raw
    from roundlot.store.database import create_table
    from tests.support.models import Models

    models = Models(SETTINGS, warehouse=Warehouse(Folder(folder), connect(folder)))
    for table in raw.TABLES:
        create_table(models.connection, table)
    models.given("raw.trades", f"from read_parquet({literal(folder / 'rows')})")
    [(live,)] = models.rows("select count(*) from marts.trades")
    return usage(live)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--reports", type=int, default=1_000_000)
    deals = -int(-parser.parse_args().reports / REPORTS_PER_DEAL // 20) * 20
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_reports(folder / "xml", deals)
        size = (folder / "xml").stat().st_size / 1e6
        print(f"{size:.0f} MB of XML, of {deals:,} deals; {deals * 19 // 20:,} are not cancelled.")
        print(f"{'rows':>26}{'CPU s':>8}{'peak MB':>9}")
        for label, step in (("Reading", read), ("Live trades", resolve)):
            rows, cpu, peak = alone(step, folder)
            print(f"{label:14}{rows:12,}{cpu:8.1f}{peak:9.0f}")


if __name__ == "__main__":
    main()
