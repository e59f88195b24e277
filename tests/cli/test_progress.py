"""What a long step shows, in a terminal and in a log."""

import os
import pty
import re
import subprocess
from contextlib import suppress

import pytest

from tests.support.commands import COMMAND, ENVIRONMENT
from tests.support.forking import run_python
from tests.support.tiny_market import write_tiny_market


@pytest.mark.pipeline
def test_a_terminal_sees_the_models_being_counted(tmp_path):
    screen, terminal = pty.openpty()
    command = [*COMMAND, "run", "--dir", write_tiny_market(tmp_path)]
    environment = ENVIRONMENT | {"TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen(command, env=environment, stdout=terminal, stderr=terminal) as run:
        os.close(terminal)
        shown = b""
        # Linux ends a terminal's output with an error.
        with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as stream:
            while more := stream.read(4096):
                shown += more
    text = shown.decode()
    assert run.returncode == 0, text
    total = re.search(r"Building (\d+) of", text)[1]
    counts = [int(done) for done in re.findall(rf"(\d+) of {total}: \w+", text)]
    assert counts == sorted(counts)
    assert len(set(counts)) >= 3


def test_a_log_gets_plain_lines():
    script = """
from roundlot.cli.progress import live_progress
from roundlot.core.progress import advance

with live_progress() as log:
    log.info("Building")
    advance(1, 2, "loans")
    log.warning("Thin")
"""
    said = run_python(["-c", script], ENVIRONMENT).stderr
    assert re.fullmatch(r"\[ +\d+ s\] Building\n\[ +\d+ s\] Warning: Thin\n", said)
