"""The studies and the report."""

from roundlot.settings.section import Section, SettingsTable


class StudySettings(Section):
    pass


TABLES: tuple[SettingsTable, ...] = ()
