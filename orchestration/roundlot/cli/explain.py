"""roundlot explain"""

from collections.abc import Callable
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from roundlot.cli.options import FolderOption
from roundlot.cli.progress import live_progress
from roundlot.store.folder import Folder

command = typer.Typer(
    help="Say why a published figure is what it is, down to file and row.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option(help="Words for people, or JSON for programs.")]
RunOption = Annotated[
    str | None,
    typer.Option(
        metavar="RUN_ID", help="As this run of audit.runs published it. An earlier run is rebuilt."
    ),
]
DayArgument = Annotated[
    datetime, typer.Argument(formats=["%Y-%m-%d"], metavar="DATE", help="As 2012-03-05.")
]


@command.command()
def fixing(
    benchmark: Annotated[str, typer.Argument(help="Its name in roundlot.toml.")],
    day: DayArgument,
    tenor: Annotated[str | None, typer.Option(help="Needed if the benchmark has several.")] = None,
    directory: FolderOption = None,
    format: FormatOption = Format.TEXT,
    run: RunOption = None,
) -> None:
    """A fixing's rule, inputs, weights, arithmetic and revisions."""
    from roundlot.audit.explain.fixing import explain_fixing
    from roundlot.audit.explain.text.fixing import fixing_text

    _show(directory, format, run, explain_fixing, fixing_text, benchmark, day.date(), tenor)


@command.command()
def loan(
    loan_id: Annotated[str, typer.Argument(metavar="ID", help="From marts.loans.")],
    directory: FolderOption = None,
    format: FormatOption = Format.TEXT,
    run: RunOption = None,
) -> None:
    """A loan's payments, arithmetic and band, and the candidates that lost."""
    from roundlot.audit.explain.loan import explain_loan
    from roundlot.audit.explain.text.loan import loan_text

    _show(directory, format, run, explain_loan, loan_text, loan_id)


@command.command()
def payment(
    day: DayArgument,
    payment_id: Annotated[
        str,
        typer.Argument(metavar="ID", help="From marts.payments, or the reference of one left out."),
    ],
    directory: FolderOption = None,
    format: FormatOption = Format.TEXT,
    run: RunOption = None,
) -> None:
    """Why a payment is or is not part of a loan, or why it was left out."""
    from roundlot.audit.explain.payment import explain_payment
    from roundlot.audit.explain.text.payment import payment_text

    _show(directory, format, run, explain_payment, payment_text, day.date(), payment_id)


def _rebuild(scratch: Folder) -> None:
    from roundlot.definitions.launch import replicate

    with live_progress() as log:
        log.info("Building that run again from the archive")
        replicate(scratch)


def _show(
    directory: Path | None,
    format: Format,
    run: str | None,
    explain: Callable[..., dict[str, Any]],
    in_words: Callable[[dict[str, Any]], str],
    *subject: object,
) -> None:
    import duckdb

    from roundlot import connect
    from roundlot.audit.explain.evidence import Evidence
    from roundlot.core.errors import RoundlotError
    from roundlot.core.export import as_json

    try:
        if run is None:
            with connect(directory) as connection:
                explained = explain(Evidence(connection), *subject)
        else:
            from roundlot.audit.explain.past import evidence_of

            with evidence_of(Folder.locate(directory), run, _rebuild) as evidence:
                if explain.__name__ != "explain_fixing":
                    evidence.confirm("marts.loans")
                explained = explain(evidence, *subject)
    except (duckdb.IOException, duckdb.CatalogException) as error:
        raise RoundlotError(
            f"{error}\nIf the folder has been moved, or an older release of Roundlot published it, "
            "`roundlot run` repairs this."
        ) from None
    typer.echo(as_json(explained) if format is Format.JSON else in_words(explained))
