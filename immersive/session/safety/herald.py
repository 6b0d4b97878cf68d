"""Makes a belt's events known, on a thread of its own: a stuck terminal or disk then holds up no stop."""

import json
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from immersive.devices.treadmill import BeltEvent, Treadmill

FORMAT = 1
_LOOK_EVERY = 0.03  # s

_log = logging.getLogger(__name__)


class Herald:
    def __init__(self, treadmill: Treadmill, log: Path, sound: Callable[[bool], None]) -> None:
        """Events are added to `log`, a line of JSON each, so that they outlive a crash."""
        self._treadmill, self._path, self._sound = treadmill, log, sound
        self._told, self._sounding, self._closed = 0, False, threading.Event()
        self._thread = threading.Thread(target=self._run, name="herald", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join(2)

    def _run(self) -> None:
        while True:
            closed = self._closed.wait(_LOOK_EVERY)
            if self._sounding != (alarm := self._treadmill.status.alarm and not closed):
                self._sounding = alarm
                self._sound(alarm)
            for event in self._treadmill.events[self._told :]:
                self._told += 1
                self._tell(event)
            if closed:
                return

    def _tell(self, event: BeltEvent) -> None:
        line = {"format": FORMAT, "at": datetime.now().astimezone().isoformat(timespec="milliseconds")}
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.touch(0o600)
            with self._path.open("a", encoding="utf-8") as log:
                log.write(json.dumps(line | event._asdict()) + "\n")
        _log.warning("%sBelt, %s: %s.", "\a" * (event.kind == "alarm"), event.kind, event.cause)
