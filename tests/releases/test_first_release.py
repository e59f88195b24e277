"""Today's code on a folder that the first release made. Expected values come from that release."""

import json
import re
import shutil
import tomllib
from decimal import Decimal
from pathlib import Path

import duckdb
import pytest

from roundlot.audit.verification import verify
from roundlot.core.datasets import DATASETS
from roundlot.settings import parse_settings
from roundlot.store.folder import Folder
from tests.releases.scripts import run_script
from tests.support.commands import put, query, roundlot
from tests.support.quick_run import quick_run
from tests.support.shared_data import CHECKOUT

EVERY_KEY = Path(__file__).with_name("every_key.toml").read_text()

# Three banks lend 100m each on the day after the last report, at a mean of 1.60.
NEXT_REPORTS = "date,bank,volume,rate\n" + "".join(
    f"2011-11-07,BANK00{number},100000000,{rate}\n"
    for number, rate in enumerate(("1.50", "1.55", "1.75"), start=1)
)
QUOTED = """
select rate from marts.fixings where (benchmark, tenor, date) = ('NIBOR', '3M', date '2011-10-12')
"""


@pytest.fixture(scope="module")
def release(released_code, build_once):
    """Holds `folder`, after two released runs, and `notes.json`, what the release said of it."""

    def build(place):
        run_script(released_code, "use_the_release.py", place / "folder", place / "notes.json")

    return build_once("release", build)


@pytest.fixture(scope="module")
def released(release):
    return release / "folder"


@pytest.fixture(scope="module")
def notes(release):
    return json.loads((release / "notes.json").read_text())


@pytest.fixture(scope="module")
def upgraded(released, build_once):
    """A copy of that folder, which today's code has run with one more file."""

    def build(folder):
        shutil.copytree(released, folder)
        put(folder, "inbox/panel_reports/next.csv", NEXT_REPORTS)
        roundlot("run", "--dir", folder)

    return build_once("upgraded", build)


@pytest.fixture(params=["released", "upgraded"])
def folder(request):
    return request.getfixturevalue(request.param)


def as_released(released, sql):
    """Rows of the released warehouse, read without Roundlot."""
    with duckdb.connect(released / "warehouse.duckdb", read_only=True) as connection:
        return connection.sql(sql).fetchall()


