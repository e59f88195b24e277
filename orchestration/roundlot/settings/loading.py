"""From the text of roundlot.toml to validated settings."""

import tomllib
from decimal import Decimal
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from roundlot.core.errors import RoundlotError
from roundlot.settings.model import Settings
from roundlot.settings.section import UnknownKeys, unknown_key

PRESETS = ("nok", "eur", "usd", "gbp", "sek", "dkk", "chf", "cad", "aud", "jpy")
OTHER = "other"
"""The preset for any other market. It assumes none, so `[market]` must be given in full."""

# Half of a user's bound with half of the preset's would be a band that nobody chose.
_REPLACED_WHOLE = {("overnight", "floor"), ("overnight", "ceiling"), ("term", "reference")}


def preset_text(name: str) -> str:
    """A preset's defaults, as commented TOML."""
    return (files("roundlot.settings") / "presets" / f"{name}.toml").read_text(encoding="utf-8")


def documented_defaults(name: str) -> str:
    """A preset's defaults, and those that no preset changes, for a user to read."""
    return f"{preset_text(name)}\n{preset_text('every_market')}"


def settings_text(path: Path) -> str:
    """The text of a settings file, in whichever Unicode form the user's editor saved it."""
    try:
        content = path.read_bytes()
        return content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except FileNotFoundError:
        raise RoundlotError(
            f"There is no {path.name} in {path.parent}. "
            "Create one with `roundlot init --preset nok`, or name the warehouse folder with --dir."
        ) from None
    except UnicodeDecodeError:
        raise RoundlotError(f"{path.name} is not UTF-8 text. Save it as UTF-8.") from None


def load_settings(path: Path) -> Settings:
    return parse_settings(settings_text(path))


def parse_settings(text: str) -> Settings:
    """Lay the user's keys over their preset's, and validate the result."""
    try:
        given = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise RoundlotError(f"roundlot.toml is not valid TOML: {error}.") from None
    if given.get("preset") not in (*PRESETS, OTHER):
        found = f', not "{given["preset"]}"' if "preset" in given else ', as in preset = "nok"'
        known = f"{', '.join(PRESETS)} or {OTHER}"
        raise RoundlotError(f"roundlot.toml must name a preset: {known}{found}.")
    defaults = tomllib.loads(preset_text(given["preset"]), parse_float=Decimal)
    defaults.setdefault("market", {})
    market = given.get("market")
    home = market.get("currency") if isinstance(market, dict) else None
    # The dollar and the euro are what a home rate is taken apart into.
    if given["preset"] == OTHER and home not in (None, "USD", "EUR"):
        defaults["decomposition"]["currency"] = home
    try:
        return Settings.model_validate(_overlay(defaults, given))
    except ValidationError as error:
        # A list whose only item is wrong is also reported as empty, which it is not.
        problems = [p for p in error.errors() if p["type"] != "too_short" or not p["input"]]
        raise RoundlotError("\n".join(map(_describe, problems or error.errors()))) from None


def _overlay(
    defaults: dict[str, Any], given: dict[str, Any], path: tuple[str, ...] = ()
) -> dict[str, Any]:
    merged = dict(defaults)
    for key, value in given.items():
        here = (*path, key)
        both_tables = isinstance(value, dict) and isinstance(defaults.get(key), dict)
        if both_tables and here not in _REPLACED_WHOLE:
            value = _overlay(defaults[key], value, here)
        merged[key] = value
    return merged


def _home_of(key: str, found_in: str) -> str:
    """A line that is uncommented without its section falls into the section above.

    A key of many sections, or one in a table that the user named, is more likely meant as it is.
    """
    homes = [
        f"[{name}]"
        for name, field in Settings.model_fields.items()
        if key in getattr(field.annotation, "model_fields", ())
    ]
    if len(homes) not in (1, 2) or "." in found_in:
        return ""
    return f' Or put "{key}" under {" or ".join(homes)}, where it is a key.'


def _describe(problem: Any) -> str:
    key = ".".join(str(part) for part in problem["loc"] if part != "[key]")
    message = problem["msg"].removeprefix("Value error, ")
    if isinstance(cause := problem.get("ctx", {}).get("error"), UnknownKeys):
        message = " ".join(
            unknown_key(name, meant) + _home_of(name, key) for name, meant in cause.meant.items()
        )
    elif problem["type"] == "missing":
        message = "This key is needed."
    elif problem["type"] != "value_error":
        given = problem["input"]
        message += f', not "{given}".' if isinstance(given, str) else f", not {given}."
    return f"roundlot.toml, {key}: {message}" if key else f"roundlot.toml: {message}"
