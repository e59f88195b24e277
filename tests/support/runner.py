"""Whole runs on one folder, in one process that imports the stack once."""

import json
import subprocess
import sys
from contextlib import contextmanager

from tests.support.commands import ENVIRONMENT
from tests.support.shared_data import CHECKOUT


@contextmanager
def runner(root):
    """Gives a function that does what `roundlot run` does, and returns what it logged."""
    command = [sys.executable, "-m", "tests.support.runner", root]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=ENVIRONMENT, cwd=CHECKOUT, text=True, **pipes) as process:

        def run(**options):
            print(json.dumps(options), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield run


def _serve(root):
    import logging
    from logging.handlers import BufferingHandler

    from roundlot.definitions.launch import run_pipeline
    from roundlot.pipeline.suites import validating_aside
    from roundlot.store import inbox
    from roundlot.store.folder import Folder

    inbox.QUIET_SECONDS = 0
    log, said = logging.getLogger("roundlot"), BufferingHandler(10**6)
    log.addHandler(said)
    log.setLevel(logging.INFO)
    with validating_aside():
        for line in sys.stdin:
            run_pipeline(Folder.locate(root), **json.loads(line))
            print(json.dumps([record.getMessage() for record in said.buffer]), flush=True)
            said.flush()


if __name__ == "__main__":
    _serve(sys.argv[1])