def keys(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if isinstance(value, dict):
        inner = [keys(item, f"{path}.{name}") for name, item in value.items()]
        return {f"{path}.{name}" for name in value}.union(*inner)
    return set()


def test_settings_with_every_released_key_are_read():
    settings = parse_settings(EVERY_KEY)
    assert settings.overnight.lot == 500_000
    assert settings.benchmarks["TERM"].decay == Decimal("0.933")


@pytest.mark.pipeline
def test_the_frozen_settings_use_every_released_key(notes):
    def has(given, steps):
        if not steps or isinstance(given, list):
            return not steps or any(has(item, steps) for item in given)
        names = given.keys() if steps[0] == "*" else given.keys() & {steps[0]}
        return any(has(given[name], steps[1:]) for name in names)

    released_keys = [fact for fact in notes["interface"]["settings"] if " = " not in fact]
    assert "layouts.*.keys.match" in released_keys
    assert [key for key in released_keys if not has(tomllib.loads(EVERY_KEY), key.split("."))] == []


@pytest.mark.pipeline
def test_the_released_folder_has_every_dataset_and_a_history(released, notes):
    datasets = {fact.partition(".")[0] for fact in notes["interface"]["datasets"]}
    files = as_released(released, "select dataset, status from audit.files")
    assert {dataset for dataset, _ in files} == datasets
    assert {status for _, status in files} == {"current", "replaced", "withdrawn"}
    assert as_released(released, "from audit.revisions where benchmark = 'NIBOR'")


@pytest.mark.pipeline
def test_all_of_the_released_interface_is_kept(notes, upgraded):
    today = json.loads(run_script(CHECKOUT, "interface.py", upgraded))
    assert all(notes["interface"].values())
    lost = [
        f"{topic}: {fact}"
        for topic, facts in notes["interface"].items()
        for fact in sorted(set(facts) - set(today[topic]))
    ]
    assert lost == []


@pytest.mark.pipeline
def test_a_column_that_a_released_dataset_has_gained_is_optional(notes):
    released = {fact.split()[0] for fact in notes["interface"]["datasets"]}
    needed = {
        f"{name}.{field.name}"
        for name in {column.partition(".")[0] for column in released}
        for field in DATASETS[name].fields
        if not field.optional
    }
    assert needed <= released


@pytest.mark.pipeline
def test_sql_and_connect_give_the_released_figures(released, folder):
    fixings = """
        select benchmark, tenor, date::varchar as date, rate::varchar as rate, method
        from marts.fixings where date < '2011-11-07'
            and (benchmark, date) != ('NOWA-F', date '2011-10-19')
        order by all
    """
    printed = json.loads(roundlot("sql", "--dir", folder, "--format", "json", fixings).stdout)
    expected = as_released(released, fixings)
    assert {row[0] for row in expected} == {"NIBOR", "NOWA", "NOWA-F", "TERM"}
    assert [tuple(row.values()) for row in printed] == query(folder, fixings) == expected
    payments = "select count(*), sum(amount) from marts.payments where receiver != 'OUTSIDER'"
    assert query(folder, payments) == as_released(released, payments)


@pytest.mark.pipeline
def test_explain_keeps_its_json_keys(notes, folder):
    for question, answer in notes["explained"]:
        today = roundlot("explain", *question, "--dir", folder, "--format", "json").stdout
        assert keys(json.loads(answer)) - keys(json.loads(today)) == set(), question


@pytest.mark.pipeline
def test_exit_statuses_are_those_of_the_released_manual(released):
    roundlot("explain", "loan", "none-such", "--dir", released, status=1)
    roundlot("sql", "from marts.none_such", "--dir", released, status=1)
    roundlot("run", "--none-such", "--dir", released, status=2)


@pytest.mark.pipeline
def test_overnight_loans_keep_their_ids(released, upgraded):
    loans = """
        select loan_id, lender, borrower, start_date, maturity_date, principal, rate
        from marts.loans where kind = 'overnight' and borrower != 'OUTSIDER' order by loan_id
    """
    assert len(as_released(released, loans)) > 50
    assert query(upgraded, loans) == as_released(released, loans)


@pytest.mark.pipeline
def test_the_next_run_adds_its_fixing_to_the_released_history(released, upgraded):
    nowa = "select rate from marts.fixings where benchmark = 'NOWA' and date = '2011-11-07'"
    assert query(upgraded, nowa) == [(Decimal("1.60"),)]
    for kept in (
        "select run_id, record_sha256 from audit.runs",
        "select file_id, path, status from audit.files",
        "select benchmark, tenor, date, run_id, cause from audit.revisions",
    ):
        assert set(as_released(released, kept)) <= set(query(upgraded, kept))
    own_check = "select passed from audit.checks where name = 'no_payment_over_a_million'"
    assert query(upgraded, own_check) == [(False,)] * 3


@pytest.mark.pipeline
def test_stored_messages_are_read_again_and_the_revision_is_on_record(released, upgraded):
    paid = "select sender from marts.payments where 'OUTSIDER' in (sender, receiver) order by all"
    assert as_released(released, paid) == [("BANK001",), ("OUTSIDER",)]
    assert query(upgraded, paid) == [("OUTSIDER",)]
    left_out = "select outcome from audit.payment_messages where reference = 'STOPPED' order by all"
    assert query(upgraded, left_out) == [("rejected",), ("rejection",)]

    [(before, without)] = as_released(
        released,
        """
        select any_value(fixings.rate), round(weighted_avg(inputs.rate, weight), 2)
        from marts.fixings join marts.fixing_inputs as inputs using (benchmark, date)
        where benchmark = 'NOWA-F' and date = '2011-10-19' and counterparty != 'OUTSIDER'
        """,
    )
    revised = """
        select benchmark, date::varchar, old_rate, new_rate::double, cause from audit.revisions
        where run_id = (select run_id from audit.runs where run_number = 3)
    """
    assert query(upgraded, revised) == [("NOWA-F", "2011-10-19", before, without, "code")]


@pytest.mark.pipeline
def test_the_last_released_run_is_verified_before_any_other(released, tmp_path):
    folder = shutil.copytree(released, tmp_path / "folder")
    said = roundlot("verify", "--dir", folder).stdout
    assert "As written: yes" in said
    assert re.search("row by row, these differ: .*marts.payments", said)


@pytest.mark.pipeline
def test_the_first_released_run_is_verified_afterwards(released, upgraded):
    """The tests beside this one rebuild all tables. Here the core models do."""
    [(run_id,)] = query(upgraded, "select run_id from audit.runs where run_number = 1")
    rebuilt = []

    def rebuild(scratch):
        quick_run(scratch, full_refresh=True)
        rebuilt.extend(query(scratch.root, QUOTED))

    verdict = verify(Folder(upgraded), run_id, rebuild)
    assert (verdict.run.number, verdict.problems) == (1, [])
    # The second run had all of that day's quotes ten points up.
    assert rebuilt == [(rate - Decimal("0.1"),) for (rate,) in as_released(released, QUOTED)] != []


@pytest.mark.pipeline
def test_the_run_after_the_released_ones_is_verified_when_another_has_followed(upgraded, tmp_path):
    [(run_id,)] = query(upgraded, "select run_id from audit.runs where run_number = 3")
    folder = shutil.copytree(upgraded, tmp_path / "folder")
    put(folder, "inbox/panel_reports/next.csv", NEXT_REPORTS.replace("1.75", "1.95"))
    quick_run(folder, full_refresh=True, bare=True)
    said = roundlot("verify", "--dir", folder, "--run", run_id).stdout
    assert re.search(f"Run {run_id}, .* is verified", said)
    assert "As written: yes" in said
    assert re.search("Rebuilt the same: yes.*by the digests in its record", said)
