import subprocess
import sys

from tests.support.commands import ENVIRONMENT, put, roundlot

TABLE = "Rates\nDato;Rente\n01/02/2012;2,25\n"


def test_read_prints_clean_csv_and_what_it_assumed_and_stores_nothing(tmp_path):
    file = put(tmp_path, "rates.csv", TABLE)
    layout = 'files = "rates.csv"\ndate_format = "day-first"\nconstants = { series = "NOWA" }'
    put(tmp_path, "roundlot.toml", f'preset = "nok"\n[layouts.rates]\n{layout}')
    done = roundlot("read", file, "--as", "series", "--dir", tmp_path)
    assert done.stdout == "date,series,value\n2012-02-01,NOWA,2.25\n"
    for assumed in ("encoding: UTF-8", "separator: semicolon", "DD/MM/YYYY", "1 above the header"):
        assert assumed in done.stderr
    assert len(list(tmp_path.iterdir())) == 2


def test_a_refusal_and_a_wrong_dataset_have_their_own_exit_status(tmp_path):
    file = put(tmp_path, "rates.csv", TABLE)
    refused = roundlot("read", file, "--as", "series", "--dir", tmp_path, status=1)
    assert refused.stdout == ""
    assert "rates.csv, row 2" in refused.stderr
    assert "policy_meetings" in roundlot("read", file, "--as", "rates", status=2).stderr


def test_read_imports_none_of_the_heavy_libraries(tmp_path):
    file = put(tmp_path, "p.csv", "settled_at,from,to,amount\n2012-03-01T10:00:00Z,A,B,1\n")
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "roundlot",
        "read",
        file,
        "--as",
        "payments",
    ]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"pandas", "QuantLib", "dagster", "pyarrow"}
