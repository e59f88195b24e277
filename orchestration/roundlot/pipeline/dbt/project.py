"""A folder's dbt project: Roundlot's own files and the user's, copied together into the store."""

from __future__ import annotations

import json
import logging
import os
import re
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from importlib.metadata import version
from inspect import getsource
from pathlib import Path
from typing import Any

from filelock import FileLock

from roundlot.core.errors import RoundlotError
from roundlot.core.project import dbt_files, short_hash
from roundlot.pipeline.dbt import slimming
from roundlot.pipeline.dbt.subset import files_leading_to
from roundlot.store import precompiled
from roundlot.store.disk import write_bytes, write_text
from roundlot.store.folder import Folder

log = logging.getLogger(__name__)

_OWN = "own"
_VARIABLE = re.compile(r"""\benv_var\W*(\w*)""")


def is_own(path: str) -> bool:
    """Whether a file of the project, by its path there, is one of the user's."""
    return _OWN in Path(path).parts[:3]


def as_the_user_knows(text: str) -> str:
    """A path or a message, with the user's files named as they are in the folder."""
    text = re.sub(rf"\btests/generic/{_OWN}/", "models/tests/generic/", text)
    text = re.sub(rf"\b(tests|macros)/{_OWN}/", r"models/\1/", text)
    return re.sub(rf"\b(models/|roundlot: ){_OWN}/", "models/", text)


def _place(path: str) -> str:
    for kind in ("tests/generic/", "tests/", "macros/"):
        if path.startswith(kind) and path.endswith(".sql"):
            return f"{kind}{_OWN}/{path.removeprefix(kind)}"
    return f"models/{_OWN}/{path}"


def ignore_dbt_variables() -> None:
    """dbt would let variables meant for the user's other projects override this one."""
    for name in [name for name in os.environ if name.upper().startswith("DBT_")]:
        del os.environ[name]


def _parsed_by_dbt(*options: str) -> Any:
    from dbt.cli.main import dbtRunner

    done = dbtRunner().invoke(["parse", "--log-level", "none", "--no-use-colors", *options])
    if not done.success:
        said = as_the_user_knows(str(done.exception))
        raise RoundlotError(f"dbt could not parse the models:\n{said}")
    return done.result


class Project:
    def __init__(
        self, folder: Folder, own_models: Mapping[str, str], leading_to: Collection[str] = ()
    ) -> None:
        """With `leading_to`, it has only what those models of Roundlot's need."""
        shipped = files_leading_to(leading_to, dbt_files()) if leading_to else dbt_files()
        self.own_models = dict(own_models)
        self._folder = folder
        self._root = folder.dbt / "project"
        self.target = folder.dbt / "target"
        self._files = {**shipped, **{_place(path): text for path, text in own_models.items()}}
        parser = (version("dbt-core"), version("dbt-duckdb"), getsource(slimming))
        self._shipped = short_hash(shipped, *parser)
        self._variables = _VARIABLE.findall(" ".join(own_models.values()))
        values = [os.environ.get(name) for name in self._variables if not name.startswith("DBT_")]
        self.fingerprint = short_hash(self._shipped, self.own_models, values)

    @property
    def environment(self) -> dict[str, str]:
        """What points dbt to the project. Unlike flags, these suit every command."""
        return {
            "ROUNDLOT_DATABASE": str(self._folder.database),
            "DBT_PROJECT_DIR": str(self._root),
            "DBT_PROFILES_DIR": str(self._root),
            "DBT_TARGET_PATH": str(self.target),
            "DBT_LOG_PATH": str(self.target),
            "DBT_LOG_LEVEL_FILE": "none",
            "DBT_SEND_ANONYMOUS_USAGE_STATS": "false",
            "DBT_VERSION_CHECK": "false",
            "DO_NOT_TRACK": "1",
        }

    @contextmanager
    def laid_out(self) -> Iterator[None]:
        """Hold the project's files in place, and point this process's dbt to them."""
        self._folder.dbt.mkdir(parents=True, exist_ok=True)
        with FileLock(self._folder.dbt / "lock", thread_local=False):
            self._lay_out()
            ignore_dbt_variables()
            os.environ.update(self.environment)
            try:
                yield
            finally:
                ignore_dbt_variables()

    @cached_property
    def manifest(self) -> dict[str, Any]:
        return json.loads(self.parse().read_bytes())

    def parse(self) -> Path:
        """The manifest's path. The project is parsed once for each version of it."""
        parsed = self._folder.dbt / f"manifest-{self.fingerprint}.json"
        if parsed.exists():
            return parsed
        with self.laid_out():
            if not parsed.exists():
                parts = precompiled.recall("dbt", self.fingerprint) or self._parse()
                for outdated in self._folder.dbt.glob("manifest-*"):
                    outdated.unlink()
                # The JSON goes last, since it stands for all.
                for suffix in sorted(parts, key="json".__eq__):
                    write_bytes(parsed.with_suffix(f".{suffix}"), parts[suffix])
        return parsed

    def parsed_for_dbt(self) -> Any:
        """The manifest as dbt takes it, while the project is laid out."""
        from dbt.contracts.graph.manifest import Manifest

        path = self._folder.dbt / f"manifest-{self.fingerprint}.msgpack"
        if not path.exists():
            return _parsed_by_dbt("--no-write-json")
        manifest = Manifest.from_msgpack(path.read_bytes())
        manifest.build_flat_graph()
        return manifest

    def _parse(self) -> dict[str, bytes]:
        """By suffix. Without a msgpack each run parses, as models may read the environment."""
        log.info("Parsing the dbt project, which is new or has changed")
        manifest = _parsed_by_dbt()
        parts = {"json": (self.target / "manifest.json").read_bytes()}
        (self.target / "manifest.json").unlink()
        if self._variables:
            return parts
        # A run does not need the files, which would name this folder.
        manifest.files, manifest.flat_graph = {}, {}
        if not self.own_models:
            manifest.unit_tests = {}
            slimming.drop_unused_macros(manifest)
        parts["msgpack"] = manifest.to_msgpack()
        if not self.own_models:
            precompiled.remember("dbt", self.fingerprint, parts)
        return parts

    def _lay_out(self) -> None:
        marker = self._root / "fingerprint"
        found = marker.read_text() if marker.exists() else ""
        if found == f"{self._shipped} {self.fingerprint}":
            return
        marker.unlink(missing_ok=True)
        # After an edit of the user's, dbt need only parse what has changed.
        kept = [self.target] if found.startswith(self._shipped) else []
        for outdated in self._folder.dbt.glob("*/"):
            if outdated.is_dir() and outdated not in kept:
                shutil.rmtree(outdated)
        for path, text in self._files.items():
            (self._root / path).parent.mkdir(parents=True, exist_ok=True)
            (self._root / path).write_text(text, encoding="utf-8")
        write_text(marker, f"{self._shipped} {self.fingerprint}")
