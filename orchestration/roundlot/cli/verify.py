"""roundlot verify"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from roundlot.cli.options import FolderOption
from roundlot.cli.progress import live_progress

if TYPE_CHECKING:
    from roundlot.audit.verification import Verdict


def command(
    run: Annotated[
        str | None,
        typer.Option(
            metavar="RUN_ID", help="A run in audit.runs, or its id's start. Default: the last."
        ),
    ] = None,
    directory: FolderOption = None,
) -> None:
    """Check that a published run stands as written, then rebuild it and compare."""
    from roundlot.audit.verification import verify
    from roundlot.core.errors import RoundlotError
    from roundlot.definitions.launch import replicate
    from roundlot.settings.loading import settings_text
    from roundlot.store.folder import Folder

    folder = Folder.locate(directory)
    if not folder.store.exists():
        settings_text(folder.settings)
    with live_progress() as log:
        log.info("Checking the records and the archive, then rebuilding")
        verdict = verify(folder, run, replicate)
    record = verdict.run
    name = f"Run {record.run_id}, published {record.published_at[:19].replace('T', ' ')} UTC,"
    if verdict.problems:
        lines = [*verdict.problems, *_verdicts(verdict), f"{name} is not verified."]
        raise RoundlotError("\n".join(lines))
    outcome = (
        "is verified as written, and today's code differs" if verdict.differences else "is verified"
    )
    lines = [*verdict.described_differences, f"{name} {outcome}.", *_verdicts(verdict)]
    typer.echo("\n".join([*lines, f"The hash of its record is {record.sha256}."]))


def _verdicts(verdict: "Verdict") -> Iterator[str]:
    if verdict.faults:
        yield "As written: no."
    else:
        yield (
            f"As written: yes. {verdict.records:,} record(s) and {verdict.files:,} stored files "
            "match their hashes"
            + (", and warehouse.duckdb is what this run wrote." if verdict.row_by_row else ".")
        )
    how = "row by row" if verdict.row_by_row else "by the digests in its record"
    if not verdict.tables:
        yield "Rebuilt the same: not known."
    elif verdict.differences:
        names = ", ".join(verdict.differences)
        yield f"Rebuilt the same: no. Compared {how}, these differ: {names}."
    else:
        yield f"Rebuilt the same: yes. {verdict.tables} tables equal their rebuild, {how}."
    if not verdict.same_code:
        corrected = " A table that differs has been corrected since." * bool(verdict.differences)
        yield (
            f"It ran on Roundlot {verdict.run.version} (code {verdict.run.code}), and this is "
            f"other code.{'' if verdict.faults else corrected}"
        )
