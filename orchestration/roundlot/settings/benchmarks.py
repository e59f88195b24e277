"""The benchmarks that a run computes."""

from typing import Any

from roundlot.settings.section import Section, SettingsTable


class BenchmarkSettings(Section):
    benchmarks: dict[str, dict[str, Any]]


TABLES: tuple[SettingsTable, ...] = ()
