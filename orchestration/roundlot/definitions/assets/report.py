"""The report, written once the warehouse is published."""

import logging

import dagster as dg

from roundlot.definitions.resources import explained
from roundlot.report.page import write_report

log = logging.getLogger(__name__)


@dg.asset(
    deps=["publish"], group_name="publishing", kinds={"html"}, required_resource_keys={"warehouse"}
)
def report(context: dg.AssetExecutionContext) -> dg.MaterializeResult:
    """report/index.html: one offline page on what was published."""
    log.info("Writing the report")
    with explained():
        written = write_report(context.resources.warehouse.folder)
    return dg.MaterializeResult(
        metadata={
            "path": dg.MetadataValue.path(written.path),
            "bytes": written.path.stat().st_size,
            "sections": ", ".join(section.title for section in written.sections),
        }
    )
