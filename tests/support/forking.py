"""Python, each time in a new process, but forked from one that has imported the libraries.

Importing them is a quarter of a small run. None of Roundlot's own code is imported beforehand.
"""

import atexit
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
    *("great_expectations", "pyarrow.compute", "QuantLib", "statsmodels.regression.linear_model"),
)


@cache
def _server():
    """It ends when its input closes."""
    return subprocess.Popen(
        [sys.executable, "-P", __file__],
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "", "GX_ANALYTICS_ENABLED": "false"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def run_python(arguments, environment):
    """Takes `-m MODULE`, `-c CODE` or a script, with its arguments.

    Gives what `subprocess.run` does, with the output captured.
    """
    server, command = _server(), list(map(str, arguments))
    with TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("stdout", "stderr")]
        request = [command, environment, Path.cwd(), outputs]
        print(json.dumps(request, default=str), file=server.stdin, flush=True)
        status = int(server.stdout.readline())
        return subprocess.CompletedProcess(command, status, *(out.read_text() for out in outputs))


def _leave(status):
    """Taking the libraries apart again would copy most of the server's memory."""
    if status:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(*status)


def _serve():
    status = []
    # The first to be registered is the last to be called.
    atexit.register(_leave, status)
    gc.disable()
    # As in a run, Great Expectations is imported without it.
    sys.modules["pyspark"] = None
    for library in _LIBRARIES:
        import_module(library)
    del sys.modules["pyspark"]
    gc.freeze()
    gc.enable()
    while line := sys.stdin.readline():
        if not (child := os.fork()):
            try:
                _become(*json.loads(line))
            except SystemExit as end:
                if isinstance(end.code, int | None):
                    status.append(end.code or 0)
                raise
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


def _become(command, environment, directory, outputs):
    for number, path in enumerate([os.devnull, *outputs]):
        with Path(path).open("w" if number else "r") as file:
            os.dup2(file.fileno(), number)
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(directory)
    sys.path[:0] = environment["PYTHONPATH"].split(os.pathsep)
    if command[0] == "-m":
        sys.argv = command[1:]
        runpy.run_module(command[1], run_name="__main__", alter_sys=True)
    elif command[0] == "-c":
        sys.argv = ["-c", *command[2:]]
        exec(command[1], {"__name__": "__main__"})
    else:
        sys.argv = command
        sys.path.insert(0, str(Path(command[0]).parent))
        runpy.run_path(command[0], run_name="__main__")
    sys.exit()


if __name__ == "__main__":
    _serve()
