"""What every page of the console works with."""

import asyncio
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Concatenate, ParamSpec, TypeVar

from immersive.clinic.database import Database
from immersive.clinic.library import collection_for, packed_files
from immersive.clinic.patients import limits_and_side
from immersive.clinic.plan_files import check_items
from immersive.clinic.plans import Plan, bring_forward
from immersive.console.access import Access
from immersive.console.access_log import AccessLog
from immersive.console.acting import ActingStations, Actor, downloading
from immersive.console.demo_filling import DemoFilling
from immersive.console.late_presses import refuse_if_late
from immersive.console.lifetime import Lifetime
from immersive.console.missing_songs import with_playable_music
from immersive.console.network import Listening
from immersive.console.network_choice import NetworkChoice
from immersive.console.offerings import Offering
from immersive.console.programs import result_of
from immersive.console.rights import Right
from immersive.console.stations import OWN_STATION, Station, Stations
from immersive.console.wording import ConsoleWording, WordedError
from immersive.errors import UserError
from immersive.render.engine.screens import may_have_screen
from immersive.settings import Settings
from immersive.station.lent_record import lend_record
from immersive.station.music import pack_music
from immersive.station.protocol import PlanOrder

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Groups = Sequence[type[Settings]]
_TO_START = 120.0  # s


@dataclass(frozen=True)
class Clinic:
    """What the pages work with: the records, the accounts, the stations and the exercises on offer."""

    database: Database
    access: Access
    stations: Stations
    listening: Listening
    offerings: Mapping[str, Offering]
    all_settings: Groups
    is_demonstration: bool
    filling: DemoFilling | None = None
    actor: Actor | None = None
    """The person for whom it works. With None, it does the console's own chores, free of any role."""

    def acting_for(self, actor: Actor) -> "Clinic":
        """The same clinic, within that person's rights, and with their work logged."""
        theirs = replace(self, actor=actor, stations=ActingStations(self.stations, actor))
        shared = [name for name, each in vars(Clinic).items() if isinstance(each, cached_property)]
        vars(theirs).update({name: getattr(self, name) for name in shared})
        return theirs

    def require(self, right: Right) -> None:
        """Refuses unless the person has the right. The records and the stations check that themselves."""
        if actor := self.actor or downloading.get():
            actor.require(right)

    @cached_property
    def log(self) -> AccessLog:
        return AccessLog(self.database)

    @cached_property
    def lifetime(self) -> Lifetime:
        return Lifetime(self.stations)

    @cached_property
    def network(self) -> NetworkChoice:
        return NetworkChoice(self.listening)

    async def records(
        self,
        work: Callable[Concatenate[Database, Arguments], Result],
        /,
        *arguments: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Result:
        """Calls `work` with the database, on a thread, so that a slow database never holds up a stop."""
        if actor := self.actor or downloading.get():
            return await actor.records(self.database, work, arguments, named)
        return await asyncio.to_thread(work, self.database, *arguments, **named)

    def in_plain_words(self, sentence: str) -> str:
        return ConsoleWording().text(sentence)

    @contextmanager
    def plain_errors(self, wording: ConsoleWording | None = None) -> Iterator[None]:
        """Rewords any `UserError` that is raised within it for the console, and keeps the error's data."""
        try:
            yield
        except UserError as error:
            raise WordedError(error, wording or ConsoleWording()) from None

    def station_of(self, patient_id: str) -> Station | None:
        busy = (each for each in self.stations.all() if each.is_busy and each.socket)
        return next((each for each in busy if each.status.get("patient_id") == patient_id), None)

    async def in_a_window(self, *arguments: object) -> dict[str, Any]:
        """Runs a command on this computer's own screen, until its window is closed."""
        self.require(Right.RUN)
        if not may_have_screen():
            raise UserError("That opens a window on the console's own computer, which has no screen.")
        if any(each.name == OWN_STATION and each.is_busy for each in self.stations.all()):
            # It would cover the patient's picture, and take the keys that stop the belt.
            raise UserError(
                "That opens a window on a computer that is in use; wait until its session has ended."
            )
        return await result_of(*arguments, patience=None)

    async def start(self, station: Station, patient_id: str, plan: Plan, who: str) -> None:
        refuse_if_late()
        self.require(Right.RUN)
        if busy := self.station_of(patient_id):
            raise UserError(f"This patient has a session under way on {busy.name}; stop that first.")
        await asyncio.to_thread(check_items, plan.steps, plan.files)
        steps, files = [with_playable_music(step) for step in plan.steps], {}
        for step in steps:
            collection = collection_for(step.exercise, step.on_treadmill)
            if step.file and collection and (path := collection.path(step.file)):
                step.file, packed = packed_files("", str(path))
                # Each kind apart, since a trail and an arm exercise may share a name.
                files[place := f"{collection.shelf.noun}/{path.name}"] = packed[str(step.file)]
                step.file = place
        order = PlanOrder(
            patient_id=patient_id, plan=plan.name, steps=steps, files=files, who=who, station=station.name
        )
        # It changes no prescription, and so is done for an assistant too.
        await asyncio.to_thread(bring_forward, self.database, plan.id)
        if station.name != OWN_STATION:
            await asyncio.to_thread(pack_music, order)
            lent = await self.records(lend_record, patient_id)
            order.record = lent.model_dump(mode="json")
            station.limits = lent.details.settings, lent.details.affected_side
        with self.plain_errors(ConsoleWording(patient_id, plan.id, station.name)):
            await self.stations.ask(station, "start", _TO_START, order=order.model_dump())
        if self.actor:
            self.actor.visitor.guarded.add(station.name)
            self.actor.note("changed", "Started a session", [patient_id])

    async def renew_limits(self) -> None:
        """Sends a patient's limits again to each other computer in a session whose copy is out of date.

        Such a station works from a lent record, and cannot read a change that it has missed.
        """
        for station in self.stations.in_use():
            if station.name != OWN_STATION and station.is_busy:
                patient_id, sent = station.status["patient_id"], station.limits
                stored = await self.records(limits_and_side, patient_id)
                # What a page has sent meanwhile is newer than what was read.
                if stored and stored != sent and station.limits is sent:
                    await self.stations.send_limits(patient_id, *stored)
