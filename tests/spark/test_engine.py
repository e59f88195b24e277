import os
import re
import shutil
import subprocess
import time
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path

import pytest
import requests

from roundlot.errors import RoundlotError
from roundlot.settings.market import Spark
from roundlot.simulation import write_market
from roundlot.spark import session
from roundlot.spark.dialect import parse, translate
from tests.support.commands import ENVIRONMENT, free_port, put, query, roundlot, writable_copy
from tests.support.models import FILES, Models


def test_every_model_that_scans_the_payments_is_marked_for_spark():
    sources = {name: path.read_text() for name, path in FILES.items()}
    views = {n for n, sql in sources.items() if re.search("^stg_|='(view|ephemeral)'", n + sql)}
    scanning, over_payments = set(), {"'raw', 'payments'"}
    for _ in views:
        scanning = {n for n, sql in sources.items() if any(each in sql for each in over_payments)}
        over_payments |= {f"ref('{name}')" for name in scanning & views}
    assert scanning - views == {n for n, sql in sources.items() if "every_payment" in sql}


def test_translation_keeps_duckdbs_rounding_and_division():
    spark = translate(parse("select cast(t.a / 3 as bigint) as n from s.t"), lambda name: "v")
    assert spark == "SELECT CAST(BROUND(CAST(t.a AS DOUBLE) / 3) AS BIGINT) AS n FROM v AS t"


def test_what_is_missing_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(session, "find_spec", lambda _: None)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(RoundlotError, match=r'(?s)pip install "\.\[spark\]".*Java 17'):
        session.require_spark(Spark())


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    """A standalone master and two workers on loopback. Gives its URL and its status page."""
    if not (find_spec("pyspark") and shutil.which("java")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Spark or Java is not installed.")
    monkeypatch.setitem(ENVIRONMENT, "SPARK_LOCAL_IP", "127.0.0.1")
    # The quick compiler alone halves what starting five Java machines costs.
    monkeypatch.setitem(
        ENVIRONMENT, "JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    )
    home = Path(find_spec("pyspark").origin).parent
    port, web = free_port(), free_port()
    master, status = f"spark://127.0.0.1:{port}", f"http://127.0.0.1:{web}/json/"
    with ExitStack() as stack:

        def daemon(name, *arguments):
            command = [home / "bin/spark-class", f"org.apache.spark.deploy.{name}", "--host"]
            log = stack.enter_context((tmp_path / "cluster.log").open("a"))
            process = subprocess.Popen(
                [*command, "127.0.0.1", *map(str, arguments)],
                env={**ENVIRONMENT, "SPARK_HOME": home},
                stdout=log,
                stderr=log,
            )
            stack.callback(process.wait)
            stack.callback(process.terminate)

        def wait_for_workers(count):
            for _ in range(300):
                with suppress(requests.RequestException):
                    if requests.get(status, timeout=10).json()["aliveworkers"] == count:
                        return
                time.sleep(1)
            pytest.fail((tmp_path / "cluster.log").read_text())

        daemon("master.Master", "--port", port, "--webui-port", web)
        wait_for_workers(0)
        for number in (1, 2):
            size = ["--cores", 1, "--memory", "1G", "--work-dir", tmp_path / f"worker{number}"]
            daemon("worker.Worker", *size, "--webui-port", free_port(), master)
        wait_for_workers(2)
        yield master, status


@pytest.mark.pipeline
def test_a_cluster_finds_duckdbs_loans_row_for_row(cluster, tmp_path):
    master, status = cluster
    root = tmp_path / "market [1]"
    write_market(root, days=25, payments_per_day=300)
    # A later file replaces a payment, which the workers must leave out as well.
    first = Models.from_folder(writable_copy(root, tmp_path / "first"))
    [(day, payment)] = first.rows(
        "select start_date, start_payment_id from intermediate.int_overnight_loans "
        "order by all limit 1"
    )
    header = "value_date,payment_id,sender,receiver,amount\n"
    put(root, "inbox/payments/z_fix.csv", f"{header}{day},{payment},A,B,12.34\n")
    on_duckdb = Models.from_folder(writable_copy(root, tmp_path / "duckdb"))
    (shared := tmp_path / "shared").mkdir()
    with (root / "roundlot.toml").open("a") as settings:
        settings.write(f"""
            [spark]
            master = "{master}"
            storage = "{shared}"
            options = {{ "spark.driver.host" = "127.0.0.1", "spark.sql.shuffle.partitions" = 2 }}
        """)

    roundlot("run", "--engine", "spark", "--dir", root)

    loans = (
        "select * replace (round(confidence, 7) as confidence) from marts.loans order by loan_id"
    )
    assert len(query(root, loans)) > 100
    assert query(root, loans) == on_duckdb.rows(loans)
    [application] = requests.get(status, timeout=10).json()["completedapps"]
    assert application["name"] == "roundlot"
    for worker in ("worker1", "worker2"):
        [log] = (tmp_path / worker).glob("*/*/stderr")
        assert "Running task" in log.read_text()
    assert [path.name for path in shared.iterdir()] == ["payments"]
