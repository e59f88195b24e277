"""The whole of the settings, put together from each topic's sections."""

from roundlot.settings import benchmarks, curves, loans, market, operations, overnight, studies
from roundlot.settings.layouts import LayoutSettings
from roundlot.settings.section import SettingsTable


class Settings(
    operations.OperationSettings,
    studies.StudySettings,
    curves.CurveSettings,
    benchmarks.BenchmarkSettings,
    loans.LoanSettings,
    overnight.OvernightSettings,
    LayoutSettings,
    market.MarketSettings,
):
    preset: str


SETTINGS_TABLES: tuple[SettingsTable, ...] = (
    *market.TABLES,
    *overnight.TABLES,
    *loans.TABLES,
    *benchmarks.TABLES,
    *curves.TABLES,
    *studies.TABLES,
    *operations.TABLES,
)
