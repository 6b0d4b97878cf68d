"""`two-minute` and `six-minute`: how far the patient gets, on a belt or up and down a corridor."""

import math
from itertools import pairwise
from typing import Any, ClassVar, Self

from immersive.exercises import camera_notes
from immersive.exercises.exercise import Cue, Reading, Sample, Walker
from immersive.exercises.readings import distance_reading
from immersive.exercises.timed.assessment import Assessment, Outcome, TimedSettings
from immersive.exercises.timed.plausibility import (
    Doubt,
    corridor_doubts,
    loss_doubts,
    tracking_doubts,
    turn_doubts,
)
from immersive.exercises.timed.position import Tally
from immersive.exercises.trail_walk import TrailWalk
from immersive.settings import SettingValues

_UNDER_WAY, _PIECE = 0.1, 0.5  # m/s, and m: a tracked way is summed in pieces, so that sway adds none
_LONGEST_UNSEEN, _TOLD_FOR, _DOUBLE_PRESS = 2.0, 6.0, 1.5  # s


class TimedWalk(Assessment):
    """The base of the tests of distance walked in `duration` seconds, by belt, tracker or marked turns."""

    duration: ClassVar[float]
    _longest_gap = _LONGEST_UNSEEN

    def __init__(self, settings: TimedSettings, walk: TrailWalk | None) -> None:
        super().__init__(settings)
        self.walk, self.takes_marks, self.timed_by = walk, not walk, "belt" if walk else "therapist"
        self.elapsed: float | None = None
        self._way: list[Walker] = []
        """The ends of the tracked pieces, since the patient was last lost."""
        self._turns: list[float] = [0.0]
        """Seconds into the test of its start, and of each marked turn."""
        self._marked_at = -math.inf
        self._broken = self._lost = self._done = False

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> Self:
        return cls(values.read(TimedSettings), TrailWalk.if_on_belt(cls.name, file, values, seed, on_belt))

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return "" if on_belt else camera_notes.NO_CORRIDOR

    @property
    def time_is_up(self) -> bool:
        return self.elapsed is not None and self.elapsed >= self.duration - 1e-6

    @property
    def corridor_metres(self) -> float | None:
        return self.settings.corridor_length if self.takes_marks else None

    @property
    def asks_for_metres(self) -> bool:
        return self.takes_marks and self.time_is_up

    def mark(self, number: float | None) -> None:
        """Starts the test, counts a turn or, after the end, takes the metres since the last turn."""
        if self.elapsed is None:
            self._begin()
        elif self.timed_by != "therapist":
            return
        elif self.time_is_up:
            if number is not None and 0 <= number <= self.settings.corridor_length:
                self.distance, self._done = self.distance + number, True
        elif self.clock - self._marked_at > _DOUBLE_PRESS:
            self.distance += self.settings.corridor_length
            self._turns.append(self.elapsed)
        self._marked_at = self.clock

    def step(self, sample: Sample, seconds: float) -> None:
        self.clock, self.paused = self.clock + seconds, sample.paused
        if self.walk:
            self.walk.step(sample, seconds)
        if self.time_is_up:
            return
        walked = sample.belt_speed * seconds if self.walk else self._tracked(sample, seconds)
        if self.elapsed is None:
            if not sample.paused and walked > _UNDER_WAY * seconds:
                self.timed_by = "belt" if self.walk else "tracker"
                self._begin()
            else:
                return
        # Resting is part of the test, but a stopped clock or an unseen stretch spoils it.
        if self.timed_by == "tracker":
            self._lost |= self._position.unseen > _LONGEST_UNSEEN
            self._note_leaps(self._position.tally)
        self._broken |= sample.paused or self._lost
        self.elapsed = (self.elapsed or 0.0) + seconds
        self.distance += 0.0 if self.timed_by == "therapist" else walked
        if self.time_is_up:
            self._done = self.timed_by != "therapist"
            self.cues.append(Cue("done"))

    def outcomes(self) -> list[Outcome]:
        return [Outcome(self.distance, self.elapsed, self._done and not self._broken)] if self.elapsed else []

    @property
    def finished(self) -> bool:
        return self._done or bool(self.walk and self.walk.finished)

    @property
    def caption(self) -> tuple[str, str]:
        if self.elapsed is None:
            detail = "You may slow down or rest."
            if self.takes_marks:
                detail += " Therapist: press Enter to start, and at each turn."
            return f"Walk as far as you can in {self.duration / 60:.0f} minutes", detail
        if self.paused:
            return "", ""
        if self.time_is_up:
            return (
                "Stop, and well done",
                "" if self._done else "Therapist: type the metres since the last turn, and press Enter.",
            )
        minutes, seconds = divmod(self.elapsed, 60)
        left = round(self.duration / 60 - minutes)
        # The same words for everyone, since encouragement changes the distance.
        return (
            ("You are doing well", f"{left} minute{'s' if left > 1 else ''} to go.")
            if minutes and seconds < _TOLD_FOR
            else ("", "")
        )

    def readings(self) -> list[Reading]:
        minutes, seconds = divmod(math.ceil(self.duration - (self.elapsed or 0) - 1e-6), 60)
        return [
            Reading("To go", f"{minutes}:{seconds:02}"),
            distance_reading(self.distance),
        ]

    def _conditions(self) -> dict[str, Any]:
        return {"corridor_m": self.corridor_metres}

    def _course_readings(self) -> list[Reading]:
        return [Reading("Corridor", f"{self.corridor_metres:g} m")] if self.corridor_metres else []

    def _measuring_doubts(self) -> list[Doubt]:
        corridor = self.settings.corridor_length
        if self.timed_by != "tracker":
            return turn_doubts(corridor, [end - start for start, end in pairwise(self._turns)])
        if self._broken:
            return loss_doubts(self._lost)
        places = [walker[:2] for walker in self._way]
        far_end = max(places, key=lambda place: math.dist(place, places[0]))
        span = max(math.dist(place, far_end) for place in places)
        walked = sum(math.dist(*piece) for piece in pairwise(places))
        return tracking_doubts(self._position.tally) + corridor_doubts(corridor, span, walked)

    def _begin(self) -> None:
        self.elapsed, self._position.tally = 0.0, Tally()
        self.cues.append(Cue("appear"))

    def _tracked(self, sample: Sample, seconds: float) -> float:
        if sample.line_of_sight is not None or not (fix := self._position.step(sample, seconds)):
            return 0.0
        if fix.is_fresh or not self._way:
            self._way = [fix.walker]
        if (piece := math.dist(fix.walker[:2], self._way[-1][:2])) < _PIECE:
            return 0.0
        self._way.append(fix.walker)
        return piece


class TwoMinutes(TimedWalk):
    """The two-minute walk test: the metres walked in 120 s."""

    name, title, duration = "two-minute", "Two-minute walk", 120.0


class SixMinutes(TimedWalk):
    """The six-minute walk test: the metres walked in 360 s."""

    name, title, duration = "six-minute", "Six-minute walk", 360.0
