"""docs/tutorial.md, followed with the page's own files, gives the page's own figures."""

import os
import re

import pytest

from tests.support.models import Models
from tests.support.shared_data import CHECKOUT

pytestmark = pytest.mark.slow

PAGE = (CHECKOUT / "docs/tutorial.md").read_text("utf-8")
*FILES, CORRECTION = re.findall(r"(?s)`(inbox/\S+)`:\n\n```csv\n(.*?)```", PAGE)
QUERIES = re.findall(r'(?s)\$ roundlot sql "(.*?)"\n[^\n]*\n[- ]*\n(.*?)```', PAGE)
RATES = "select date::varchar, rate from marts.fixings order by date"


def deliver(root, name, text):
    path = root / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    # A file that has only just changed would be left for the next run.
    os.utime(path, (0, 0))


def cell(value):
    """A number is compared as a number, since the command drops trailing zeros."""
    try:
        return round(float(value), 2)
    except (TypeError, ValueError):
        return str(value)


def test_the_tutorial_gives_its_loans_its_fixings_and_its_revision(tmp_path):
    [settings] = re.findall(r"(?s)```toml\n(.*?)```", PAGE)
    (tmp_path / "roundlot.toml").write_text(f'preset = "nok"\n{settings}')
    for file in FILES:
        deliver(tmp_path, *file)
    models = Models.from_folder(tmp_path)
    count = "select count(*) from marts.loans"
    counts, before = models.rows(count), dict(models.rows(RATES))

    assert len(QUERIES) == 2
    for query, printed in QUERIES:
        found = models.rows(query.replace(" from ", " from marts."))
        shown = [line.split() for line in printed.splitlines()]
        assert [list(map(cell, row)) for row in found] == [list(map(cell, row)) for row in shown]
    explained = re.findall(r"(?m)^  (\w{20})  .*\(start (\w+)\)", PAGE)
    assert len(explained) == 3
    for loan_id, start in explained:
        started_by = f"select start_payment_id from marts.loans where loan_id = '{loan_id}'"
        assert models.rows(started_by) == [(start,)]

    deliver(tmp_path, *CORRECTION)
    models.take_in()
    counts += models.rows(count)
    assert counts == [(int(each),) for each in re.findall(r"Loans +overnight: (\d+)", PAGE)]
    revised = [
        (cell(before[day]), cell(rate), day)
        for day, rate in models.rows(RATES)
        if rate != before[day]
    ]
    [move] = re.findall(r"from (\S+) to (\S+), ON on (\S+)", PAGE)
    assert revised == [tuple(map(cell, move))]
