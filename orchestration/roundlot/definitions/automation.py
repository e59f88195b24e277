"""The jobs, and the schedule and the sensor that launch them."""

import hashlib
from contextlib import suppress

import dagster as dg

from roundlot.core.errors import RoundlotError
from roundlot.definitions.assets.timeliness import timeliness
from roundlot.definitions.liveness import close_killed_runs
from roundlot.definitions.resources import served_folder
from roundlot.pipeline.timeliness import open_days
from roundlot.pipeline.up_to_date import inbox_has_news
from roundlot.settings import Settings, load_settings, parse_settings
from roundlot.store.disk import read_json
from roundlot.store.inbox import scan_inbox
from roundlot.store.lock import is_locked

BUILD = dg.define_asset_job(
    "build_warehouse",
    description="Read the inbox, build, check, publish and write the report. Assets that were up "
    "to date are reported with rebuilt false. `roundlot run` is quicker, as it launches only the "
    "assets that can change.",
)
JOBS = [
    BUILD,
    dg.define_asset_job(
        "full_refresh",
        description="The same, with every file read again and every day recomputed.",
        config={"resources": {"warehouse": {"config": {"full_refresh": True}}}},
    ),
    dg.define_asset_job(
        "download", dg.AssetSelection.assets("downloads"), description="Fetch the downloads alone."
    ),
    dg.define_asset_job(
        "check_timeliness",
        dg.AssetSelection.checks(timeliness),
        description="Say whether data is late. It is all that is left to do when nothing is new.",
    ),
]


def _settings_at_start() -> Settings:
    """A mistake in the settings should fail a run, which says why, and not the whole UI."""
    with suppress(RoundlotError):
        return load_settings(served_folder().settings)
    return parse_settings('preset = "nok"\n[market]\ntimezone = "UTC"')


_SETTINGS = _settings_at_start()


def _status(on: bool) -> str:
    return "RUNNING" if on and served_folder().settings.exists() else "STOPPED"


@dg.schedule(
    job=BUILD,
    cron_schedule=f"{_SETTINGS.schedule.at.minute} {_SETTINGS.schedule.at.hour} * * 1-5",
    execution_timezone=_SETTINGS.market.timezone,
    default_status=dg.DefaultScheduleStatus[_status(_SETTINGS.schedule.enabled)],
)
def business_days(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """Runs on each of the market's business days, at the time in the settings."""
    day = context.scheduled_execution_time.date()
    if not open_days(_settings_at_start(), day, day):
        return dg.SkipReason(f"The market is closed on {day}.")
    return dg.RunRequest()


@dg.sensor(
    job=BUILD,
    minimum_interval_seconds=15,
    default_status=dg.DefaultSensorStatus[_status(_SETTINGS.schedule.watch_inbox)],
)
def inbox_sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """Runs when the inbox holds something new. After a failure it waits for a change."""
    folder = served_folder()
    close_killed_runs(folder, context.instance)
    if is_locked(folder):
        return dg.SkipReason("A run is under way.")
    inbox = scan_inbox(folder, glance=True)
    if inbox.unfinished:
        return dg.SkipReason(f"{inbox.unfinished[0]} is still being written.")
    # The settings count only while files wait, as when an edit mends what refused one.
    asked = (read_json(folder.withdrawals, {}), read_json(folder.restatements, []))
    state = (inbox.stamps, asked, folder.settings.read_bytes(), read_json(folder.late_holds, {}))
    cursor = hashlib.sha256(repr(state).encode()).hexdigest()
    if cursor == context.cursor:
        return dg.SkipReason("Nothing has changed.")
    context.update_cursor(cursor)
    if not inbox_has_news(folder, inbox):
        return dg.SkipReason("Everything in the inbox is published.")
    return dg.RunRequest()
