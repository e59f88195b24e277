"""Running a suite on a frame with Great Expectations."""

from __future__ import annotations

import os
from functools import cache
from typing import TYPE_CHECKING, Any

from roundlot.core.checks import SHOWN_CASES, describe_failure
from roundlot.core.errors import RoundlotError
from roundlot.core.imports import standing_in

if TYPE_CHECKING:
    import pandas as pd

    from roundlot.pipeline.suites import Suite


def _import_great_expectations() -> None:
    """Import it as if pyspark were not installed.

    It would load Spark Connect, which costs a second, and which ends the process outright if that
    was started as Dagster's UI starts a run.
    """
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    with standing_in({"pyspark": None}):
        import great_expectations  # noqa: F401


@cache
def prepare() -> Any:
    """Gives the definition of a batch that is a whole frame."""
    _import_great_expectations()
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("warehouse").add_dataframe_asset("frame")
    return asset.add_batch_definition_whole_dataframe("whole")


def validate(suite: Suite, frame: pd.DataFrame) -> dict[str, str]:
    """What is wrong, by the name of each expectation that fails."""
    batch = prepare().get_batch(batch_parameters={"dataframe": frame})
    import great_expectations as gx
    from great_expectations.expectations.registry import get_expectation_impl

    by_name = {expectation.name: expectation for expectation in suite.expectations}
    for each in suite.expectations:
        # A suite would drop an expectation that it cannot build, which would then seem to pass.
        try:
            get_expectation_impl(each.type)(**each.kwargs)
        except (ValueError, TypeError, gx.exceptions.GreatExpectationsError) as error:
            raise _cannot_run(suite, each.name, " ".join(str(error).split())) from None
    configured = gx.ExpectationSuite(
        name=suite.name,
        expectations=[
            {"type": each.type, "kwargs": dict(each.kwargs), "meta": {"name": each.name}}
            for each in suite.expectations
        ],
    )
    result_format = {"result_format": "SUMMARY", "partial_unexpected_count": SHOWN_CASES}
    failures = {}
    results = batch.validate(configured, result_format=result_format).results
    for name in by_name.keys() - {result.expectation_config.meta["name"] for result in results}:
        raise _cannot_run(suite, name, "it gave no result. Does it repeat another expectation?")
    for result in results:
        if result.success:
            continue
        name = result.expectation_config.meta["name"]
        # Great Expectations reports its own exceptions as failed data.
        if not result.result and (raised := _exceptions(result.exception_info)):
            raise _cannot_run(suite, name, raised)
        rows = result.result.get("partial_unexpected_index_list")
        cases = (
            list(frame["subject"].loc[rows])
            if rows and "subject" in frame
            else [f"observed: {result.result.get('observed_value')}"]
        )
        count = result.result.get("unexpected_count", 1)
        failures[name] = describe_failure(by_name[name].description, cases, count)
    return failures


def _cannot_run(suite: Suite, name: str, reason: str) -> RoundlotError:
    return RoundlotError(f"The check {name} of the suite {suite.name} cannot run: {reason}")


def _exceptions(info: dict[str, Any]) -> str:
    reports = [info] if "raised_exception" in info else info.values()
    return " ".join({each["exception_message"] for each in reports if each["raised_exception"]})
