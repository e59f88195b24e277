"""`roundlot simulate`."""

from typing import Annotated

import typer

from roundlot.cli.options import FolderOption
from roundlot.store.folder import Folder

_MARKETS = "norway, zero-rate, negative-rate, busy, crisis or target2 (21 million payments)."


def command(
    folder: FolderOption = None,
    market: Annotated[str, typer.Option(help=_MARKETS)] = "norway",
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same files.")] = 1,
    days: Annotated[
        int | None, typer.Option(min=2, help="Business days. Default: the market's.")
    ] = None,
    banks: Annotated[int | None, typer.Option(min=7, help="Default: the market's.")] = None,
    payments_per_day: Annotated[
        int | None, typer.Option(min=100, help="Default: the market's.")
    ] = None,
    daily_files: Annotated[
        bool, typer.Option("--daily-files", help="A payments file a day, not a month.")
    ] = False,
    trade_reports: Annotated[
        bool, typer.Option("--trade-reports", help="Trades as the panel banks' auth.013 reports.")
    ] = False,
) -> None:
    """Write a seeded simulated market, with its true loans, into a new folder."""
    from roundlot.simulation import MARKETS, write_market

    if market not in MARKETS:
        raise typer.BadParameter(f"Choose from {', '.join(MARKETS)}.", param_hint="--market")
    root = Folder.locate(folder).root
    written = write_market(
        root, market, seed, days, banks, payments_per_day, daily_files, trade_reports
    )
    typer.echo(
        f"Simulated {written.payments:,} payments among {written.banks:,} banks on "
        f"{written.days:,} days, with {written.loans:,} true loans, in {root}.\n"
        "`roundlot run` on that folder will look for the loans."
    )
