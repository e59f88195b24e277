"""Dagster's web server and daemon, started together and stopped together."""

import ipaddress
import logging
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

from roundlot.core.errors import RoundlotError
from roundlot.definitions.instance import LOCATION, dagster_environment
from roundlot.pipeline.dbt.project import Project
from roundlot.settings import load_settings
from roundlot.store.disk import write_text
from roundlot.store.folder import Folder
from roundlot.store.own_files import own_models

log = logging.getLogger(__name__)

_WORKSPACE = f"""\
load_from:
  - python_module:
      module_name: roundlot.definitions.location
      location_name: {LOCATION}
"""


def serve(folder: Folder, host: str, port: int, read_only: bool) -> None:
    """Serve until interrupted. A read-only UI has no daemon, so nothing runs on its account."""
    load_settings(folder.settings)
    _check_address(host, port)
    environment = {**os.environ, **dagster_environment(folder), "PYTHONWARNINGS": "ignore"}
    workspace = folder.dagster_home / "workspace.yaml"
    write_text(workspace, _WORKSPACE)
    Project(folder, own_models(folder)).parse()
    # The history's tables are made once here, or the two servers would race to make them.
    prepare = "import dagster; dagster.DagsterInstance.get().dispose()"
    made = subprocess.run(
        [sys.executable, "-P", "-c", prepare], env=environment, capture_output=True, text=True
    )
    if made.returncode:
        reason = "\n".join(made.stderr.strip().splitlines()[-5:])
        raise RoundlotError(f"Dagster cannot open its history (store/dagster):\n{reason}")

    web = ["dagster_webserver", "--host", host, "--port", str(port), "--dagster-log-level"]
    commands = [[*web, "warning", "--read-only"]] if read_only else [[*web, "warning"]]
    if not read_only:
        commands.append(["dagster._daemon", "run", "--log-level", "warning"])
    shared = ["--workspace", str(workspace), "--code-server-log-level", "warning"]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    servers = [
        subprocess.Popen(
            [sys.executable, "-m", *command, *shared],
            env=environment,
            cwd=folder.dagster_home,
            stdout=sys.stderr,
        )
        for command in commands
    ]
    try:
        with suppress(KeyboardInterrupt):
            _watch(servers, host, port)
    finally:
        # An impatient second signal must not leave the servers running.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        log.info("Stopping")
        # Ctrl-C has reached the servers too, and a second signal would cut their shutdown short.
        if not (_ended(servers, 3) or _ended(servers, 30, signal.SIGTERM)):
            _ended(servers, 5, signal.SIGKILL)


def _ended(servers: list[subprocess.Popen[bytes]], seconds: int, send: int | None = None) -> bool:
    deadline = time.monotonic() + seconds
    if send:
        for server in servers:
            server.send_signal(send)
    while any(server.poll() is None for server in servers):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def _check_address(host: str, port: int) -> None:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        socket.create_server(address[:2], family=family).close()
    except OSError as error:
        raise RoundlotError(
            f"The UI cannot listen on {host}, port {port}: {error.strerror}. Choose another --port."
        ) from None
    if not ipaddress.ip_address(address[0]).is_loopback:
        log.warning("The UI has no login, and on %s other machines can reach it.", host)


def _watch(servers: list[subprocess.Popen[bytes]], host: str, port: int) -> None:
    listening = False
    while all(server.poll() is None for server in servers):
        if not listening:
            with suppress(OSError), socket.create_connection((host, port), timeout=1):
                listening = True
                print(
                    f"The UI is at http://{host}:{port}/asset-groups (Ctrl-C stops it)", flush=True
                )
        time.sleep(0.5)
    raise RoundlotError("Dagster stopped unexpectedly; its last messages are above.")
