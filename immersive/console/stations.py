"""The console's end of the link: the stations that are there, and what it asks of them."""

import asyncio
import base64
import itertools
import json
import logging
import secrets
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from starlette.websockets import WebSocket, WebSocketDisconnect

from immersive.console._belt_alerts import Alert, BeltAlerts, ended_properly
from immersive.console.access import Access
from immersive.errors import UserError
from immersive.station.protocol import (
    MOST_BYTES,
    VERSION,
    Busy,
    Idle,
    JournalPart,
    is_proof,
    proof,
    with_messages,
)

OWN_STATION = "This computer"
_CUT_OFF = "The station's program ended during a session. What was done so far is on the patient's page."
_TO_PROVE, _LOOK_EVERY, _TO_TAKE_LIMITS = 5.0, 1.0, 1.0  # s

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Station:
    """What the console knows of one station: its connection, its last status and the requests under way."""

    name: str
    socket: WebSocket | None = None
    status: dict[str, Any] = field(default_factory=dict)
    """The last status that it sent, even if it has disconnected since."""
    picture: str = ""
    """Its latest picture, as a JPEG in base 64."""
    looked_at: float = 0.0
    was_away: bool = False
    """Whether it has been disconnected since its last status."""
    failure: str = ""
    """A failure that the station itself cannot know of, in words."""
    replies: dict[int, asyncio.Future[dict[str, Any]]] = field(default_factory=dict)
    stops_under_way: int = 0
    """Presses of Stop that it has not answered yet."""
    limits: tuple[dict[str, Any], str] | None = None
    """The patient's settings and affected side as it was last sent them, or None if it may lack them."""
    cautions: list[str] | None = None
    """The patient's precautions, if they have been corrected since its session began."""
    starts_under_way: int = 0
    """Plans that it has been sent, and has not answered yet."""
    belt_is_unwatched: bool = False
    """Its program ended during a session on a belt, and no one has said yet that the belt stands."""

    @property
    def is_stopping(self) -> bool:
        return bool(self.stops_under_way or (self.socket and self.status.get("stopped")))

    @property
    def is_busy(self) -> bool:
        return self.status.get("state") in ("loading", "running")

    @property
    def is_free(self) -> bool:
        return bool(self.socket) and self.status.get("state") == "idle" and not self.belt_is_unwatched


