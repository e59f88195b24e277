"""Starting Spark, or saying what is missing."""

from __future__ import annotations

import logging
import os
import shutil
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from roundlot.errors import RoundlotError
from roundlot.settings.market import Spark

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

# What the translated SQL takes for granted. The user's options cannot change these.
_MEANING = {"spark.sql.session.timeZone": "UTC", "spark.sql.ansi.enabled": "true"}
_LOOPBACK = {"spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1"}


def require_spark(settings: Spark) -> None:
    missing = []
    if not find_spec("pyspark"):
        missing.append('Roundlot\'s extra "spark": in its checkout, pip install ".[spark]"')
    home = os.environ.get("JAVA_HOME")
    if not shutil.which("java", path=str(Path(home, "bin")) if home else None):
        missing.append(
            "Java 17 or 21, on PATH or in JAVA_HOME: apt install openjdk-17-jre-headless"
        )
    if missing:
        raise RoundlotError("\n  ".join(["The Spark engine needs:", *missing]))
    if not settings.is_local and not settings.storage:
        raise RoundlotError(
            "roundlot.toml, spark.storage: Name a folder that this machine and every worker "
            "mount at the same path."
        )


def start_spark(settings: Spark, scratch: Path) -> SparkSession:
    require_spark(settings)
    from pyspark.sql import SparkSession

    # It would print each error as JSON, before the run reports it.
    logging.getLogger("SQLQueryContextLogger").disabled = True
    options = {
        "spark.app.name": "roundlot",
        "spark.master": settings.master,
        # Spark's UI has no login, and shows the plans of queries on confidential data.
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.sql.warehouse.dir": str(scratch / "spark-warehouse"),
        **({**_LOOPBACK, "spark.local.dir": str(scratch)} if settings.is_local else {}),
        **{name: str(value) for name, value in settings.options.items()},
        **_MEANING,
    }
    return SparkSession.builder.config(map=dict(options)).getOrCreate()
