"""The validated roundlot.toml. Each topic has a module, and presets are data."""

from roundlot.settings.loading import PRESETS, load_settings, parse_settings
from roundlot.settings.model import Settings

__all__ = ["PRESETS", "Settings", "load_settings", "parse_settings"]
