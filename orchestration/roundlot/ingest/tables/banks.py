"""Which columns of text a proposed layout takes for banks, and in which roles."""

from roundlot.ingest.formats.sheet import Row, cell_at
from roundlot.ingest.tables.profile import column
from roundlot.ingest.tables.synonyms import CURRENCIES, ROLES, role_in


def likeliest_banks(roles: list[str], header: Row, data: list[Row], places: list[int]) -> list[int]:
    """Of `places`, one for each role, with the best for the first role first.

    The cells say which columns hold banks. Only a header overrules the order of those columns,
    since a sender and a receiver that change places still give loans.
    """
    width = max(len(cells) for _, cells in data)
    columns = [column(data, at) for at in range(width)]
    hints = {at: role_in(cell_at(header[1], at)) for at in places}

    def doubt(place: int) -> tuple[bool, ...]:
        names = set(columns[place])
        currencies = {name.lower() for name in names} <= CURRENCIES
        if roles[0] not in ROLES:
            return (currencies,)
        # Banks stand on both sides. References never come again, and a type may never change.
        one_sided = all(names.isdisjoint(cells) for at, cells in enumerate(columns) if at != place)
        references = len(names) == len(columns[place])
        return currencies, one_sided, references, len(names) == 1, not hints[place]

    def order(place: int) -> tuple[int, int]:
        return {roles[0]: 0, None: 1}.get(hints[place], 2), place

    return sorted(sorted(places, key=doubt)[: len(roles)], key=order)
