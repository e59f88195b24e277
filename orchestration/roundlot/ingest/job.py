"""The reading of one file: what it needs, and what it has assumed so far."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path, PurePath
from typing import Any

from duckdb import DuckDBPyConnection

from roundlot.core.datasets import Dataset
from roundlot.core.sqltext import literal
from roundlot.ingest.formats.sheet import Sheet
from roundlot.ingest.refusals import quoted
from roundlot.settings.layouts import Layout
from roundlot.settings.market import Market

_MOST_LISTED = 8
_MOST_WARNINGS = 30

# The user's layouts do not apply to a frame. By the layout's key, what its caller can do instead.
_FOR_A_FRAME = {
    "columns": "Give the frame's columns, or its index, the dataset's names.",
    "date_format": "Convert the column with pandas.to_datetime.",
    "decimal": "Convert the column to numbers.",
    "duplicates": "DataFrame.drop_duplicates keeps the first or the last. As its subset, give "
    "those columns of the key that the frame has: {key}.",
    "only": "Filter the frame, if some rows should not count.",
    "scale": "Convert the column to the dataset's unit, and take the unit out of its name.",
}

Remedy = dict[str, Any]
"""Keys of a layout."""


@dataclass
class Doubts:
    """What a refused reading leaves for the search for a layout."""

    sheets: list[Sheet] = field(default_factory=list)
    """Those of the first part that was refused."""
    shape: bool = False
    choices: list[Remedy] = field(default_factory=list)


@dataclass
class Findings:
    assumed: dict[str, list[str]] = field(default_factory=dict)
    warned: list[str] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def copy(self) -> "Findings":
        assumed = {topic: list(texts) for topic, texts in self.assumed.items()}
        return Findings(assumed, list(self.warned), Counter(self.skipped))

    def restore(self, earlier: "Findings") -> None:
        """Forget what an abandoned attempt found."""
        self.assumed, self.warned, self.skipped = earlier.assumed, earlier.warned, earlier.skipped

    def assumptions(self) -> dict[str, str]:
        skipped = [f"{rows:,} {why}" for why, rows in self.skipped.items() if rows]
        topics = self.assumed | {"rows skipped": skipped or ["none"]}
        return {topic: listed(texts, "; ") for topic, texts in topics.items()}

    def warnings(self) -> list[str]:
        rest = len(self.warned) - _MOST_WARNINGS
        return self.warned[:_MOST_WARNINGS] + [f"And {rest:,} more warnings."] * (rest > 0)


@dataclass(frozen=True)
class Job:
    name: str
    dataset: Dataset
    market: Market
    layout: Layout
    scratch: Path
    connection: DuckDBPyConnection
    is_frame: bool = False
    """Whether the file stands for a frame that was given to a Python function."""
    findings: Findings = field(default_factory=Findings)
    doubts: Doubts = field(default_factory=Doubts)
    _serials: Iterator[int] = field(default_factory=count)

    def with_layout(self, layout: Layout) -> "Job":
        return replace(self, layout=layout)

    def afresh(self, layout: Layout, dataset: Dataset | None = None) -> "Job":
        """Another attempt at the same file, which has found nothing yet."""
        dataset = dataset or self.dataset
        return replace(self, layout=layout, dataset=dataset, findings=Findings(), doubts=Doubts())

    @property
    def implies_index_tenor(self) -> bool:
        """Whether the layout says that all quotes are of a kind that has only one index."""
        instrument = self.layout.constants.get("instrument", "").strip().lower()
        return self.dataset.name == "curve_quotes" and instrument in ("ois", "deposit", "fra")

    def assume(self, topic: str, text: str) -> None:
        texts = self.findings.assumed.setdefault(topic, [])
        if text not in texts:
            texts.append(text)

    def warn(self, text: str, part: str | None = None) -> None:
        text = f"{quoted(part)}: {text}" if part else text
        if text not in self.findings.warned[:_MOST_WARNINGS]:
            self.findings.warned.append(text)

    def skip(self, why: str, rows: int = 1) -> None:
        self.findings.skipped[why] += rows

    def doubt_shape(self) -> None:
        """Note that the table may be arranged otherwise than it was taken to be."""
        self.doubts.shape = True

    def advice(self, setting: str, *choices: Remedy) -> str:
        """The sentence that tells the user which setting settles a doubt, and what to try."""
        self.doubts.choices += choices
        if self.is_frame:
            reshape = "Give the frame the dataset's columns, and a row for each figure."
            advice = _FOR_A_FRAME.get(setting.split()[0], reshape)
            return advice.format(key=", ".join(self.dataset.key))
        pattern = file_pattern(self.name)
        return (
            f"Set {setting} for this file in roundlot.toml, "
            f'under [layouts.NAME] with files = "{pattern}".'
        )

    def new_file(self) -> Path:
        return self.scratch / str(next(self._serials))

    def query(self, sql: str) -> list[tuple[Any, ...]]:
        # No bound parameters: DuckDB imports pandas to inspect them, which takes a second.
        return self.connection.execute(sql).fetchall()


def listed(texts: list[str], separator: str = ", ") -> str:
    rest = len(texts) - _MOST_LISTED
    return separator.join(texts[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def file_pattern(name: str) -> str:
    """What a layout's `files` must be. A download's name has a new time in it on each run."""
    return re.sub(r"_\d{8}T\d{12}(?=\.)", "_*", _escape_wildcards(PurePath(name).name))


def _escape_wildcards(path: str) -> str:
    return re.sub(r"[*?\[]", r"[\g<0>]", path)


def exactly(*paths: Path) -> str:
    """The first arguments of a DuckDB reader, such that nothing in a path has a meaning."""
    names = ", ".join(literal(_escape_wildcards(str(path.absolute()))) for path in paths)
    return f"[{names}], hive_partitioning = false"