class Stations:
    """All the console's stations, and the requests to them. It runs on the event loop."""

    def __init__(self, access: Access) -> None:
        self._access, self._ids = access, itertools.count()
        self._stations: dict[str, Station] = {}
        self._belts = BeltAlerts()
        self.watchers: set[Callable[[], None]] = set()
        """Called when anything changes."""
        self.refusal = ""
        """Why no session may start just now."""
        self.store_journal: Callable[[JournalPart], Awaitable[None]] | None = None
        self._storing: dict[Station, asyncio.Task[None]] = {}

    def all(self) -> list[Station]:
        return [self._stations.setdefault(name, Station(name)) for name in self._access.stations]

    def in_use(self) -> list[Station]:
        return [each for each in self.all() if each.socket and (each.is_busy or each.starts_under_way)]

    def belt_alerts(self) -> list[Alert]:
        """The alerts about belts, including those of stations that have been removed."""
        return self._belts.all({e.name: e.status for e in self.all() if e.socket and not e.was_away})

    def confirm_belt_stands(self, name: str) -> None:
        station = self._stations.get(name) or Station(name)
        self._belts.confirm(name, connected=bool(station.socket))
        station.belt_is_unwatched = False
        self.tell_watchers()

    async def stop(self, station: Station, who: str) -> None:
        """Stops the station's session. Every page shows the press before the station has answered."""
        station.stops_under_way += 1
        asyncio.get_running_loop().call_soon(self.tell_watchers)
        try:
            await self.ask(station, "command", name="stop", who=who)
        finally:
            station.stops_under_way -= 1
            self.tell_watchers()

    async def send_limits(self, patient_id: str, settings: dict[str, Any], affected_side: str) -> list[str]:
        """Sends a patient's limits to their session, if any. Returns the stations that did not take them."""
        missed = []
        for station in self.all():
            if station.is_busy and station.status["patient_id"] == patient_id:
                station.limits = settings, affected_side
                try:
                    content = {"settings": settings, "affected_side": affected_side}
                    await self.ask(station, "limits", _TO_TAKE_LIMITS, **content)
                except UserError:
                    station.limits = None
                    missed.append(station.name)
        return missed

    async def remove(self, station: Station) -> None:
        if station.is_busy and station.socket:
            raise UserError(f"{station.name} is in use; stop its session first.")
        self._access.remove_station(station.name)
        self._stations.pop(station.name, None)
        if station.socket:
            await station.socket.close()
        self.tell_watchers()

    async def ask(self, station: Station, kind: str, patience: float = 5.0, **content: object) -> Any:
        """Sends a request, and returns the answer once the station has carried it out. `patience` is in s."""
        if kind == "start" and self.refusal:
            raise UserError(self.refusal)
        if kind == "start" and station.belt_is_unwatched:
            raise UserError(
                f"The belt at {station.name} may be running; see that it stands, and say so above."
            )
        number = next(self._ids)
        message = json.dumps({"type": kind, "id": number, **content})
        if len(message) > MOST_BYTES:
            most = f"{0.75 * MOST_BYTES / 2**20:.0f} MB"
            raise UserError(f"The plan's trails and movements have over {most} together; split it in two.")
        reply = station.replies[number] = asyncio.get_running_loop().create_future()
        station.starts_under_way += kind == "start"
        try:
            if not station.socket:
                raise ConnectionError
            await station.socket.send_text(message)
            answer = await asyncio.wait_for(reply, patience)
        except (OSError, RuntimeError, WebSocketDisconnect):
            raise UserError(f"{station.name} does not answer; go to the station, where Esc stops.") from None
        finally:
            del station.replies[number]
            station.starts_under_way -= kind == "start"
        if answer.get("error"):
            raise UserError(answer["error"])
        return answer.get("result")

    async def look(self, station: Station) -> None:
        """Asks for a picture. That costs the station time, so it sends none while no one looks."""
        if station.socket and station.is_busy and time.monotonic() > station.looked_at + _LOOK_EVERY:
            station.looked_at = time.monotonic()
            with suppress(OSError, RuntimeError, WebSocketDisconnect):
                await station.socket.send_json({"type": "look"})

    async def serve(self, socket: WebSocket) -> None:
        await socket.accept()
        station = None
        try:
            station = await self._admit(socket)
            while station and station.socket is socket:
                self._take(station, await socket.receive_json())
        except (WebSocketDisconnect, OSError, RuntimeError, ValueError, LookupError, TypeError):
            pass
        finally:
            if station and station.socket is socket:
                station.socket, station.was_away = None, True
                for reply in station.replies.values():
                    if not reply.done():
                        reply.set_exception(ConnectionError())
                self.tell_watchers()

    async def _admit(self, socket: WebSocket) -> Station | None:
        ours = secrets.token_hex(16)
        await socket.send_json({"challenge": ours})
        hello = await asyncio.wait_for(socket.receive_json(), _TO_PROVE)
        key, theirs = self._access.stations.get(hello["name"]), hello["challenge"]
        station = next((each for each in self.all() if each.name == hello["name"]), None)
        if not (key and station and is_proof(hello["proof"], key, "station", ours, theirs)):
            refusal = (
                "its code is old, or is not known there; add the station again under Set-up, for a new one."
            )
        elif hello["version"] != VERSION:
            refusal = "it has another version of Immersive; give both the same."
        elif station.socket:
            refusal = "another station has joined with the same code; give each its own."
        else:
            await socket.send_json({"proof": proof(key, "console", ours, theirs)})
            station.socket = socket
            return station
        await socket.send_json({"refused": refusal})
        return None

    def _take(self, station: Station, message: dict[str, Any]) -> None:
        if message["type"] == "reply":
            if (reply := station.replies.get(message["id"])) and not reply.done():
                reply.set_result(with_messages(message))
            return
        if message["type"] == "journal":
            part, before = JournalPart.model_validate(message["part"]), self._storing.get(station)
            # Beside this loop, so that a slow database holds up no news of a belt.
            self._storing[station] = asyncio.create_task(
                self._store(station.socket, message["id"], part, before)
            )
            return
        if message["type"] == "picture":
            station.picture = base64.b64encode(base64.b64decode(message["jpeg"])).decode()
        elif message["type"] == "status":
            status = dict(message["status"])
            (Idle if status["state"] == "idle" else Busy).model_validate(status, strict=True)
            if station.is_busy and status.get("state") == "idle" and station.was_away:
                station.failure = "" if ended_properly(status) else _CUT_OFF
            elif status.get("state") != "idle":
                station.failure = ""
            station.status, station.was_away = with_messages(status), False
            station.cautions = station.cautions if station.is_busy else None
            self._belts.hear(station.name, status)
            if not station.is_busy:
                self._access.end_guarding(station.name)
            self._access.note_sessions(any(each.is_busy for each in self.all()))
            station.belt_is_unwatched = self._belts.is_unwatched(station.name)
            station.picture *= station.status.get("state") == "running"
        self.tell_watchers()

    async def _store(
        self, socket: WebSocket | None, number: object, part: JournalPart, before: asyncio.Task[None] | None
    ) -> None:
        if before:
            await asyncio.wait([before])
        error = ""
        try:
            assert self.store_journal
            await self.store_journal(part)
        except UserError as refusal:
            error = str(refusal)
        except Exception:
            _log.exception("A station's journal could not be stored.")
            error = "An error in the program kept the console from storing results; they stay on the station."
        with suppress(OSError, RuntimeError, WebSocketDisconnect):
            if socket:
                await socket.send_json({"answers": number, "error": error})

    def tell_watchers(self) -> None:
        for watcher in list(self.watchers):
            try:
                watcher()
            except Exception:
                # One page's fault must not cut a station off, nor keep its news from the others.
                _log.exception("A page could not show a station's news.")
