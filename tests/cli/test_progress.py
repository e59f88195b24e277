"""What a long step shows, in a terminal and in a log."""

import re

import pytest

from tests.support.commands import ENVIRONMENT
from tests.support.forking import run_python


@pytest.mark.pipeline
def test_a_terminal_sees_the_models_being_counted(demo_run):
    text = (demo_run / "screen").read_text("utf-8")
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
