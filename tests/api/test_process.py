"""Interrupting a Python function, with a stand-in for its task."""

import logging
import sys

import pytest
from filelock import FileLock

from roundlot.api import process

# As the search for facilities does, it waits for a process of its own before it ends.
TASK = """
import pickle, subprocess, sys, threading
_, (lock, search) = pickle.load(sys.stdin.buffer)
threading.Thread(target=subprocess.run, args=([sys.executable, "-c", search, lock],)).start()
"""
SEARCH = """
import filelock, logging, pickle, sys, time
with filelock.FileLock(sys.argv[1]):
    record = logging.makeLogRecord({"name": "searching", "levelno": logging.ERROR})
    pickle.dump(record, sys.stdout.buffer)
    sys.stdout.flush()
    time.sleep(120)
"""


def interrupt(_):
    raise KeyboardInterrupt


def test_an_interrupt_stops_the_processes_that_the_task_has_started(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "PYTHON", (sys.executable, "-c", TASK))
    monkeypatch.setattr(logging.getLogger("searching"), "filters", [interrupt])
    with pytest.raises(KeyboardInterrupt):
        process.in_a_process("run", str(tmp_path / "lock"), SEARCH)
    with FileLock(tmp_path / "lock", timeout=10) as lock:
        assert lock.is_locked
