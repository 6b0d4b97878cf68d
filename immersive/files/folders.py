"""Where a station keeps its own files."""

import os
from pathlib import Path

from platformdirs import user_data_path

from immersive.errors import UserError


def data_folder() -> Path:
    return Path(os.environ.get("IMMERSIVE_HOME") or user_data_path("immersive", appauthor=False)).expanduser()


def made_folder(name: str, remedy: str) -> Path:
    """Inside the data folder."""
    folder = data_folder() / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(f"{folder} cannot be made ({error.strerror}); {remedy}.") from None
    return folder


def default_picture(name: str) -> Path:
    """Where a picture goes when the user named no file."""
    return made_folder("pictures", "name another place with --screenshot") / f"{name}.png"
