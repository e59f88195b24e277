"""The parse of the dbt project that an installation keeps for all folders."""

import os
from types import SimpleNamespace

import pytest

from roundlot.pipeline.dbt import precompiled
from roundlot.pipeline.dbt.project import Project
from roundlot.store.folder import Folder

PARTS = {"json": b'{"nodes": {}}', "msgpack": b"\x80"}


def python(dont_write_bytecode):
    flags = SimpleNamespace(dont_write_bytecode=dont_write_bytecode)
    return SimpleNamespace(flags=flags, pycache_prefix=None)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(precompiled, "_CACHE", tmp_path / "__pycache__")
    monkeypatch.setattr(precompiled, "sys", python(False))
    monkeypatch.setattr(os, "environ", dict(os.environ))
    return tmp_path / "__pycache__"


def test_it_serves_any_folder_but_one_with_models_of_its_own(tmp_path):
    precompiled.remember(Project(Folder(tmp_path / "first"), {}).fingerprint, PARTS)
    assert Project(Folder(tmp_path / "second"), {}).manifest == {"nodes": {}}
    own = Project(Folder(tmp_path / "third"), {"mine.sql": "select 1"})
    assert precompiled.recall(own.fingerprint) is None


def test_a_variable_that_a_model_reads_calls_for_a_new_parse(tmp_path, monkeypatch):
    def fingerprint(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        model = "{{ config(enabled=env_var('DESK', '1') == '1') }} select 1"
        return Project(Folder(tmp_path), {"mine.sql": model}).fingerprint

    assert fingerprint(DESK="1") == fingerprint(OTHER="0") != fingerprint(DESK="0")


def test_a_damaged_one_is_not_used(cache):
    precompiled.remember("abc", PARTS)
    assert precompiled.recall("abc") == PARTS
    [path] = cache.iterdir()
    path.write_bytes(path.read_bytes().replace(b"nodes", b"modes"))
    assert precompiled.recall("abc") is None


def test_only_the_latest_few_are_kept(cache):
    for number in range(8):
        precompiled.remember(str(number), PARTS)
        os.utime(cache / f"dbt-{number}.zip", (number, number))
    assert [number for number in range(8) if precompiled.recall(str(number))] == [2, 3, 4, 5, 6, 7]


def test_nothing_is_written_where_python_may_not_write_or_cannot(cache, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(precompiled, "sys", python(True))
        precompiled.remember("abc", PARTS)
    assert not cache.exists()
    cache.write_text("no folder")
    precompiled.remember("abc", PARTS)
    assert precompiled.recall("abc") is None
