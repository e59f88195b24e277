"""A standalone Spark master and two workers on loopback."""

import os
import shutil
import subprocess
import time
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest
import requests

from tests.support.commands import ENVIRONMENT, free_port
from tests.support.models import FILES, config_of

ON_SPARK = {name for name in FILES if "every_payment" in config_of(name).get("tags", ())}
# These halve what starting a Java machine costs.
_QUICK_START = (
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC "
    "-XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Its `master`, `status` page and `folder`. Without Spark it is None, or in CI fails."""
    if not (find_spec("pyspark") and shutil.which("java")):
        assert not os.environ.get("CI"), "Spark or Java is not installed."
        yield None
        return
    folder = tmp_path_factory.mktemp("cluster")
    home = Path(find_spec("pyspark").origin).parent
    port, web, daemons = free_port(), free_port(), []
    master, status = f"spark://127.0.0.1:{port}", f"http://127.0.0.1:{web}/json/"
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        patch.setitem(ENVIRONMENT, "SPARK_LOCAL_IP", "127.0.0.1")
        patch.setitem(ENVIRONMENT, "JAVA_TOOL_OPTIONS", _QUICK_START)

        def daemon(name, *arguments):
            command = [home / "bin/spark-class", f"org.apache.spark.deploy.{name}", "--host"]
            log = stack.enter_context((folder / "cluster.log").open("a"))
            process = subprocess.Popen(
                [*command, "127.0.0.1", *map(str, arguments)],
                env={**ENVIRONMENT, "SPARK_HOME": home},
                stdout=log,
                stderr=log,
            )
            daemons.append(process)
            stack.callback(process.wait)
            stack.callback(process.terminate)

        def wait_for_workers(count):
            for _ in range(300):
                with suppress(requests.RequestException):
                    if requests.get(status, timeout=10).json()["aliveworkers"] == count:
                        return
                if any(each.poll() is not None for each in daemons):
                    break
                time.sleep(1)
            pytest.fail((folder / "cluster.log").read_text())

        daemon("master.Master", "--port", port, "--webui-port", web)
        wait_for_workers(0)
        for number in (1, 2):
            size = ["--cores", 1, "--memory", "1G", "--work-dir", folder / f"worker{number}"]
            daemon("worker.Worker", *size, "--webui-port", free_port(), master)
        wait_for_workers(2)
        yield SimpleNamespace(master=master, status=status, folder=folder)
