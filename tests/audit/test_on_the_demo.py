"""Explanations, lineage and the manual's pages on tables, against a whole published build."""

import json
import re
import subprocess
import sys

import pytest

from roundlot import connect
from roundlot.audit.dictionary import dictionary
from roundlot.audit.explain.evidence import Evidence
from roundlot.audit.explain.fixing import explain_fixing
from roundlot.audit.explain.loan import explain_loan
from roundlot.audit.explain.payment import explain_payment
from roundlot.audit.explain.text.fixing import fixing_text
from roundlot.audit.explain.text.loan import loan_text
from tests.support.browser import PHONE, browser, visit  # noqa: F401
from tests.support.commands import ENVIRONMENT, put, query, roundlot
from tests.support.shared_data import CHECKOUT

pytestmark = pytest.mark.pipeline

DOCS = CHECKOUT / "docs"
EXAMPLES = dict(
    re.findall(r"### (.*?)\n+```sql\n(.*?)```", (DOCS / "queries.md").read_text("utf-8"), re.DOTALL)
)
COLUMNS = """
select schema_name || '.' || table_name as table_name, column_name, comment from duckdb_columns
where schema_name in ('marts', 'audit')
"""


@pytest.fixture
def evidence(demo):
    with connect(demo) as connection:
        yield Evidence(connection)


def test_fixings_of_every_benchmark_and_method_follow_from_their_inputs(demo, evidence):
    sample = query(
        demo,
        "select benchmark, date, tenor from marts.fixings qualify row_number() "
        "over (partition by benchmark, tenor, method order by hash(date)) <= 2",
    )
    assert len(sample) > 10
    for subject in sample:
        assert "Rounded half away" in fixing_text(explain_fixing(evidence, *subject)), subject


def test_loans_of_every_kind_follow_from_their_payments(demo, evidence):
    sample = query(
        demo,
        "select loan_id from marts.loans qualify row_number() over ("
        "partition by kind, pattern, follows_policy, alternatives > 0 order by loan_id) <= 2",
    )
    assert len(sample) > 10
    for (loan_id,) in sample:
        loan = explain_loan(evidence, loan_id)
        assert loan["arithmetic"]["agrees"], loan_text(loan)
        assert loan["band"]["floor"] <= loan["rate"] <= loan["band"]["ceiling"]
        assert "in the order of matching" not in " ".join(loan_text(loan).split())


def test_a_near_miss_fails_a_test_exactly_if_the_run_found_no_candidate(demo, evidence):
    sample = query(
        demo,
        "select value_date, payment_id, list(repayment_id || maturity_date) as repayments "
        "from marts.payments anti join marts.loan_payments using (value_date, payment_id) "
        "left join marts.loan_candidates on value_date = start_date "
        "and payment_id = start_payment_id and kind in ('overnight', 'term') "
        "where payments.amount % 1e7 = 0 group by 1, 2 qualify row_number() over ("
        "partition by repayments[1] is null order by hash(value_date, payment_id)) <= 8",
    )
    verdicts = [
        (not other["fails"], f"{other['payment_id']}{other['value_date']}" in repayments)
        for day, payment_id, repayments in sample
        for search in explain_payment(evidence, day, payment_id)["nearest"][:1]
        for other in search["payments"]
    ]
    assert set(verdicts) == {(True, True), (False, False)}


def test_the_command_needs_only_the_published_file_and_none_of_the_stack(demo, tmp_path):
    (tmp_path / "warehouse.duckdb").write_bytes((demo / "warehouse.duckdb").read_bytes())
    put(tmp_path, "roundlot.toml", "not even TOML")
    [(loan_id, lender)] = query(demo, "select loan_id, lender from marts.loans limit 1")
    arguments = ["explain", "loan", loan_id, "--format", "json", "--dir", tmp_path]
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "roundlot", *arguments],
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
    )
    assert json.loads(done.stdout)["lender"] == lender
    assert not re.findall(r"\| +(pandas|dagster|dbt|great_expectations)$", done.stderr, re.M)
    assert "no loan 'x'" in roundlot("explain", "loan", "x", "--dir", demo, status=1).stderr


def test_every_column_in_marts_leads_back_to_the_input_or_the_settings(demo):
    unreached = query(
        demo,
        f"""
        with recursive reached (table_name, column_name) as (
            select source_table, source_column from audit.column_lineage
            where source_table like 'raw.%' or source_table like 'settings.%'
            union
            select links.table_name, links.column_name from audit.column_lineage as links
            join reached on source_table = reached.table_name
                and source_column = reached.column_name
        )
        select table_name, column_name from ({COLUMNS}) where table_name like 'marts.%'
        except from reached
        """,
    )
    assert unreached == []


def test_no_lineage_had_to_be_assumed(demo):
    assumed = "select distinct table_name from audit.column_lineage where derivation = 'assumed'"
    assert query(demo, assumed) == []


def test_a_loans_lender_comes_from_payments_and_not_from_curves(demo):
    example = EXAMPLES["The input and settings behind a column"]
    origins = dict(query(demo, example.replace("'rate'", "'lender'")))
    assert "sender" in origins["raw.payments"]
    assert "raw.curve_quotes" not in origins


def test_the_lineage_can_be_walked_offline_both_ways(demo, visit):  # noqa: F811
    seen = visit(demo / "report" / "index.html", PHONE)
    page = seen.page
    page.select_option("#walk-table", "marts.series")
    page.select_option("#walk-column", "value")
    page.click('#walk-up [title="staging.stg_series.value"]')
    page.click('#walk-up [title="raw.series.value"]')
    assert "inbox" in page.inner_text("#walk-up")
    page.click('#walk-results [title="marts.fixings.published_rate"]')
    assert "series of the same name" in page.inner_text("#walk-here")
    page.click("#walk-back")
    assert page.input_value("#walk-table") == "raw.series"
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
    assert (seen.errors, seen.refused) == ([], [])


def test_every_published_table_and_column_is_described(demo):
    tables = """
        select table_name, comment from duckdb_tables
        union all select view_name, comment from duckdb_views where not internal
    """
    assert [row for sql in (COLUMNS, tables) for row in query(demo, sql) if not row[-1]] == []


def test_the_dictionary_is_current(demo):
    with connect(demo) as connection:
        current = dictionary(connection) + "\n" == (DOCS / "tables.md").read_text("utf-8")
    assert current, "Run: roundlot demo && roundlot dictionary --dir demo > docs/tables.md"


def test_the_manual_has_a_dozen_queries():
    assert len(EXAMPLES) >= 12


@pytest.mark.parametrize("title", EXAMPLES)
def test_each_query_in_the_manual_returns_rows(demo, title):
    assert query(demo, EXAMPLES[title])
