"""dbt's parse of the project, cut down to what a run uses."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

# dbt calls these from Python, so no SQL names them.
_CALLED_BY_DBT = (
    "create_schema",
    "drop_relation",
    "list_relations_without_caching",
    "list_schemas",
    "py_script_postfix",
)
_WORD = re.compile(r"\w+")


def drop_unused_macros(manifest: Any) -> None:
    """dbt wraps each of its 500 macros twice for every model, in a tenth of a small run.

    It goes by the words in the code, so it is for Roundlot's own files alone.
    """
    by_name = defaultdict(list)
    for macro in manifest.macros.values():
        by_name[_as_called(macro.name)].append(macro)
    waiting = set(_CALLED_BY_DBT)
    for node in manifest.nodes.values():
        waiting |= {f"materialization_{node.config.materialized}"}
        waiting |= {_as_called(manifest.macros[key].name) for key in node.depends_on.macros}
        waiting |= _words([node.raw_code])
    used = set[str]()
    while waiting := (waiting & by_name.keys()) - used:
        used |= waiting
        waiting = _words(macro.macro_sql for name in waiting for macro in by_name[name])
    manifest.macros = {macro.unique_id: macro for name in sorted(used) for macro in by_name[name]}


def _as_called(name: str) -> str:
    """Without the adapter that it is for."""
    return re.sub(r"^(default|duckdb)__|^(materialization_\w+)_(default|duckdb)$", r"\2", name)


def _words(texts: Iterable[str]) -> set[str]:
    return {_as_called(word) for word in set(_WORD.findall(" ".join(texts)))}
