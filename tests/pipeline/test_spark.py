import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path

import duckdb
import pytest
import requests

from roundlot.core.errors import RoundlotError
from roundlot.pipeline.spark import session
from roundlot.pipeline.spark.dialect import parse, translate
from roundlot.pipeline.spark.engine import views_over_payments
from roundlot.settings.market import Spark
from roundlot.simulation import write_market
from roundlot.store.folder import Folder
from tests.support.commands import ENVIRONMENT, free_port, put, query, roundlot, writable_copy
from tests.support.models import FILES, Models, config_of, table_of

ON_SPARK = {name for name in FILES if "every_payment" in config_of(name).get("tags", ())}


def test_every_model_that_scans_the_payments_is_marked_for_spark():
    sources = {name: path.read_text() for name, path in FILES.items()}
    views = {name for name in FILES if config_of(name)["materialized"] == "view"}
    scanning, over_payments = set(), {"'raw', 'payments'"}
    for _ in views:
        scanning = {n for n, sql in sources.items() if any(each in sql for each in over_payments)}
        over_payments |= {f"ref({name!r})" for name in scanning & views}
    # Habits are learnt and searched with on DuckDB, whatever the engine.
    learnt = {name for name in scanning if re.search("habits|other_patterns", str(FILES[name]))}
    assert scanning - views - learnt == ON_SPARK


def test_translation_keeps_duckdbs_rounding_and_division():
    spark = translate(parse("select cast(t.a / 3 as bigint) as n from s.t"), lambda name: "v")
    assert spark == "SELECT CAST(BROUND(CAST(t.a AS DOUBLE) / 3) AS BIGINT) AS n FROM v AS t"


def test_translation_keeps_a_join_in_brackets():
    spark = translate(parse("select a from (d.s.t left join s.u on a = b)"), lambda name: name[-1])
    assert spark == "SELECT a FROM (t AS t LEFT JOIN u AS u ON a = b)"


def test_views_over_the_payments_are_told_from_others_that_need_not_translate():
    with duckdb.connect("") as connection:
        connection.execute("""
            create schema raw; create table raw.payments (n int); create table raw.banks (n int);
            create view raw.near as from "memory"."raw"."payments";
            create view raw.far as from raw.near;
            create view raw.small as select list_transform([n], lambda x: x + 1) from raw.banks
        """)
        views = connection.sql("select 'raw.' || view_name, sql from duckdb_views").fetchall()
    assert views_over_payments(dict(views)) == {"raw.near", "raw.far"}


def test_what_is_missing_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(session, "find_spec", lambda _: None)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(RoundlotError, match=r'(?s)pip install "\.\[spark\]".*Java 17'):
        session.require_spark(Spark())


def test_an_old_java_is_named(monkeypatch, tmp_path):
    java = put(tmp_path, "bin/java", """#!/bin/sh\necho 'openjdk version "11.0.2"' >&2\n""")
    java.chmod(0o700)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(RoundlotError, match="Java 17"):
        session.require_spark(Spark())


def test_a_master_that_is_down_is_named_at_once(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        master = f"spark://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(RoundlotError, match=f"Nothing answers at {master}"):
            session.start_spark(Spark(master=master), tmp_path)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A standalone master and two workers on loopback. Gives its URL, status page and folder."""
    if not (find_spec("pyspark") and shutil.which("java")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Spark or Java is not installed.")
    tmp_path = tmp_path_factory.mktemp("cluster")
    home = Path(find_spec("pyspark").origin).parent
    port, web = free_port(), free_port()
    master, status = f"spark://127.0.0.1:{port}", f"http://127.0.0.1:{web}/json/"
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        patch.setitem(ENVIRONMENT, "SPARK_LOCAL_IP", "127.0.0.1")
        # The quick compiler alone halves what starting five Java machines costs.
        patch.setitem(ENVIRONMENT, "JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")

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
        yield master, status, tmp_path


def assert_equal_to_duckdb(root, on_duckdb, at_least):
    loans = (
        "select * replace (round(confidence, 7) as confidence) from marts.loans order by loan_id"
    )
    assert len(query(root, loans)) > at_least
    assert query(root, loans) == on_duckdb.rows(loans)
    with duckdb.connect(Folder(root).database, read_only=True) as on_spark:
        for model in ON_SPARK:
            rows = f"from {table_of(model)} order by all"
            assert on_spark.execute(rows).fetchall() == on_duckdb.rows(rows), model


@pytest.mark.pipeline
def test_a_cluster_finds_duckdbs_loans_in_a_first_run_and_a_later_one(cluster, tmp_path):
    master, status, logs = cluster
    root = tmp_path / "market [1]"
    write_market(root, days=15, payments_per_day=600, daily_files=True)
    (shared := tmp_path / "shared").mkdir()
    with (root / "roundlot.toml").open("a") as settings:
        settings.write(f"""
            [engine]
            batch_payments = 3000
            [spark]
            master = "{master}"
            storage = "{shared}"
            options = {{ "spark.driver.host" = "127.0.0.1", "spark.sql.shuffle.partitions" = 2 }}
        """)
    on_duckdb = Models.from_folder(copy := writable_copy(root, tmp_path / "duckdb"))
    [(day, payment)] = on_duckdb.rows(
        "select start_date, start_payment_id from marts.loans where kind = 'overnight' "
        "order by all limit 1"
    )
    later = sorted((root / "inbox/payments").iterdir())[4:]
    for path in later:
        path.rename(tmp_path / path.name)
    first_days = Models.from_folder(writable_copy(root, tmp_path / "first"))
    roundlot("run", "--engine", "spark", "--dir", root)
    assert_equal_to_duckdb(root, first_days, at_least=20)

    # New days, a replaced payment, and payments with no time or in another currency.
    for path in later:
        (tmp_path / path.name).rename(path)
    correction = "value_date,payment_id,sender,receiver,amount,currency\n"
    correction += f"{day},{payment},A,B,12.34,\n{day},x,A,B,5000000,\n{day},y,A,B,5000000,EUR\n"
    for folder in (root, copy):
        put(folder, "inbox/payments/z_fix.csv", correction)
    on_duckdb.take_in()
    roundlot("run", "--engine", "spark", "--dir", root)

    assert query(root, "select row_key from audit.replaced_rows") == [(payment,)]
    assert_equal_to_duckdb(root, on_duckdb, at_least=100)
    applications = requests.get(status, timeout=10).json()["completedapps"]
    assert [each["name"] for each in applications].count("roundlot") == 2
    for worker in ("worker1", "worker2"):
        assert any("Running task" in log.read_text() for log in (logs / worker).glob("*/*/stderr"))
    assert list(shared.iterdir()) == []


@pytest.mark.pipeline
def test_a_cluster_with_no_worker_large_enough_does_not_hang(cluster, tmp_path):
    options = {
        "spark.app.name": "too large",
        "spark.driver.host": "127.0.0.1",
        "spark.executor.memory": "8g",
    }
    script = f"""if True:
        from pathlib import Path
        from roundlot.pipeline.spark.session import Spark, await_worker, start_spark
        settings = Spark(master={cluster[0]!r}, wait_seconds=2, options={options!r})
        await_worker(start_spark(settings, Path.cwd()), settings)
    """
    done = subprocess.run(
        [sys.executable, "-c", script],
        env=ENVIRONMENT,
        cwd=tmp_path,
        capture_output=True,
        timeout=300,
    )
    assert f"RoundlotError: No worker of {cluster[0]} took a task" in done.stderr.decode()
