"""Checks what a path that a user gave leads to, before a reader opens it."""

from pathlib import Path

from immersive.errors import UserError


def check_ordinary_file(path: Path, kind: str) -> None:
    """Refuses a folder, a missing file, a pipe or a device. `kind` is what was wanted, such as "video".

    It lets an `OSError` through, for the caller to report.
    """
    if path.is_dir():
        raise UserError(f"{path} is a folder; name a {kind} inside it.")
    if not path.exists():
        raise UserError(f"{path} does not exist; check the name and the folder.")
    if not path.is_file():
        raise UserError(f"{path} is not an ordinary file; save the {kind} and name that.")
