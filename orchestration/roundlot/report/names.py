"""What banks are called on the page: by name, or by a number that gives nothing away."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from random import SystemRandom

_LABELS = ("Bank {}", "No. {}", "Party {}", "#{}")
_STRUCK = "[…]"


class Names:
    """A bank goes by its name, or by its id if it has none. Namesakes get both."""

    def __init__(self, names: Mapping[str, str | None]) -> None:
        uses = Counter(name or bank for bank, name in names.items())
        self._labels = {
            bank: name if uses[name] == 1 else f"{name} ({bank})"
            for bank, name in names.items()
            if name
        }

    def label(self, bank: str) -> str:
        return self._labels.get(bank, bank)

    def strike(self, text: str) -> str:
        return text


class Numbers(Names):
    """Numbers are drawn afresh from the system's randomness.

    Any seed or hash that the report could be rebuilt from would let its reader rebuild the order.
    """

    def __init__(self, banks: Iterable[str], other_names: Iterable[str]) -> None:
        order = list(set(banks))
        SystemRandom().shuffle(order)
        self.numbers = {bank: place for place, bank in enumerate(order, start=1)}
        self._mentions = _mentions({*order, *other_names})
        # Simulated and pseudonymised banks are often called "Bank 7" already.
        self._form = next(
            (
                form
                for form in _LABELS
                if not any(self._mentions.search(form.format(n)) for n in self.numbers.values())
            ),
            "({})",
        )

    def label(self, bank: str) -> str:
        return self._form.format(self.numbers[bank])

    def strike(self, text: str) -> str:
        """Remove banks from text that a user chose, such as the name of a benchmark."""
        return self._mentions.sub(_STRUCK, text)


def _mentions(names: Iterable[str]) -> re.Pattern[str]:
    """A long name counts anywhere, and a short one only as a word of its own.

    One or two letters, or a small number, cannot be told from the page's own text. So an anonymised
    report shows nothing that the user wrote but the names of benchmarks, series and studies.
    """
    patterns = []
    for name in sorted(names, key=len, reverse=True):
        words = r"[\s_-]*".join(map(re.escape, name.split()))
        if len(name) >= 5 and not name.isdigit():
            patterns.append(words)
        elif len(name) >= (5 if name.isdigit() else 3):
            patterns.append(rf"(?<![^\W_]){words}(?![^\W_])")
    return re.compile("|".join(patterns) or "(?!)", re.IGNORECASE)
