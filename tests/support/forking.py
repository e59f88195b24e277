"""`python -m`, each time in a new process, but forked from one that has imported the libraries.

Importing them is a sixth of a small run. None of Roundlot's own code is imported beforehand.
"""

import gc
import json
import os
import runpy
import subprocess
import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

_LIBRARIES = (
    *("dagster", "dagster._core.storage.sqlite_storage", "dagster_dbt"),
    *("dbt.cli.main", "dbt.adapters.duckdb", "duckdb", "pandas", "scipy.special", "typer"),
)


@cache
def _server(python_path):
    """It ends when its input closes."""
    return subprocess.Popen(
        [sys.executable, "-P", __file__],
        env={**os.environ, "PYTHONPATH": python_path, "PYTHONDONTWRITEBYTECODE": ""},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def run_module(module, arguments, environment):
    """Gives what `subprocess.run` does, with the output captured."""
    server = _server(environment["PYTHONPATH"])
    command = [module, *map(str, arguments)]
    with TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("stdout", "stderr")]
        request = [command, environment, Path.cwd(), outputs]
        print(json.dumps(request, default=str), file=server.stdin, flush=True)
        status = int(server.stdout.readline())
        return subprocess.CompletedProcess(command, status, *(out.read_text() for out in outputs))


def _serve():
    gc.disable()
    for library in _LIBRARIES:
        import_module(library)
    gc.freeze()
    gc.enable()
    while line := sys.stdin.readline():
        if not (child := os.fork()):
            _become(*json.loads(line))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


def _become(command, environment, directory, outputs):
    for number, path in enumerate([os.devnull, *outputs]):
        with Path(path).open("w" if number else "r") as file:
            os.dup2(file.fileno(), number)
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(directory)
    sys.argv = command
    runpy.run_module(command[0], run_name="__main__", alter_sys=True)
    sys.exit()


if __name__ == "__main__":
    _serve()
