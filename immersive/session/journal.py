"""A station's own record of one exercise, kept until the database has it. Format 3.

`ID.journal` has a JSON object on each line, and zeros after them: room that was taken beforehand, so that a
disk that fills up cannot refuse a segment. `ID.samples` has the raw samples, for as long as they fit.
"""

import json
import logging
import math
import os
import threading
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout
from pydantic import ValidationError

from immersive.errors import UserError
from immersive.files.folders import private_folder
from immersive.files.saving import open_private
from immersive.session.journal_entries import SHAPES

FORMAT = 3
_READABLE_FORMATS = (1, 2, 3)
ROOM = 1 << 20  # bytes; an hour's entries take 0.4 to 1.1 of it
MOST_MEGABYTES = 200

_log = logging.getLogger(__name__)


def journal_folder() -> Path:
    return private_folder("journal")


def lock_of(path: Path) -> FileLock:
    """The lock that is held while a journal is written or delivered.

    The system releases it when a process dies.
    """
    return FileLock(path.with_suffix(".lock"), timeout=0, mode=0o600, thread_local=False)


def is_being_recorded(session_id: str) -> bool:
    """Whether an exercise of that session is writing its journal on this computer."""
    for path in journal_folder().glob("*.journal"):
        with suppress(OSError, ValueError, LookupError, TypeError), path.open("rb") as file:
            if json.loads(file.readline(MOST_MEGABYTES << 20))["session"]["id"] == session_id:
                try:
                    with lock_of(path):
                        pass
                except Timeout:
                    return True
    return False


def remove_journal(path: Path) -> None:
    for ending in (".journal", ".samples", ".lock"):
        with suppress(OSError):
            path.with_suffix(ending).unlink()


class Journal:
    """Writes one exercise's entries and samples to disk as they happen, so that a crash loses no result."""

    def __init__(self, run_id: str, start: Mapping[str, Any], folder: Path | None = None) -> None:
        self.path = (folder or journal_folder()) / f"{run_id}.journal"
        self._lock, self._unwritten = lock_of(self.path), b""
        self._used = self._room = 0
        self._keeps_samples, self._closed, self._changed = True, False, threading.Event()
        first = _line("start", {"format": FORMAT, **start})
        try:
            self._lock.acquire()
            self._file = open_private(self.path)
            self._samples = open_private(self.path.with_suffix(".samples"))
            self._reserve(len(first) + ROOM)
        except OSError as error:
            self._lock.release()
            remove_journal(self.path)
            raise UserError(
                f"The session cannot be recorded in {self.path.parent} ({error.strerror}); "
                "make room on that disk."
            ) from None
        self._put(first)
        self._syncer = threading.Thread(target=self._sync, name="journal", daemon=True)
        self._syncer.start()

    def write(self, kind: str, content: Mapping[str, Any]) -> None:
        """Adds an entry. Once this returns, killing the process cannot lose it."""
        self._put(_line(kind, content))

    def write_together(self, entries: Iterable[tuple[str, Mapping[str, Any]]]) -> None:
        """Adds entries in one write, so that killing the process cannot leave some without the others."""
        self._put(b"".join(_line(kind, content) for kind, content in entries))

    def add_samples(self, frame: bytes) -> None:
        if not self._keeps_samples:
            return
        self._keeps_samples = False
        with suppress(OSError):
            self._keeps_samples = self._samples.write(frame) == len(frame)
        if not self._keeps_samples:
            _log.warning("The disk is full. Results are still kept, but the replay ends here.")

    def close(self) -> None:
        if self._closed:
            return
        self._put(b"")
        self._closed = True
        self._changed.set()
        self._syncer.join()
        self._file.close()
        self._samples.close()
        self._lock.release()

    def _put(self, line: bytes) -> None:
        self._unwritten += line
        with suppress(OSError):
            if self._room - self._used < len(self._unwritten) + ROOM // 2:
                self._reserve(len(self._unwritten) + ROOM // 2)
        if self._room - self._used < len(self._unwritten) and self._samples.tell():
            # The results matter more than a replay.
            self._keeps_samples = False
            with suppress(OSError):
                self._samples.truncate(self._samples.seek(0))
        with suppress(OSError):
            self._file.seek(self._used)
            written = self._file.write(self._unwritten)
            self._used, self._unwritten = self._used + written, self._unwritten[written:]
        self._changed.set()

    def _reserve(self, size: int) -> None:
        self._room = self._file.seek(max(self._room, self._used))
        wanted = self._room + size
        while self._room < wanted:
            self._room += self._file.write(bytes(wanted - self._room))

    def _sync(self) -> None:
        """Flushes the files to disk in case of a power cut.

        It has a thread, since that can take longer than a frame.
        """
        closed = False
        while not closed:
            self._changed.wait()
            self._changed.clear()
            closed = self._closed
            for file in (self._file, self._samples):
                with suppress(OSError):
                    os.fsync(file.fileno())


def _line(kind: str, content: Mapping[str, Any]) -> bytes:
    return json.dumps({"kind": kind, **content}, separators=(",", ":"), default=_plain).encode() + b"\n"


def _plain(value: object) -> object:
    return value.item() if isinstance(value, np.generic) else str(value)


@dataclass
class Run:
    """One exercise, as far as its journal goes."""

    id: str
    start: dict[str, Any]
    progress: dict[str, Any] = field(default_factory=dict)
    segments: dict[int, dict[str, Any]] = field(default_factory=dict)
    decisions: list[dict[str, Any]] = field(default_factory=list)
    commands: list[dict[str, Any]] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)
    """The results at the end, or else at the last segment."""
    ending: str | None = None
    """Why it ended, or None if it was cut off."""
    belt_events: list[dict[str, Any]] = field(default_factory=list)
    """The belt's events, including those after the end. In format 1 they are in `results`."""
    events: list[dict[str, Any]] = field(default_factory=list)
    """Pauses and the belt's speeds, from format 3 on."""


