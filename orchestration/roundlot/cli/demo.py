"""roundlot demo"""

import os
import shlex
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from roundlot.cli.progress import live_progress

_SEED = 1
_PERIOD = (date(2011, 10, 3), date(2012, 7, 31))
_NEXT = """
Next
  roundlot sql --dir {folder} "from marts.fixings order by date desc limit 10"
  roundlot ui --dir {folder}
The loans that were planted are in {truth}. The warnings come from planted faults and habits."""


def command(
    directory: Annotated[
        Path | None,
        typer.Option(
            "--dir", metavar="FOLDER", file_okay=False, help="Default: $ROUNDLOT_DIR, else ./demo."
        ),
    ] = None,
) -> None:
    """Fill a folder with a simulated market, and run it."""
    from roundlot.core.calendars import business_days
    from roundlot.definitions.launch import run_pipeline
    from roundlot.pipeline.summary import summarise
    from roundlot.settings import load_settings
    from roundlot.simulation import write_market
    from roundlot.simulation.quotes import write_quotes
    from roundlot.store.folder import Folder

    directory = directory or Path(os.environ.get("ROUNDLOT_DIR") or "demo")
    folder = Folder.locate(directory)
    with live_progress() as log:
        if folder.settings.exists() and load_settings(folder.settings).market.simulated:
            log.info("Running the simulated market that is in %s", folder.root)
        else:
            log.info("Simulating a market in %s", folder.root)
            folder.create()
            write_market(folder.root, seed=_SEED, trade_reports=True)
            write_quotes(folder.root, business_days("norway", *_PERIOD), _SEED)
            folder.hide_from_git()
        run_pipeline(folder)
    typer.echo(summarise(folder))
    typer.echo(_NEXT.format(folder=shlex.quote(str(directory)), truth=directory / "true_loans.csv"))
