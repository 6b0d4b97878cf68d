"""What the editor keeps in the data folder: unsaved work, and the list of recent files."""

import json
import logging
import uuid
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from filelock import BaseFileLock, FileLock

from immersive.editor.model.document import Document
from immersive.errors import UserError
from immersive.files.saving import replacing
from immersive.trail.json_file import read_sketch, write_json_trail
from immersive.trail.sketch import Sketch

RECENT_FORMAT = 1
MOST_RECENT = 8
_ORIGINAL, _STAMP = "unsaved_changes_to", "its_time_ns"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class LostWork:
    document: Document
    when: datetime
    file: Path
    lock: BaseFileLock

    def discard(self) -> None:
        with suppress(OSError):
            self.file.unlink()
        _release(self.lock)

    def leave(self) -> None:
        """It is offered again next time."""
        _release(self.lock)


class Journal:
    """A copy of unsaved work, as a trail file. Its lock tells other editors that this one still runs."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_of(self._file)
        self._kept: tuple[Sketch, Path | None] | None = None
        self._failing = False

    def keep(self, document: Document) -> bool:
        """Writes only what is new. Returns whether the work would now survive a crash."""
        wanted = (document.sketch, document.path) if document.unsaved else None
        if wanted == self._kept:
            return not self._failing
        self._kept = wanted
        try:
            if wanted:
                self._file.parent.mkdir(parents=True, exist_ok=True)
                if not self._lock.is_locked:
                    self._lock.acquire()
                keys = document.sketch.other_keys | {
                    _ORIGINAL: str(document.path or ""),
                    _STAMP: document.stamp,
                }
                write_json_trail(replace(document.sketch, other_keys=keys), self._file)
            else:
                self._file.unlink(missing_ok=True)
        except (OSError, UserError):
            if not self._failing:
                _log.warning(
                    "%s cannot be written, so a crash would lose work; save often.", self._file.parent
                )
            self._failing = True
        else:
            self._failing = False
        return not self._failing

    def close(self, discard: bool) -> None:
        if discard:
            with suppress(OSError):
                self._file.unlink()
        _release(self._lock)

    def lost_work(self) -> LostWork | None:
        """The newest that no running editor owns. It is this editor's until it is discarded or left."""
        found = {}
        for file in self._file.parent.glob("[!.]*.json"):
            with suppress(OSError):
                found[file] = file.stat().st_mtime
        for file in sorted(found.keys() - {self._file}, key=found.__getitem__, reverse=True):
            lock = _lock_of(file)
            try:
                lock.acquire()
                sketch = read_sketch(file)
                original, stamp = (sketch.other_keys.pop(key, None) for key in (_ORIGINAL, _STAMP))
                document = Document(sketch, Path(str(original)) if original else None, unsaved=True)
                document.stamp = stamp if isinstance(stamp, int) else None
            except OSError:
                continue  # Another editor has the lock.
            except UserError as error:
                _release(lock)
                _log.warning("Unsaved work was found, but cannot be opened: %s", error)
                continue
            return LostWork(document, datetime.fromtimestamp(found[file]), file, lock)
        return None


def _lock_of(file: Path) -> BaseFileLock:
    return FileLock(file.with_suffix(".lock"), timeout=0)


def _release(lock: BaseFileLock) -> None:
    if lock.is_locked:
        lock.release()
        with suppress(OSError):
            Path(lock.lock_file).unlink()


def recent_files(listing: Path) -> list[Path]:
    """Newest first. The list is a convenience, so a damaged one is as good as none."""
    try:
        return [Path(name) for name in json.loads(listing.read_bytes())["files"][:MOST_RECENT]]
    except (OSError, ValueError, LookupError, TypeError):
        return []


def remember_file(listing: Path, file: Path) -> list[Path]:
    files = list(dict.fromkeys([file.resolve(), *recent_files(listing)]))[:MOST_RECENT]
    with suppress(OSError, UserError):
        listing.parent.mkdir(parents=True, exist_ok=True)
        with replacing(listing) as draft:
            draft.write_text(json.dumps({"format": RECENT_FORMAT, "files": list(map(str, files))}, indent=2))
    return files
