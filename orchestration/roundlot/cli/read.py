"""`roundlot read`: see a file as the pipeline would."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from roundlot.cli.options import FolderOption
from roundlot.core.datasets import DATASETS, Field, Kind
from roundlot.core.sqltext import identifier

_AS = typer.Option("--as", metavar="DATASET", help=f"One of {', '.join(DATASETS)}.")


def command(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="The file to read.")],
    dataset_name: Annotated[str, _AS],
    folder: FolderOption = None,
    rows: Annotated[
        bool, typer.Option("--rows", help="Add each row's place in the file as two columns.")
    ] = False,
) -> None:
    """Print a file as the pipeline would read it, as clean CSV.

    What was assumed goes to standard error. Nothing is stored. Layouts and the market's time zone
    come from the folder's roundlot.toml, if it has one.
    """
    if dataset_name not in DATASETS:
        raise typer.BadParameter(f"choose from {', '.join(DATASETS)}.", param_hint="--as")

    import shutil
    from tempfile import TemporaryDirectory

    from roundlot.ingest.alone import read_alone
    from roundlot.settings import load_settings
    from roundlot.store.folder import Folder

    dataset, settings_file = DATASETS[dataset_name], Folder.locate(folder).settings
    settings = load_settings(settings_file) if settings_file.is_file() else None
    with read_alone(file, dataset, settings) as (found, reading), TemporaryDirectory() as scratch:
        columns = [_shown(field) for field in dataset.fields] + ["source_part", "source_row"] * rows
        text = Path(scratch, "rows.csv")
        found.select(", ".join(columns)).write_csv(str(text), header=True)
        typer.echo(f"Read {reading.rows:,} rows of {dataset.name}.", err=True)
        for topic, assumed in reading.assumptions.items():
            typer.echo(f"  {topic}: {assumed}", err=True)
        for warning in reading.warnings:
            typer.echo(f"Warning: {warning}", err=True)
        with text.open("rb") as stream:
            shutil.copyfileobj(stream, sys.stdout.buffer)
        sys.stdout.flush()


def _shown(field: Field) -> str:
    name = identifier(field.name)
    if field.kind in (Kind.RATE, Kind.NUMBER):
        return f"rtrim(rtrim({name}::varchar, '0'), '.') as {name}"
    return name
