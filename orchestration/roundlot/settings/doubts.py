"""Settings that are valid, and do nothing."""

import tomllib
from collections.abc import Iterator

from roundlot.settings.benchmark_rules import Benchmark
from roundlot.settings.loading import preset_text
from roundlot.settings.section import nearest, unknown_key


def doubts(text: str) -> Iterator[str]:
    """A benchmark that is switched off is not validated, so a misspelling there would pass."""
    given = tomllib.loads(text)
    of_preset = tomllib.loads(preset_text(given["preset"])).get("benchmarks", {})
    own = given.get("benchmarks", {})
    for name, keys in own.items():
        if keys.get("enabled") is not False:
            continue
        where = f"roundlot.toml, benchmarks.{name}:"
        if name not in of_preset and "source" not in keys:
            others = {each.lower(): each for each in (*of_preset, *own) if each != name}
            guess = f' Did you mean "{others[nearest(name, others)]}"?' if others else ""
            yield f"{where} There is no such benchmark to switch off.{guess}"
        for key in sorted(keys.keys() - Benchmark.model_fields.keys()):
            meant = nearest(key, Benchmark.model_fields)
            yield f"{where} {unknown_key(key, meant)}"
