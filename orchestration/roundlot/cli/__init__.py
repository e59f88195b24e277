"""The `roundlot` command. Each command is a module that imports its heavy parts late."""

import gc
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from roundlot import __version__
from roundlot.core.errors import RoundlotError
from roundlot.core.threads import one_thread_for_algebra

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    # A traceback with local variables could print payments.
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"roundlot {__version__}")
        raise typer.Exit


@app.callback()
def _roundlot(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A warehouse for the interbank money market. Start with `roundlot demo`."""


for _found in pkgutil.iter_modules(__path__):
    _command = getattr(import_module(f"{__name__}.{_found.name}"), "command", None)
    if isinstance(_command, typer.Typer):
        app.add_typer(_command, name=_found.name)
    elif _command:
        app.command(_found.name)(_command)


def main() -> None:
    one_thread_for_algebra()
    try:
        app(prog_name="roundlot")
    except (RoundlotError, OSError) as error:
        typer.echo(str(error), err=True)
        sys.exit(1)
    finally:
        # Python's last collection would spend seconds on the stack's objects.
        gc.freeze()
