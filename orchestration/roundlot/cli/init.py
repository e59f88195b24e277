"""roundlot init"""

from enum import StrEnum
from typing import Annotated

import typer

from roundlot.cli.options import FolderOption


class Preset(StrEnum):
    NOK = "nok"
    EUR = "eur"
    USD = "usd"
    GBP = "gbp"
    SEK = "sek"
    DKK = "dkk"
    CHF = "chf"
    CAD = "cad"
    AUD = "aud"
    JPY = "jpy"
    OTHER = "other"


_HEADER = """\
# Roundlot's settings. The preset gives every default, and they are shown below.
# To change one, take the # from the start of its line and of its [section], and edit it.
preset = "{preset}"

[checks]
# A dataset with a refused file or a failed check stays as last published, and the rest goes out.
# With "stop", nothing does.
on_error = "hold-dataset"

"""
_MARKET = """\
# Fill these in. The calendars are listed in the manual; "weekdays" with extra_holidays makes any.
[market]
# currency = "PLN"
# calendar = "poland"
# timezone = "Europe/Warsaw"
# day_bases = [365]
# policy_series = "PLN_POLICY_RATE"

"""


def command(
    preset: Annotated[Preset, typer.Option(help="The market whose conventions to start from.")],
    directory: FolderOption = None,
) -> None:
    """Write roundlot.toml and the inbox folders. Never overwrites."""
    from roundlot.core.datasets import DATASETS
    from roundlot.core.errors import RoundlotError
    from roundlot.settings.loading import documented_defaults
    from roundlot.store.folder import Folder

    folder = Folder.locate(directory)
    if folder.settings.exists():
        raise RoundlotError(f"{folder.settings} exists already. Nothing was changed.")
    folder.create()
    folder.hide_from_git()
    folder.inbox.mkdir(mode=0o700, exist_ok=True)
    for dataset in DATASETS:
        (folder.inbox / dataset).mkdir(exist_ok=True)
    # Commented out, a user can add a section of their own without clashing with the preset's.
    lines = documented_defaults(preset).splitlines()
    defaults = "".join(f"# {line}".rstrip() + "\n" if line else "\n" for line in lines)
    with folder.settings.open("x", encoding="utf-8") as file:
        file.write(_HEADER.format(preset=preset) + _MARKET * (preset is Preset.OTHER) + defaults)
    typer.echo(
        f"Wrote {folder.settings}.{' Fill in its [market].' * (preset is Preset.OTHER)}\n"
        f"Put your files into the folders of {folder.inbox}, then run `roundlot run`."
    )
