"""roundlot run"""

from enum import StrEnum
from typing import Annotated

import typer

from roundlot.cli.options import FolderOption
from roundlot.cli.progress import live_progress


class Engine(StrEnum):
    DUCKDB = "duckdb"
    SPARK = "spark"


def command(
    directory: FolderOption = None,
    full_refresh: Annotated[
        bool,
        typer.Option(
            "--full-refresh", help="Read every file again from the archive; recompute every day."
        ),
    ] = False,
    engine: Annotated[
        Engine | None,
        typer.Option(help="What runs the steps that read every payment. Default: duckdb."),
    ] = None,
) -> None:
    """Read the inbox, build, check and publish."""
    from roundlot.core.errors import PartlyPublished
    from roundlot.definitions.launch import run_pipeline
    from roundlot.pipeline.summary import summarise
    from roundlot.store.folder import Folder

    folder = Folder.locate(directory)
    try:
        with live_progress() as log:
            log.info("Starting in %s", folder.root)
            published = run_pipeline(folder, full_refresh, engine and engine.value)
    except PartlyPublished:
        typer.echo(summarise(folder))
        raise
    typer.echo(summarise(folder, published))
