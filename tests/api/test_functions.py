"""The Python functions with the real stack, all in one process, against what the command gives."""

import os
import re
import shutil
import tempfile

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import roundlot
from tests.support.commands import ENVIRONMENT, put
from tests.support.shared_data import CHECKOUT
from tests.support.tiny_market import REPORTS_HEADER

pytestmark = pytest.mark.pipeline


@pytest.fixture(autouse=True)
def nothing_is_left_behind(tmp_path_factory, monkeypatch):
    empty = tmp_path_factory.mktemp("empty")
    monkeypatch.chdir(empty)
    monkeypatch.setattr(tempfile, "tempdir", str(empty))
    for name in ("HOME", "TMPDIR"):
        monkeypatch.setenv(name, str(empty))
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    monkeypatch.setenv("DBT_TARGET", "the user's own")
    before = dict(os.environ, PYTEST_CURRENT_TEST="")
    yield
    assert list(empty.iterdir()) == []
    assert dict(os.environ, PYTEST_CURRENT_TEST="") == before


def frame_of(root, dataset, **options):
    return pd.concat(pd.read_csv(file, **options) for file in (root / "inbox" / dataset).iterdir())


def published(root, query):
    with roundlot.connect(root) as connection:
        return connection.sql(query).df()


def test_find_loans_gives_the_loans_of_a_whole_run(reference_market, tmp_path):
    millions = '\n[layouts.all]\nfiles = "*"\nscale = 1_000_000\n'
    settings = (reference_market / "roundlot.toml").read_text() + millions
    loans = roundlot.find_loans(
        frame_of(reference_market, "payments", parse_dates=["value_date"]),
        put(tmp_path, "mine.toml", settings),
        series=frame_of(reference_market, "series", dtype=str),
        banks=frame_of(reference_market, "banks"),
    )
    assert (loans.kind == "overnight").sum() == 2817
    expected = published(reference_market, "from marts.loans order by loan_id")
    pd.testing.assert_frame_equal(loans.sort_values("loan_id", ignore_index=True), expected)


def test_build_curves_gives_the_curves_of_a_whole_run_and_warns_of_doubtful_quotes(demo, caplog):
    week = frame_of(demo, "curve_quotes").query("'2012-03-05' <= date <= '2012-03-09'").copy()
    week.loc[week.query("date == '2012-03-07' and tenor == '6M'").index[0], "rate"] += 1
    curves = roundlot.build_curves(pd.concat([week, week[:1].assign(currency="XXX")]))
    unused = "could not be used. A run lists them in marts.unused_quotes.\n  XXX, 1 from 2012-03-05"
    assert unused in caplog.text
    assert re.search(r"jumped away.*\n  .*6M on 1 day, last on 2012-03-07", caplog.text)
    curves = curves[curves.date == "2012-03-05"]
    assert set(curves.fit) == {"exact", "smooth"}
    expected = published(demo, "from marts.curves where date = '2012-03-05' order by all")
    pd.testing.assert_frame_equal(curves, expected)


def test_a_refusal_names_the_frame_and_the_row_though_the_settings_would_hold(tmp_path):
    settings = put(tmp_path, "roundlot.toml", 'preset = "eur"\n[checks]\non_error = "hold-dataset"')
    quotes = pd.DataFrame({"tenor": ["1M", "3M"], "rate": ["3.9", "plenty"]})
    quotes = quotes.assign(date="2024-03-01", currency="EUR", instrument="ois", index_tenor="ON")
    with pytest.raises(roundlot.RoundlotError, match=r"the frame of curve_quotes, row 2.*plenty"):
        roundlot.build_curves(quotes, settings)


def test_run_works_on_one_folder_after_another(reference_market, tmp_path, caplog):
    with pytest.raises(roundlot.RoundlotError, match=r"no roundlot\.toml"):
        roundlot.run(tmp_path)
    root = shutil.copytree(reference_market, tmp_path / "copy")
    banks = frame_of(root, "panel_reports").bank.unique()[:3]
    rows = "".join(f"2012-08-01,{bank},100000000,1.5\n" for bank in banks)
    put(root, "inbox/panel_reports/next.csv", REPORTS_HEADER + rows)
    with caplog.at_level("INFO", "roundlot"):
        summary = roundlot.run(root)
    assert "Read inbox/panel_reports/next.csv: 3 rows" in caplog.messages
    [(built, every)] = re.findall(r"Building (\d+) of (\d+) models", caplog.text)
    assert int(built) < int(every) / 4, "One report reaches few models."
    assert (summary.published, summary.new_files, summary.loans["overnight"]) == (True, 1, 2817)
    assert (summary.fixings["NOWA"].number, summary.fixings["NOWA"].last_date.month) == (211, 8)
    assert "NOWA: 211, up to 2012-08-01" in str(summary)


def test_the_notebook_runs_in_jupyter(tmp_path, monkeypatch):
    notebook = nbformat.read(CHECKOUT / "docs/notebook.ipynb", as_version=4)
    environment = {**ENVIRONMENT, "HOME": str(tmp_path)}
    client = NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}})
    with monkeypatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(tmp_path))
        client.execute(env=environment)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    said = " ".join(each.get("text") or each["data"]["text/plain"] for each in outputs)
    planted, believed = map(int, re.search(r"(\d+) of (\d+) believed", said).groups())
    assert planted > 0.97 * believed > 100
    assert "discount_factor" in said
