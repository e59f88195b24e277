"""Opening the published warehouse."""

import duckdb

from roundlot.errors import RoundlotError
from roundlot.sqltext import literal
from roundlot.warehouse.folder import Folder


def open_published(folder: Folder) -> duckdb.DuckDBPyConnection:
    """A read-only connection to the build that is published at this moment."""
    if not folder.published.exists():
        raise RoundlotError(
            f"Nothing has been published in {folder.root}. "
            "Run `roundlot run` there, or name the warehouse folder with --dir."
        )
    # duckdb.connect(path) would hand a long-lived process the build that it opened first, for as
    # long as any connection to that lives. An attached file is opened afresh.
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    try:
        connection.execute(f"attach {literal(folder.published)} as warehouse (read_only)")
    except duckdb.Error as error:
        raise RoundlotError(
            f"{folder.published} cannot be opened: {error}\n"
            "If another program has it open for writing, close that. `roundlot run` writes it anew."
        ) from None
    connection.execute("use warehouse")
    connection.execute("detach memory")
    return connection


def published_run_number(folder: Folder) -> int | None:
    if not folder.published.exists():
        return None
    with open_published(folder) as connection:
        return connection.execute("select max(run_number) from audit.runs").fetchall()[0][0]
