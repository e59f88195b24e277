"""Running the `roundlot` command as a user does."""

import os
import shutil
import socket
import subprocess
import sys

from roundlot import connect
from tests.support.forking import run_python
from tests.support.shared_data import CHECKOUT

COMMAND = [sys.executable, "-m", "roundlot"]
# As for most users, Python may cache what it compiles.
_UNSET = ("ROUNDLOT_DIR", "PYTHONDONTWRITEBYTECODE")
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if name not in _UNSET},
    "PYTHONPATH": os.pathsep.join([str(CHECKOUT / "orchestration"), str(CHECKOUT)]),
}


def roundlot(*arguments, status=0):
    """Run the command to its end, and insist on its exit status."""
    done = run_python(["-m", "roundlot", *arguments], ENVIRONMENT)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def writable_copy(source, target):
    shutil.copytree(source, target, copy_function=shutil.copyfile)
    for directory in [target, *target.rglob("*/")]:
        directory.chmod(0o700)
    return target


def put(root, path, text):
    file = root / path
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")
    return file


def query(root, sql):
    with connect(root) as connection:
        return connection.execute(sql).fetchall()


def published_tables(root, *names):
    """The rows of these marts, or of all, with floats cut to where two builds agree."""
    marts = "select table_name from information_schema.tables where table_schema = 'marts'"
    return {
        name: sorted(
            repr([round(value, 7) + 0 if isinstance(value, float) else value for value in row])
            for row in query(root, f"from marts.{name}")
        )
        for name in names or [name for (name,) in query(root, marts)]
    }


def start(*arguments):
    """The command, left running, with all that it says on one pipe."""
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def read_until(process, text):
    said = []
    for line in process.stdout:
        said.append(line)
        if text in line:
            return line
    raise AssertionError(f'It ended without saying "{text}":\n{"".join(said)}')


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
