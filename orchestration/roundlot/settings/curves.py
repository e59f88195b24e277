"""Curve conventions and the decomposition."""

from roundlot.settings.section import Section, SettingsTable


class CurveSettings(Section):
    pass


TABLES: tuple[SettingsTable, ...] = ()
