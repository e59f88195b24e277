"""The report, written once the warehouse is published."""

import logging

import dagster as dg

from roundlot.definitions.resources import explained
from roundlot.definitions.stage import asset_key
from roundlot.report.page import write_report
from roundlot.report.previews import previews

log = logging.getLogger(__name__)


@dg.asset(
    deps=["publish"], group_name="publishing", kinds={"html"}, required_resource_keys={"warehouse"}
)
def report(context: dg.AssetExecutionContext) -> dg.MaterializeResult:
    """report/index.html: one offline page on what was published."""
    log.info("Writing the report")
    with explained():
        written = write_report(context.resources.warehouse.folder)
    # The assets were materialized before there was a report, so these are observations.
    selected = context.run.asset_selection
    for table, shown in previews(written.sections).items():
        if selected and asset_key(table) not in selected:
            continue
        metadata = {name: dg.MetadataValue.md(text) for name, text in shown.items()}
        context.log_event(dg.AssetObservation(asset_key(table), metadata=metadata))
    return dg.MaterializeResult(
        metadata={
            "path": dg.MetadataValue.path(written.path),
            "bytes": written.path.stat().st_size,
            "sections": ", ".join(section.title for section in written.sections),
        }
    )
