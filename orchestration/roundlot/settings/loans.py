"""The kinds of loan beyond overnight, and how loans are monitored."""

from decimal import Decimal

from roundlot.settings.section import Section, SeriesName, SettingsTable, Tenor


class Term(Section):
    min_principal: Decimal
    max_days: int
    rate_tick: Decimal
    reference: dict[Tenor, SeriesName]
    half_width: Decimal


class LoanSettings(Section):
    term: Term


TABLES: tuple[SettingsTable, ...] = ()
