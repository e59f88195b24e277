"""What an installation keeps for all folders."""

import os
from functools import cache as cache_of
from types import SimpleNamespace

import pytest

from roundlot.pipeline.dbt.project import Project
from roundlot.store import precompiled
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
    precompiled.remember("dbt", Project(Folder(tmp_path / "first"), {}).fingerprint, PARTS)
    assert Project(Folder(tmp_path / "second"), {}).manifest == {"nodes": {}}
    own = Project(Folder(tmp_path / "third"), {"mine.sql": "select 1"})
    assert precompiled.recall("dbt", own.fingerprint) is None


def test_a_variable_that_a_model_reads_calls_for_a_new_parse(tmp_path, monkeypatch):
    def fingerprint(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        model = "{{ config(enabled=env_var('DESK', '1') == '1') }} select 1"
        return Project(Folder(tmp_path), {"mine.sql": model}).fingerprint

    assert fingerprint(DESK="1") == fingerprint(OTHER="0") != fingerprint(DESK="0")


def test_the_pythons_fingerprint_is_worked_out_again_only_for_another_installation(monkeypatch):
    def known(python, installation, edited_to=None):
        fingerprints = cache_of([edited_to or installation, installation].pop)
        fingerprints()
        monkeypatch.setattr(precompiled, "installation_fingerprint", fingerprints)
        monkeypatch.setattr(precompiled, "python_fingerprint", lambda: python)
        return precompiled.known_python_fingerprint()

    assert [known("old", "a"), known("unasked", "a"), known("new", "b")] == ["old", "old", "new"]
    assert [known("of d", "c", edited_to="d"), known("of c", "c")] == ["of d", "of c"]


def test_a_damaged_one_is_not_used(cache):
    precompiled.remember("dbt", "abc", PARTS)
    assert precompiled.recall("dbt", "abc") == PARTS
    [path] = cache.iterdir()
    path.write_bytes(path.read_bytes().replace(b"nodes", b"modes"))
    assert precompiled.recall("dbt", "abc") is None


def test_only_the_latest_few_are_kept(cache):
    for number in range(8):
        precompiled.remember("dbt", str(number), PARTS)
        os.utime(cache / f"dbt-{number}.zip", (number, number))
    assert [number for number in range(8) if precompiled.recall("dbt", str(number))] == [
        2,
        3,
        4,
        5,
        6,
        7,
    ]


def test_nothing_is_written_where_python_may_not_write_or_cannot(cache, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(precompiled, "sys", python(True))
        precompiled.remember("dbt", "abc", PARTS)
    assert not cache.exists()
    cache.write_text("no folder")
    precompiled.remember("dbt", "abc", PARTS)
    assert precompiled.recall("dbt", "abc") is None
