"""Installing the package as a user does, away from the checkout."""

import os
import pty
import shutil
import subprocess
import sys
from contextlib import suppress

from tests.support.commands import ENVIRONMENT
from tests.support.shared_data import CHECKOUT


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, target):
    pip = ["-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation"]
    run(sys.executable, *pip, "--target", target, source)
    return target


def install_from_a_wheel(place):
    """Leaves `repository`, a copy of the working tree so that uncommitted changes count; `dist`,
    with the sdist and the wheel made from it; and `site`, where that wheel is installed."""
    copy = place / "repository"
    listed = run(
        "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT
    )
    for name in filter(lambda name: (CHECKOUT / name).is_file(), listed.split("\0")):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(CHECKOUT / name, copy / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Copy"]):
        run("git", *step, cwd=copy)
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", place / "dist", copy)
    install(next((place / "dist").glob("*.whl")), place / "site")


def in_a_terminal(*command, env, cwd):
    """Gives all that the terminal was sent."""
    screen, terminal = pty.openpty()
    environment = env | {"TERM": "xterm", "COLUMNS": "120"}
    outputs = {"stdout": terminal, "stderr": terminal}
    with subprocess.Popen(command, env=environment, cwd=cwd, **outputs) as process:
        os.close(terminal)
        shown = bytearray()
        # Linux ends a terminal's output with an error.
        with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as stream:
            while more := stream.read(4096):
                shown += more
    assert process.returncode == 0, shown.decode()
    return shown.decode()


def run_installed(installed, place, *command, run=run):
    """In `place`, with its `home` and `tmp` for the user's and the machine's."""
    folders = {"HOME": place / "home", "TMPDIR": place / "tmp"}
    for folder in folders.values():
        folder.mkdir(parents=True, exist_ok=True)
    environment = {**ENVIRONMENT, **folders, "PYTHONPATH": installed / "site"}
    environment = {name: value for name, value in environment.items() if "XDG" not in name}
    return run(*command, env=environment, cwd=place)
