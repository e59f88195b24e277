"""The schedule, downloads and notices."""

from roundlot.settings.section import Section, SettingsTable


class OperationSettings(Section):
    pass


TABLES: tuple[SettingsTable, ...] = ()
