"""The therapist's word, for a session that has no window."""

import os
import sys
import threading
from collections import deque
from contextlib import suppress

from immersive.devices.treadmill import SPEED_STEP
from immersive.files.numbers import read_number
from immersive.session.loop import STEP, Session

BELT_KEYS = "Enter starts and pauses the belt, + or - and Enter change its speed, and q and Enter stops."
_LONGEST_WAIT = 10.0  # s, once nothing more can be typed


class Terminal:
    """A watcher of the session. With no one to type, it ends a session that can only wait."""

    def __init__(self, session: Session, listens: bool) -> None:
        self._session, self._lines = session, deque[str]()
        self._attended, self._waited, self._said = listens, 0.0, ""
        if listens:
            threading.Thread(target=self._listen, name="terminal", daemon=True).start()

    def __call__(self) -> None:
        session = self._session
        while self._lines and not session.results:
            self._obey(self._lines.popleft().strip().lower())
        countdown = session.treadmill.status.countdown
        words = f"Starting in {countdown}" if countdown else ". ".join(filter(None, session.exercise.caption))
        if self._attended and words != self._said and (countdown or session.exercise.takes_marks):
            with suppress(OSError):
                print(words, file=sys.stderr, flush=True)
        self._said = words
        waits = (session.standing and not countdown) or (session.exercise.takes_marks and not session.tracker)
        self._waited = self._waited + STEP if waits and not self._attended else 0.0
        if self._waited > _LONGEST_WAIT and not session.results:
            session.stop("No one is at the terminal")

    def _obey(self, line: str) -> None:
        session, number = self._session, read_number(line) or read_number(line, ",")
        if line in ("+", "-"):
            session.treadmill.change_speed(SPEED_STEP if line == "+" else -SPEED_STEP)
        elif line in ("q", "quit", "stop"):
            session.stop("The stop key")
        elif line == "m" and session.treadmill.status.alarm:
            session.treadmill.hush()
        elif session.exercise.takes_marks or (number is not None and not session.treadmill.driven):
            session.enter(number)
        elif not (line and session.paused):
            # Anything at all pauses, but only a bare Enter starts.
            session.toggle_pause()

    def _listen(self) -> None:
        # Not through sys.stdin, whose lock a waiting thread would hold while Python shuts down.
        with suppress(OSError, ValueError, AttributeError):
            source, typed = sys.stdin.fileno(), b""
            while more := os.read(source, 256):
                *lines, typed = (typed + more).split(b"\n")
                self._lines += [line.decode(errors="replace") for line in lines]
        self._attended = False
