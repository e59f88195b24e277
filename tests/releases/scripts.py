"""Running this folder's scripts under the code of a release, or of today."""

import os
from pathlib import Path

from tests.support.commands import ENVIRONMENT
from tests.support.forking import run_python


def run_script(checkout, script, *arguments):
    path = os.pathsep.join([str(checkout / "orchestration"), str(checkout)])
    command = [Path(__file__).with_name(script), *arguments]
    done = run_python(command, ENVIRONMENT | {"PYTHONPATH": path})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
