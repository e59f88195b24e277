import json
import re
import stat
import subprocess
import sys
from decimal import Decimal

import openpyxl
import pyarrow.parquet as pq
import pytest

from roundlot.settings import PRESETS, load_settings, parse_settings
from tests.support.commands import ENVIRONMENT, put, roundlot
from tests.support.quick_run import quick_run
from tests.support.tiny_market import PAYMENTS_HEADER, write_tiny_market

ODD = "select sender, receiver, payment_id, amount from marts.payments where amount > 1e12"


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = write_tiny_market(tmp_path_factory.mktemp("queried"))
    odd = "2012-03-06,007,=1+1,<script>,1234567890123456.78\n"
    put(root, "inbox/payments/odd.csv", PAYMENTS_HEADER + odd)
    quick_run(root)
    return root


@pytest.mark.parametrize("preset", PRESETS)
def test_init_shows_the_presets_true_defaults_and_never_overwrites(tmp_path, preset):
    folder = tmp_path / "new"
    roundlot("init", "--preset", preset, "--dir", folder)
    text = (folder / "roundlot.toml").read_text()
    chosen, defaults = text.split("# [market]\n")
    uncommented = f"{chosen}[market]\n" + re.sub(r"(?m)^# ?", "", defaults)
    assert parse_settings(uncommented) == load_settings(folder / "roundlot.toml")
    assert (folder / "inbox/payments").is_dir()
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    if preset == "nok":
        roundlot("init", "--preset", "eur", "--dir", folder, status=1)
        assert (folder / "roundlot.toml").read_text() == text


def test_init_keeps_the_data_out_of_git_and_the_users_own_rules_in_place(tmp_path):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    put(tmp_path, ".gitignore", "*.bak")
    roundlot("init", "--preset", "nok", "--dir", tmp_path)
    for path in ("inbox/payments/a.csv", "store/format", "report/index.html", "warehouse.duckdb"):
        put(tmp_path, path, "")
    put(tmp_path, "old.bak", "")
    listing = ["git", "-C", tmp_path, "ls-files", "--others", "--exclude-standard"]
    assert subprocess.check_output(listing, text=True).split() == [".gitignore", "roundlot.toml"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["init", "--preset", "xyz"], 2, "nok"),
        (["run"], 1, "There is no roundlot.toml"),
        (["ui"], 1, "There is no roundlot.toml"),
        (["sql", "select 1"], 1, "Nothing has been published"),
        (["sql", "select 1", "--output", "a.pdf"], 2, ".xlsx"),
        (["withdraw", "a.csv"], 2, "--reason"),
        (["verify"], 1, "There is no roundlot.toml"),
    ],
)
def test_a_mistake_gives_its_status_and_leaves_the_folder_empty(
    tmp_path, arguments, status, message
):
    done = roundlot(*arguments, "--dir", tmp_path, status=status)
    assert (message in done.stderr, done.stdout) == (True, "")
    assert list(tmp_path.iterdir()) == []


def test_sql_prints_exact_figures(root):
    csv = roundlot("sql", ODD, "--format", "csv", "--dir", root).stdout
    assert csv == "sender,receiver,payment_id,amount\n=1+1,<SCRIPT>,007,1234567890123456.78\n"
    [row] = json.loads(
        roundlot("sql", ODD, "--format", "json", "--dir", root).stdout, parse_float=Decimal
    )
    assert row["amount"] == Decimal("1234567890123456.78")
    assert roundlot("sql", "select rate, days from loans", "--dir", root).stdout.splitlines() == [
        "rate  days",
        "----  ----",
        "1.75     1",
    ]


def test_sql_lists_and_describes_tables(root):
    assert re.search(
        r"audit.runs +One row per published run", roundlot("sql", "--dir", root).stdout
    )
    described = roundlot("sql", "audit.runs", "--dir", root).stdout
    assert re.search(r"published_at +TIMESTAMP +When it published", described)


def test_in_an_exported_sheet_text_stays_text_and_no_digit_is_lost(root, tmp_path):
    roundlot("sql", ODD, "--output", tmp_path / "a.xlsx", "--dir", root)
    cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in cells] == [
        (text, "s") for text in ("=1+1", "<SCRIPT>", "007", "1234567890123456.78")
    ]
    roundlot("sql", ODD, "--output", tmp_path / "a.parquet", "--dir", root)
    assert pq.read_table(tmp_path / "a.parquet")["sender"].to_pylist() == ["=1+1"]
    assert "formula" in roundlot("sql", ODD, "--output", tmp_path / "a.csv", "--dir", root).stderr


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("delete from marts.loans", "read-only"),
        ("select 1; select 2", "read-only"),
        ("copy marts.loans to '{}/leak.csv'", "read-only"),
        ("select * from marts.laons", "loans"),
    ],
)
def test_sql_only_reads(root, tmp_path, query, message):
    assert message in roundlot("sql", query.format(tmp_path), "--dir", root, status=1).stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("arguments", [["--help"], ["sql", "from marts.loans"]])
def test_quick_commands_leave_the_stack_unimported(root, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "roundlot", *arguments]
    done = subprocess.run(
        command, env=ENVIRONMENT, cwd=root, capture_output=True, text=True, check=True
    )
    imported = set(re.findall(r"\| +(\w+)$", done.stderr, re.MULTILINE))
    assert "typer" in imported
    assert not imported & {"dagster", "dbt", "great_expectations", "pandas", "QuantLib"}
