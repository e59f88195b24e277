"""Starting another Python that imports what this one does."""

import os
import sys

from roundlot.core.threads import one_thread_for_algebra

PYTHON = (sys.executable, "-P", "-W", "ignore")


def python_environment() -> dict[str, str]:
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    one_thread_for_algebra(environment)
    return environment
