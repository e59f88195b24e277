"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

FolderOption = Annotated[
    Path | None,
    typer.Option(
        "--dir",
        metavar="FOLDER",
        file_okay=False,
        help="The warehouse folder. Default: $ROUNDLOT_DIR, else the current folder.",
    ),
]
