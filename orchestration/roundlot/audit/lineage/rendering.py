"""The SQL of each dbt model, as a full refresh runs it.

What dbt compiled will not do: an incremental model's text differs from one run to the next, and
the lineage must not.
"""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import jinja2

from roundlot.warehouse.dbt_project import Node, table_name


class Renderer:
    def __init__(self, manifest: Mapping[str, Any]) -> None:
        self._jinja = jinja2.Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"])
        models = {n["name"]: n for n in manifest["nodes"].values() if n["resource_type"] == "model"}
        sources = {(s["source_name"], s["name"]): s for s in manifest["sources"].values()}
        context = {
            "ref": lambda name: table_name(models[name]),
            "source": lambda source, name: table_name(sources[source, name]),
            "config": lambda **_: "",
            "is_incremental": lambda: False,
            "var": lambda _, default=None: default,
            "target": SimpleNamespace(type="duckdb", name="duckdb"),
        }
        own = (
            m["macro_sql"] for m in manifest["macros"].values() if m["package_name"] == "roundlot"
        )
        macros = self._jinja.from_string("\n".join(own)).make_module(context)
        self._context = {**vars(macros), **context}

    def sql(self, node: Node) -> str:
        return self._jinja.from_string(node["raw_code"]).render(self._context).strip()
