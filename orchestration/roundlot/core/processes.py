"""Starting another Python that imports what this one does."""

import os
import sys

PYTHON = (sys.executable, "-P", "-W", "ignore")


def python_environment() -> dict[str, str]:
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
