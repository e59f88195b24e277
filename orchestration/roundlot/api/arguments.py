"""Paths, datasets and settings, as a caller names them."""

from os import PathLike
from pathlib import Path

from roundlot.core.datasets import DATASETS, Dataset
from roundlot.core.errors import RoundlotError
from roundlot.settings.loading import PRESETS, settings_text
from roundlot.store.folder import Folder


def path_given(path: str | PathLike[str], argument: str) -> Path:
    if not isinstance(path, str | PathLike):
        raise RoundlotError(f"{argument} must be a path, not {type(path).__name__}.")
    return Path(path).expanduser()


def folder_given(folder: str | PathLike[str] | None) -> Folder:
    if folder is not None:
        path_given(folder, "folder")
    return Folder.locate(folder)


def dataset_named(name: str) -> Dataset:
    if not isinstance(name, str) or name not in DATASETS:
        raise RoundlotError(f"There is no dataset {name!r}. Choose from {', '.join(DATASETS)}.")
    return DATASETS[name]


def settings_given(settings: str | PathLike[str]) -> str:
    """The text of a roundlot.toml, from a preset's name or the path of the file or its folder."""
    if isinstance(settings, str) and settings.lower() in PRESETS:
        return f'preset = "{settings.lower()}"\n'
    if isinstance(settings, str | PathLike):
        path = Path(settings).expanduser()
        path = path / "roundlot.toml" if path.is_dir() else path
        if path.is_file():
            return settings_text(path)
    given = repr(settings) if isinstance(settings, str | PathLike) else type(settings).__name__
    raise RoundlotError(
        f"settings must be the path of a roundlot.toml, or one of {', '.join(PRESETS)}. "
        f"It is {given}."
    )
