"""The public interface of whichever Roundlot is on the path, as lists of facts in words.

A release is kept if today's facts include all of its own. This file also runs under released code,
so it imports nothing of the tests. As a script it prints the facts of the folder that it is given.
"""

import dataclasses
import inspect
import json
import os
import sys
from enum import EnumType
from importlib import import_module
from pathlib import Path
from typing import get_args, get_type_hints

import duckdb


def facts(folder):
    os.environ["ROUNDLOT_DIR"] = str(folder)
    from typer.main import get_command

    from roundlot.cli import app
    from roundlot.settings import Settings

    schema = Settings.model_json_schema()
    found = {
        "commands": _commands(get_command(app), "roundlot"),
        "settings": _settings(schema, schema.get("$defs", {}), ""),
        "names in settings": _names_in_settings(),
        "datasets": _datasets(),
        "tables": _tables(folder / "warehouse.duckdb", ("marts", "audit")),
        "raw tables": _tables(next((folder / "store" / "work").glob("*.duckdb")), ("raw",)),
        "checks": _checks(),
        "dagster": _dagster(),
        "exports": _exports(),
    }
    return {topic: sorted(set(each)) for topic, each in found.items()}


def _first_module(*names):
    """Private modules move between releases."""
    for name in names[:-1]:
        try:
            return import_module(name)
        except ModuleNotFoundError:
            continue
    return import_module(names[-1])


def _commands(command, words):
    yield words
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    yield f"{words} needs {sum(each.required for each in command.params)} values"
    for parameter in command.params:
        if parameter in arguments:
            names = [f"argument {arguments.index(parameter) + 1}"]
        else:
            names = [f"{name}{'' if parameter.is_flag else ' VALUE'}" for name in parameter.opts]
        for name in names:
            yield f"{words} {name}"
            hint = get_type_hints(command.callback)[parameter.name]
            for choices in (each for each in (hint, *get_args(hint)) if isinstance(each, EnumType)):
                yield from (f"{words} {name} = {choice.value}" for choice in choices)
    for name, inner in getattr(command, "commands", {}).items():
        yield from _commands(inner, f"{words} {name}")


def _settings(schema, definitions, key):
    """Each key, with * for a name of the user's choice, and each word that a key offers."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    for word in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{key} = {json.dumps(word)}"
    for name, inner in schema.get("properties", {}).items():
        yield f"{key}.{name}".lstrip(".")
        yield from _settings(inner, definitions, f"{key}.{name}".lstrip("."))
    for inner in [*schema.get("anyOf", []), *filter(None, [schema.get("items")])]:
        yield from _settings(inner, definitions, key)
    named = [schema.get("additionalProperties"), *schema.get("patternProperties", {}).values()]
    for inner in named:
        if isinstance(inner, dict):
            yield from _settings(inner, definitions, f"{key}.*")


def _names_in_settings():
    from roundlot.settings.benchmark_rules import RULES
    from roundlot.settings.layouts import ready_layouts
    from roundlot.settings.loading import PRESETS

    calendars = _first_module("roundlot.core.calendars", "roundlot.calendars")
    yield from (f"preset {name}" for name in PRESETS)
    yield from (f"layout {name}" for name in ready_layouts())
    yield from (f"calendar {name}" for name in calendars.NAMES)
    yield from (f"rule {name} on {each}" for name, rule in RULES.items() for each in rule.sources)


def _datasets():
    datasets = _first_module("roundlot.core.datasets", "roundlot.ingest.datasets").DATASETS
    for name, dataset in datasets.items():
        for field in dataset.fields:
            yield f"{name}.{field.name} is {field.sql_type}"
            yield from (f"{name}.{field.name} = {choice}" for choice in field.choices)
            if field.optional:
                yield f"{name}.{field.name} is optional, by default {field.default}"


def _tables(database, schemas):
    with duckdb.connect(database, read_only=True) as connection:
        columns = "select table_schema, table_name, column_name, data_type"
        for schema, table, column, kind in connection.sql(
            f"{columns} from information_schema.columns"
        ).fetchall():
            if schema in schemas:
                yield f"{schema}.{table}.{column} is {kind}"
        for schema, macro, parameters in connection.sql(
            "select schema_name, function_name, parameters from duckdb_functions()"
        ).fetchall():
            if schema in schemas:
                yield f"{schema}.{macro} takes {len(parameters)} values"


def _checks():
    """The names that `warn_only` takes."""
    suites = _first_module("roundlot.pipeline.suites", "roundlot.quality.suites").load_suites()
    return [expectation.name for suite in suites for expectation in suite.expectations]


def _dagster():
    from roundlot.definitions.location import defs

    repository = defs.get_repository_def()
    yield from (f"job {job.name}" for job in defs.jobs)
    yield from (f"schedule {each.name} of {each.job_name}" for each in repository.schedule_defs)
    yield from (f"sensor {each.name}" for each in defs.sensors)
    for key in repository.asset_graph.get_all_asset_keys():
        if key.path[0] in ("raw", "marts", "audit"):
            yield f"asset {key.to_user_string()}"


def _exports():
    for module in map(import_module, ("roundlot", "roundlot.simulation")):
        for name in module.__all__:
            value, name = getattr(module, name), f"{module.__name__}.{name}"
            yield name
            if isinstance(value, dict):
                yield from (f"{name}[{key}]" for key in value)
            elif dataclasses.is_dataclass(value):
                yield from (f"{name}.{field.name}" for field in dataclasses.fields(value))
            elif callable(value) and Exception not in getattr(value, "__mro__", ()):
                parameters = inspect.signature(value).parameters.values()
                yield f"{name} needs {sum(each.default is each.empty for each in parameters)}"
                for place, parameter in enumerate(parameters, start=1):
                    yield f"{name} takes {parameter.name} in place {place}"


if __name__ == "__main__":
    print(json.dumps(facts(Path(sys.argv[1]))))