def read_journal(path: Path) -> Run | None:
    """Reads a journal, or returns None if it never got under way.

    A line that was cut short, or lost in a power cut, is left out.
    """
    if path.stat().st_size > MOST_MEGABYTES << 20:
        raise UserError(f"{path} has over {MOST_MEGABYTES} MB, so it is no journal; move the file away.")
    if not (lines := path.read_bytes().rstrip(b"\0").split(b"\n")[:-1]):
        return None
    start = _entry(lines[0])
    if not start or start.get("kind") != "start" or start.get("format") not in _READABLE_FORMATS:
        raise UserError(f"{path} is no journal in format {FORMAT}; update Immersive, or move the file away.")
    run = Run(path.stem, start)
    for number, entry in enumerate([start, *map(_entry, lines[1:])], 1):
        if not entry:
            continue
        kind = str(entry.pop("kind", ""))
        try:
            SHAPES[kind].model_validate(entry)
        except (KeyError, ValidationError):
            raise UserError(
                f"{path} is damaged in line {number}; remove that, or move the file away."
            ) from None
        match kind:
            case "progress":
                run.progress = entry
            case "segment":
                run.segments[entry.pop("number")] = entry
            case "decision":
                run.decisions.append(entry)
            case "command":
                run.commands.append(entry)
            case "belt":
                run.belt_events.append(entry["event"])
            case "event":
                run.events.append(entry)
            case "so_far":
                run.results = entry["results"]
            case "end":
                run.results, run.ending = entry["results"], entry["cause"]
    return run


def _entry(line: bytes) -> dict[str, Any] | None:
    """Parses one line, or returns None.

    A number that is not finite counts as unmeasured, since PostgreSQL would refuse it.
    """

    def finite(spelling: str) -> float | None:
        return value if math.isfinite(value := float(spelling)) else None

    with suppress(ValueError, RecursionError):
        entry = json.loads(line, parse_float=finite, parse_constant=finite)
        if isinstance(entry, dict):
            for part in ("parameters", "measures"):
                if isinstance(numbers := entry.get(part), dict):
                    entry[part] = {name: value for name, value in numbers.items() if value is not None}
            return entry
    return None
