"""Writes a session into its journal as it happens."""

from dataclasses import asdict
from functools import partial

from immersive.adaptation.steering import Steering
from immersive.arrays import Floats
from immersive.body.stages import Staged, finished, has_more
from immersive.exercises.exercise import Segment
from immersive.session._trace import Trace
from immersive.session.commands import Command
from immersive.session.journal import Journal
from immersive.session.loop import Session
from immersive.session.samples import Moment, staged_packing

# Samples. A frame is packed over the next steps, so the fifth is done just before a note needs it.
_FRAME, _BETWEEN_NOTES = 97, 500
_OF_THEIR_OWN = ("segments", "decisions")


def estimates_of(steering: Steering) -> dict[str, dict[str, float]] | None:
    """Each track's estimate, with the number of `levels` on its scale.

    None if the pacing uses no estimates.
    """
    if not steering.estimate(steering.tracks[0]):
        return None
    return {track: each | {"levels": len(steering.tiers)} for track, each in steering.estimates.items()}


class Recorder:
    """Watches a session, and journals its samples, commands, segments, decisions and belt events."""

    def __init__(self, session: Session, journal: Journal, self_paced: bool = False) -> None:
        """A `self_paced` belt changes speed all the time, so its changes are no events."""
        self._session, self._journal = session, journal
        self._trace = Trace(session, partial(journal.write, "event"), not self_paced)
        self._moments: list[Moment] = []
        self._points: Floats | None = None
        self._segments: list[Segment] = []
        self._packing: Staged[None] | None = None
        self._samples = self._noted = self._decisions = self._belt_events = 0
        self._ended = False
        # First, so that a segment is on disk before anyone hears of it.
        session.watchers.insert(0, self._watch)
        session.belt_watchers.append(self._note_belt)
        session.listeners.insert(0, self._hear)
        session.tap = self._take

    def _take(self, moment: Moment) -> None:
        self._moments.append(moment)
        self._samples += 1
        self._trace.take(moment)

    def _hear(self, command: Command) -> None:
        if not self._ended:
            when = {"after": self._samples, "seconds": self._session.seconds}
            self._journal.write("command", when | command._asdict())
            self._trace.note_pause(command.who)
            self._note(command.who)

    def _note_belt(self) -> None:
        """Journals new belt events. It also runs after the end, which is when a belt may refuse to stop."""
        for event in self._session.treadmill.events[self._belt_events :]:
            self._journal.write("belt", {"event": event._asdict()})
            self._belt_events += 1

    def _watch(self) -> None:
        self._note_belt()
        if self._ended:
            return
        self._trace.step()
        session, exercise = self._session, self._session.exercise
        # A test decides nothing when a trial ends.
        tried = not exercise.difficulty.parameters and len(exercise.segments()) != len(self._segments)
        is_due = self._samples - self._noted >= _BETWEEN_NOTES
        if session.results or tried or is_due or len(exercise.steering.decisions) != self._decisions:
            self._note()
        elif self._packing:
            if not has_more(self._packing):
                self._packing = None
        elif len(self._moments) >= _FRAME:
            self._packing = self._next_frame()
        if session.results:
            self._ended = True
            results = {k: v for k, v in session.results.as_json().items() if k not in _OF_THEIR_OWN}
            results |= {"summary": session.results.summary, "notes": list(exercise.notes)}
            self._journal.write("end", {"cause": session.ending, "results": results})

    def _pack(self) -> None:
        """Writes every sample so far."""
        if self._packing:
            finished(self._packing)
        if self._moments:
            finished(self._next_frame())
        self._packing, self._noted = None, self._samples

    def _next_frame(self) -> Staged[None]:
        """Takes the samples that wait. What it returns packs and writes them."""
        packing = staged_packing(self._moments, self._points)
        self._points, self._moments = self._moments[-1].sample.points, []
        return self._written(packing)

    def _written(self, packing: Staged[bytes]) -> Staged[None]:
        frame = yield from packing
        yield
        self._journal.add_samples(frame)

    def _note(self, who: str = "") -> None:
        session, exercise, journal = self._session, self._session.exercise, self._journal
        self._pack()
        steering, segments = exercise.steering, exercise.segments()
        # A test's result grows within its one segment.
        has_news = segments != self._segments and (
            len(segments) != len(self._segments) or not exercise.difficulty.parameters
        )
        entries = []
        for number, segment in enumerate(segments):
            if self._segments[number : number + 1] != [segment]:
                entries.append(("segment", {"number": number, **asdict(segment)}))
        self._segments = segments
        for decision in steering.decisions[self._decisions :]:
            entries.append(("decision", asdict(decision) | {"who": who, "seconds": session.seconds}))
        self._decisions = len(steering.decisions)
        progress = {"seconds": session.seconds, "distance_m": exercise.distance, "samples": self._samples}
        state = {"segments": len(segments), "levels": steering.levels, "adjustments": steering.adjustments}
        state["estimates"] = estimates_of(steering) if exercise.has_levels() else None
        state["effort"] = session.effort.as_json()
        # A replay stops where the last progress entry says, so a segment must never be stored without one.
        journal.write_together([*entries, ("progress", progress | state)])
        if has_news and not session.results:
            # In case it is cut off. Lists, such as of every reach, would fill the journal many times over.
            found = {
                name: value for name, value in exercise.whole_details().items() if not isinstance(value, list)
            }
            found |= {"summary": exercise.whole_summary(), "notes": list(exercise.notes)}
            journal.write("so_far", {"results": found})
