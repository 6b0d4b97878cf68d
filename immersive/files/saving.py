"""Writing a file whole or not at all."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from immersive.errors import UserError


def check_writable(path: Path, suffixes: tuple[str, ...]) -> None:
    """Refuses a place that cannot be written, before any work is done that would be lost."""
    if path.suffix.lower() not in suffixes:
        raise UserError(f"{path} has the wrong ending; use a name that ends in {' or '.join(suffixes)}.")
    try:
        if path.is_dir():
            raise UserError(f"{path} is a folder; name a file.")
        if not path.parent.is_dir():
            raise UserError(f"{path} cannot be saved, because the folder {path.parent} does not exist.")
        _draft(path).touch()
        _draft(path).unlink()
    except OSError as error:
        raise _cannot_save(path, error) from None


@contextmanager
def replacing(path: Path, private: bool = False) -> Iterator[Path]:
    """Gives a draft to write, which takes the place of `path` only once it is complete.

    A private one can be read by its owner alone.
    """
    draft = _draft(path)
    try:
        try:
            if private:
                open_private(draft).close()
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_save(path, error) from None


def open_private(path: Path) -> io.FileIO:
    """A new, empty file that only its owner can read, with no buffer."""
    return io.FileIO(path, "w", opener=lambda name, flags: os.open(name, flags, 0o600))


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.stem}.{os.getpid()}{path.suffix.lower()}")


def _cannot_save(path: Path, error: OSError) -> UserError:
    return UserError(f"{path} cannot be saved ({error.strerror or 'writing failed'}); choose another place.")
