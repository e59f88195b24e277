"""Great Expectations in its own process, which starts without SciPy's statistics."""

import subprocess
import sys
from contextlib import closing

import pandas as pd
import pytest

from roundlot.pipeline.suite_process import SuiteProcess
from roundlot.pipeline.suites import Expectation, Suite
from tests.support.commands import ENVIRONMENT


def test_an_expectation_that_needs_scipy_gets_it():
    def diverges_less_than(threshold):
        kwargs = {"column": "side", "threshold": threshold}
        kwargs["partition_object"] = {"values": ["lend", "borrow"], "weights": [0.5, 0.5]}
        kind = "expect_column_kl_divergence_to_be_less_than"
        return Expectation(f"under_{threshold}", "Lopsided.", "error", kind, kwargs)

    # Three to one against even odds: 0.75 ln 1.5 + 0.25 ln 0.5 = 0.131.
    sides = pd.DataFrame({"side": ["lend", "lend", "lend", "borrow"]})
    suite = Suite("sides", "raw.trades", "", tuple(map(diverges_less_than, (0.13, 0.14))))
    with closing(SuiteProcess()) as process:
        assert list(process.validate(suite, sides)) == ["under_0.13"]


@pytest.mark.slow
def test_a_new_process_validates_without_importing_it():
    script = """
import sys
import duckdb
from roundlot.pipeline.suites import Expectation, Suite, run_suite, validating_aside

kind = "expect_column_values_to_not_be_null"
known = Expectation("known", "Empty.", "error", kind, {"column": "x"})
suite = Suite("gaps", "raw.trades", "select unnest([1, null]) as x", (known,))
with validating_aside():
    [outcome] = run_suite(suite, duckdb.connect())
print(outcome.passed, "great_expectations" in sys.modules)
"""
    command = [sys.executable, "-c", script]
    assert subprocess.check_output(command, env=ENVIRONMENT, text=True) == "False False\n"
