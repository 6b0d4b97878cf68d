"""The base of `weight-shift`: it follows the patient's lean, and notices a loss of balance."""

import math
from abc import abstractmethod
from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from immersive.arrays import Floats
from immersive.body.cleaning.trust import FILLED_IN
from immersive.body.landmarks import SIDES, Landmark, landmark
from immersive.body.settings import BodySettings
from immersive.exercises.arms.game import Activity
from immersive.exercises.balance import therapist_notes
from immersive.exercises.balance.footing import LEAST_STEP, Footing, Poise, looks_as_set
from immersive.exercises.balance.scene import DIRECTIONS, LeanScene
from immersive.exercises.exercise import Cue, Exercise, Sample

SMOOTHING = 0.1
"""Seconds over which the lean is smoothed."""
_FLICKER, _LOSS_LASTS = 0.3, 0.2  # s
_STILL_FOR, _LONGEST_SETTLING, _FEET_BACK_IN, _UNSEEN_NOTED = 1.5, 6.0, 8.0, 5.0  # s
_STILL_WITHIN, _SINKING = 0.03, 0.2  # m
_FAR_BEYOND, _AND_BY = 1.25, 0.03  # of the limit, and m
_TURNED_AWAY = math.radians(45)
_TRUNK = [Landmark.PELVIS, *(landmark(side, "shoulder") for side in SIDES)]
_ANKLES = [landmark(side, "ankle") for side in SIDES]


