"""Importing a library without some of the modules that it would bring along."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType


@contextmanager
def standing_in(modules: Mapping[str, ModuleType | None]) -> Iterator[None]:
    """Meanwhile, those that are not imported yet seem to be these. None is an absent one."""
    unknown = {name: module for name, module in modules.items() if name not in sys.modules}
    sys.modules.update(unknown)  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name, module in unknown.items():
            if sys.modules[name] is module:
                del sys.modules[name]


def late(name: str) -> ModuleType:
    """Stands in for a module, which is imported when a part of it is first asked for."""

    def part_of_the_real_one(part: str) -> object:
        if part.startswith("__"):
            raise AttributeError(part)
        if sys.modules.get(name) is stand_in:
            del sys.modules[name]
        return getattr(import_module(name), part)

    stand_in = ModuleType(name)
    vars(stand_in)["__getattr__"] = part_of_the_real_one
    return stand_in
