"""The part of the dbt project that leads to some models, which is quicker to parse than all."""

import re
from collections.abc import Collection, Mapping
from pathlib import PurePosixPath

# A model may also be named in a list, over which `ref` is then called.
_NAMED = re.compile(r"""\bref\(\s*["'](\w+)["']|["'](int_\w+)["']""")
_MACRO = re.compile(r"(?s){%-?\s*macro (\w+)\((.*?)endmacro")
_CALL = re.compile(r"\b(\w+)\(")


def files_leading_to(models: Collection[str], files: Mapping[str, str]) -> dict[str, str]:
    """Those models, their ancestors, and the tests that read no others.

    It goes by the text, as dbt has yet to parse it. So it is for Roundlot's own files alone.
    """
    paths = {_stem(path): path for path in files if _is_model(path)}
    macros = {
        name: body
        for path, text in files.items()
        if path.startswith("macros/")
        for name, body in _MACRO.findall(text)
    }

    def parents(text: str, called: frozenset[str] = frozenset()) -> set[str]:
        calls = (macros.keys() & _CALL.findall(text)) - called
        named = paths.keys() & map("".join, _NAMED.findall(text))
        return named.union(*(parents(macros[m], called | {m}) for m in calls))

    needed, waiting = set[str](), set(models)
    while waiting:
        needed |= waiting
        waiting = set().union(*(parents(files[paths[model]]) for model in waiting)) - needed

    def is_needed(path: str, text: str) -> bool:
        if _is_model(path):
            return _stem(path) in needed
        if path.startswith("models/") and path.endswith(".yml"):
            named = set(re.findall(r"(?m)^ *- name: (\w+)", text))
            return bool(named & needed or re.search(r"(?m)^sources:", text))
        return not path.startswith("tests/") or parents(text) <= needed

    return {path: text for path, text in files.items() if is_needed(path, text)}


def _is_model(path: str) -> bool:
    return path.startswith("models/") and path.endswith((".sql", ".py"))


def _stem(path: str) -> str:
    return PurePosixPath(path).stem
