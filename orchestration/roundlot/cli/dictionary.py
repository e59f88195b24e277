"""roundlot dictionary"""

import typer

from roundlot.cli.options import FolderOption


def command(directory: FolderOption = None) -> None:
    """Print every published table and column with its description, as Markdown."""
    from roundlot import connect
    from roundlot.audit.dictionary import dictionary

    with connect(directory) as connection:
        typer.echo(dictionary(connection))