class LeaningGame(Exercise):
    """Runs one activity at a time, and drops it at a pause, lost tracking or a loss of balance."""

    def __init__(self, body: BodySettings) -> None:
        self.seated, self.height = body.seated, body.patient_height
        self.scene = LeanScene()
        self.cues: list[Cue] = []
        self.seconds = self.step_seconds = 0.0
        """Its own clock, which stands while the patient is unseen, and the length of a step."""
        self.footing: Footing | None = None
        self.points: Floats | None = None
        """The landmarks in the room, as the tracker last saw them."""
        self.limits: dict[str, float] = {}
        """By direction, the metres of lean that targets keep within."""
        self.lean = 0.0
        """Metres in the scene's direction."""
        self.scale = 1.0
        """The metres of lean that take the raft all the way, while there is no limit yet."""
        self.doing = ""
        """Measuring, leaning or stepping, while the balance is watched."""
        self.sample = Sample(0.0, paused=True)
        self._poise: Poise | None = None
        self._activity: Activity[None] | None = None
        self._centre = [0.0, 0.0]
        self._recentrings, self._unseen, self._losing_for = 0, 0.0, 0.0
        self._is_planted = self._is_shaken = False

    @abstractmethod
    def next_activity(self) -> Activity[None]:
        """Chooses what the patient does next, given what they have finished so far."""

    @abstractmethod
    def on_new_footing(self, footing: Footing) -> bool:
        """Forgets the limits, and returns whether anything can be judged there."""

    @abstractmethod
    def on_loss(self, cause: str) -> None:
        """Called when the patient loses their balance. `doing` says during what."""

    @property
    def relied_on(self) -> Sequence[Landmark]:
        return _TRUNK if self.seated else _TRUNK + _ANKLES

    @property
    def is_trusted(self) -> bool:
        return self.sample.trust > FILLED_IN and not self.sample.wrong_view

    @property
    def caption(self) -> tuple[str, str]:
        if self.sample.paused:
            return "", ""
        if self._unseen > _FLICKER:
            return "One moment", "I cannot see you just now. Nothing is counted."
        return self.scene.title, self.scene.detail

    def step(self, sample: Sample, seconds: float) -> None:
        self.sample = sample
        if sample.recentrings != self._recentrings:
            self._recentrings, self.footing = sample.recentrings, None
            self.break_off()
        if sample.paused or not self._sees(sample.points):
            self._unseen = 0.0 if sample.paused else self._unseen + seconds
            if sample.paused or self._unseen > _FLICKER:
                self.break_off()
            if self._unseen > _UNSEEN_NOTED and sample.points is not None and not self.seated:
                self.note(therapist_notes.NO_FEET)
            return
        self._unseen, self.seconds, self.step_seconds = 0.0, self.seconds + seconds, seconds
        if self.footing:
            self._follow(self.footing, seconds)
        if not self._activity:
            self._activity = self.next_activity() if self._is_planted else self._settle()
        if next(self._activity, True):
            self._activity = None

    def _sees(self, points: Floats | None) -> bool:
        if points is None:
            return False
        if points is not self.points:
            poise = self.footing.poise(points) if self.footing else Poise.of(points, self.seated)
            if not poise:
                return False
            self.points, self._poise = points, poise
        return True

    @property
    def poise(self) -> Poise:
        """The latest `Poise`. It is sure to exist only during an activity."""
        assert self._poise
        return self._poise

    def _follow(self, footing: Footing, seconds: float) -> None:
        share = seconds / (seconds + SMOOTHING)
        for axis, direction in enumerate(("front", "left")):
            self._centre[axis] += share * (footing.lean(self.poise, direction) - self._centre[axis])
        self.turn_to(self.scene.direction)
        cause = self._loss(footing) if self.doing and self.is_trusted else ""
        self._losing_for = self._losing_for + seconds if cause else 0.0
        if self._losing_for >= _LOSS_LASTS:
            self.lose_balance(cause)

    def turn_to(self, direction: str) -> None:
        """Makes the raft move along that direction from now on."""
        way, scene = DIRECTIONS[direction], self.scene
        scene.direction, self.lean = direction, way.sign * self._centre[way.axis]
        scale = self.limits.get(direction, self.scale)
        scale = scale if self.lean >= 0 else self.limits.get(way.opposite, scale)
        scene.raft = self.lean / scale if self.doing in ("measuring", "leaning") else 0.0

    def _loss(self, footing: Footing) -> str:
        poise = self.poise
        if footing.upright.pelvis[2] - poise.pelvis[2] > _SINKING:
            return therapist_notes.SANK
        if self.doing == "stepping":
            is_extra = abs(footing.stride(poise, self.scene.direction)[1]) > LEAST_STEP
            return therapist_notes.SAVING_STEP if is_extra else ""
        if footing.has_stepped(poise):
            return therapist_notes.SAVING_STEP
        for direction, limit in self.furthest_seen().items():
            if footing.lean(poise, direction) > _FAR_BEYOND * limit + _AND_BY:
                return therapist_notes.OVERBALANCED
        return ""

    @abstractmethod
    def furthest_seen(self) -> dict[str, float]:
        """By direction, the metres that the patient has shown to be their own limit."""

    def lose_balance(self, cause: str) -> None:
        self.on_loss(cause)
        self.break_off()
        self._is_shaken = True

    def break_off(self) -> None:
        """Drops what is under way. The patient settles again before anything more is asked."""
        self._activity, self._is_planted, self.doing, self._losing_for = None, False, "", 0.0
        self.clear()

    def clear(self) -> None:
        scene = self.scene
        scene.ring, scene.has_arrow, scene.marks, scene.resting, scene.raft = None, False, (), False, 0.0

    def _settle(self) -> Activity[None]:
        if self._is_shaken:
            self.say("Take your time", "Find your balance again.")
            yield from self.wait(2 * _STILL_FOR)
            self._is_shaken = False
        yield from self.bring_feet_back()
        self.say(
            "Sit upright" if self.seated else "Stand upright", "Look ahead, and keep still for a moment."
        )
        frames = yield from self.still_frames()
        while not looks_as_set(frames[-1], self.seated):
            self.note(therapist_notes.WRONG_STANCE.format(stance="sit" if self.seated else "stand"))
            self.say(
                f"This is set for {'sitting' if self.seated else 'standing'}",
                "Please wait for your therapist.",
            )
            frames = yield from self.still_frames()
        if self.footing and self._faces_as_before(self.footing) and self.footing.replant(frames):
            self._is_planted = True
        else:
            if self.limits:
                self.note(therapist_notes.MOVED)
            yield from self._measure_footing(frames)
        self._look_again()

    def _measure_footing(self, frames: Floats) -> Activity[None]:
        footing = Footing(frames, self.height, self.seated, self.sample.line_of_sight)
        self._is_planted = self.on_new_footing(footing)
        self.footing, self._centre = footing if self._is_planted else None, [0.0, 0.0]
        if not self._is_planted:
            self.say("One moment", "Please wait for your therapist.")
            yield from self.wait(_LONGEST_SETTLING)

    def _look_again(self) -> None:
        """Works out the latest `Poise` again, in the footing's new coordinates."""
        if self.footing and self.points is not None:
            self._poise = self.footing.poise(self.points)

    def _faces_as_before(self, footing: Footing) -> bool:
        facing = self.sample.walker.facing if self.sample.walker else footing.seat.facing
        return abs(math.remainder(facing - footing.seat.facing, math.tau)) < _TURNED_AWAY

    def bring_feet_back(self) -> Activity[None]:
        if not (self.footing and self.footing.has_stepped(self.poise)):
            return
        self.say("Feet back in place", "Stand on the two marks.")
        self.scene.marks = tuple(self.footing.mark(side) for side in SIDES)
        for _ in self.for_up_to(_FEET_BACK_IN):
            if not self.footing.has_stepped(self.poise):
                break
            yield
        self.scene.marks = ()

    def still_frames(self) -> Activity[Floats]:
        """The landmarks of a moment in which the patient was still, or as still as they can be."""
        recent: deque[tuple[float, Floats]] = deque()
        for passed in self.for_up_to(_LONGEST_SETTLING):
            assert self.points is not None
            if not recent or passed - recent[-1][0] >= SMOOTHING - 1e-9:
                recent.append((passed, self.points))
                if passed - recent[0][0] > _STILL_FOR:
                    recent.popleft()
                    if self._spread([points for _, points in recent]) < _STILL_WITHIN:
                        break
            yield
        return np.array([points for _, points in recent])

    def _spread(self, frames: list[Floats]) -> float:
        """Metres over which the centre has moved, as far as the tracker measures that."""
        centres = np.array([poise.centre for each in frames if (poise := Poise.of(each, self.seated))])
        if (sight := self.sample.line_of_sight) is not None:
            centres = centres @ (-math.sin(sight), math.cos(sight))
        return float(np.ptp(centres, axis=0).max())

    def say(self, title: str, detail: str = "") -> None:
        self.scene.title, self.scene.detail = title, detail

    def for_up_to(self, seconds: float) -> Iterator[float]:
        """Yields the seconds that have passed, at each step until that many have."""
        start = self.seconds
        while self.seconds - start < seconds:
            yield self.seconds - start

    def wait(self, seconds: float) -> Activity[None]:
        yield from (None for _ in self.for_up_to(seconds))
