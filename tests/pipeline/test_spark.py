import re
import socket

import duckdb
import pytest

from roundlot.core.errors import RoundlotError
from roundlot.pipeline.spark import session
from roundlot.pipeline.spark.dialect import parse, translate
from roundlot.pipeline.spark.engine import views_over_payments
from roundlot.settings.market import Spark
from tests.support.commands import ENVIRONMENT, put, roundlot
from tests.support.models import FILES, config_of
from tests.support.spark import ON_SPARK
from tests.support.tiny_market import write_tiny_market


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


def test_the_command_asks_for_spark_before_it_reads_anything(tmp_path, monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "JAVA_HOME", str(tmp_path))
    root = write_tiny_market(tmp_path)
    assert "Java 17" in roundlot("run", "--engine", "spark", "--dir", root, status=1).stderr
