"""How files that are not in Roundlot's own columns are read."""

from roundlot.settings.section import Section, SettingsTable


class LayoutSettings(Section):
    pass


TABLES: tuple[SettingsTable, ...] = ()
