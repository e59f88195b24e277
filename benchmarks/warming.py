"""Leaving the installation as its first run does, so that no timed run pays for that."""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory


def warm_up() -> None:
    """Python's bytecode is written, and the dbt project is parsed."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with TemporaryDirectory() as empty:
        command = [sys.executable, "-W", "ignore", "-c", "import roundlot.definitions.location"]
        subprocess.run(command, env={**os.environ, "ROUNDLOT_DIR": empty}, check=True)
