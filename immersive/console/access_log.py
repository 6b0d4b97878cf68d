"""The console's way into the access log. Lines are stored a moment later, so that no page waits."""

import asyncio
import logging
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple

from immersive.clinic.accesses import Action, Entry, add_entries, owners
from immersive.clinic.database import Database, now
from immersive.errors import UserError

SAME_READING_SECONDS = 600
"""For this long, a person's further readings of one page of one patient add no line."""
_STORE_EVERY = 1.0  # s

_log = logging.getLogger(__name__)


class _Waiting(NamedTuple):
    entry: Entry
    ids: frozenset[str]
    patients: frozenset[str]


class AccessLog:
    """A queue of lines for the access log. Apart from the writing, it runs on the event loop."""

    def __init__(self, database: Database, clock: Callable[[], float] = time.monotonic) -> None:
        self._database, self._clock = database, clock
        self._waiting: list[_Waiting] = []
        self._noted: dict[object, float] = {}
        self._stored: dict[object, float] = {}
        self._storing = asyncio.Lock()

    def note(
        self, who: str, action: Action, what: str, ids: Collection[str] = (), patients: Collection[str] = ()
    ) -> None:
        """Queues a line. `ids` name any records, whose patients are looked up later.

        A line with no ids is about the clinic as a whole. Any line but a reading may come from a thread.
        """
        reading = who, what, frozenset(ids), frozenset(patients)
        if action == "read":
            if self._is_recent(self._noted, reading):
                return
            self._noted[reading] = self._clock()
        self._waiting.append(_Waiting(Entry(now(), who, action, what), *reading[2:]))

    async def store(self) -> None:
        """Writes the queued lines. If the database cannot be reached, they stay in the queue."""
        async with self._storing:
            if batch := list(self._waiting):
                await asyncio.to_thread(self._write, batch)
                del self._waiting[: len(batch)]
                self._noted = {
                    key: at for key, at in self._noted.items() if self._is_recent(self._noted, key)
                }

    async def keep_storing(self, must_wait: Callable[[], object]) -> None:
        while True:
            await asyncio.sleep(_STORE_EVERY)
            if not must_wait():
                with suppress(UserError):
                    await asyncio.shield(self.store())

    async def close(self) -> None:
        try:
            await self.store()
        except UserError as error:
            _log.warning("The last %d lines of the access log are lost: %s", len(self._waiting), error)

    def _is_recent(self, times: dict[object, float], key: object) -> bool:
        return key in times and self._clock() - times[key] < SAME_READING_SECONDS

    def _write(self, batch: list[_Waiting]) -> None:
        entries = []
        stored = {key: at for key, at in self._stored.items() if self._is_recent(self._stored, key)}
        with self._database.writing() as connection:
            for entry, ids, patients in batch:
                # A patient may have been erased while the line waited.
                found: list[str | None] = [*sorted(patients | owners(connection, ids, with_erased=True))]
                # Ids that are no patient's are a template's, or were mistyped.
                for patient_id in found if found or ids else [None]:
                    reading = entry.who, entry.what, patient_id
                    if entry.action == "read":
                        if reading in stored:
                            continue
                        stored[reading] = self._clock()
                    entries.append(entry._replace(patient_id=patient_id))
            add_entries(connection, entries)
        self._stored = stored
