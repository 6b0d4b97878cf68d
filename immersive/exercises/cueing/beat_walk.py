"""`stepping` with only a metronome at the therapist's rate, which needs neither a tracker nor a belt."""

import math
from statistics import fmean
from typing import Self

from immersive.body.gait.strikes import StrikeFinder, foot_place
from immersive.body.landmarks import SIDES
from immersive.body.vision.views import CameraView
from immersive.exercises.beat import Beat
from immersive.exercises.exercise import Exercise, Reading, Sample, Segment
from immersive.exercises.readings import distance_reading
from immersive.exercises.trail_walk import TrailWalk
from immersive.settings import SettingValues

ON_THE_BEAT = 0.12  # s
INSTRUCTION = ("Walk to the beat", "One step for each.")
_STRETCH, _USUAL_SECONDS, _TOLD_FOR = 60.0, 300.0, 8.0  # s
_FLICKER, _FEWEST_STEPS = 0.3, 10  # s, and the steps that give a share


class BeatWalk(Exercise):
    """Walking to a metronome, with no levels or score.

    On a belt, a tracker that sees the feet counts the steps on the beat.
    """

    name, title = "stepping", "Walking to a beat"
    view = "immersive.render.views.timed_view:timed_view"
    done_in, usual_treadmill = ("belt", "corridor"), "sim"
    simulated_patient = "immersive.devices.stand_ins:beat_strider"
    is_scored, plays_a_beat = False, True
    joint_limits = frozenset[str]()
    beat: Beat
    walk: TrailWalk | None

    def __init__(self, walk: TrailWalk | None, beat: Beat) -> None:
        self.walk, self.beat, self.notes = walk, beat, walk.notes if walk else ()
        self.clock = 0.0
        """Seconds, which stand during a pause."""
        self._finder, self._played = StrikeFinder(), list[Segment]()
        self._on_beat: list[bool] = []
        """Whether each step since the last segment was on the beat."""
        self._heard = self._beats = self._unseen = 0.0
        self._paused = True

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = True) -> Self:
        walk = TrailWalk.if_on_belt(cls.name, file, values, seed, on_belt)
        return cls(walk, Beat.from_settings(values, is_on=True))

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        return ["to a set beat"]

    @classmethod
    def usual_view(cls) -> CameraView:
        return "side"

    def step(self, sample: Sample, seconds: float) -> None:
        self.clock, self._paused = self.clock + seconds, sample.paused
        if self.walk:
            self.walk.step(sample, seconds)
            self.distance, self.incline_request = self.walk.distance, self.walk.incline_request
            self._watch_feet(sample, seconds)
        if self.beat.is_heard and self.beat.rate_spm:
            self._heard, self._beats = self._heard + seconds, self._beats + seconds * self.beat.rate_spm / 60
        if self._heard >= _STRETCH - 1e-6:
            self._finish()

    def _watch_feet(self, sample: Sample, seconds: float) -> None:
        points, walker, sight = sample.points, sample.walker, sample.line_of_sight
        if (
            points is None
            or not walker
            or any(math.isnan(foot_place(points, side)) for side in SIDES)
            or (sight is not None and not self.suits_camera(walker.facing, sight))
        ):
            self._unseen += seconds
            if self._unseen > _FLICKER:
                self._finder.forget()
            return
        self._unseen, carried = 0.0, self.distance - sample.delay * sample.belt_speed
        for strike in self._finder.add(self.clock - sample.delay, points, walker.x, carried):
            if (off := self.beat.off_beat(self.clock - strike.time)) is not None:
                self._on_beat.append(abs(off) <= ON_THE_BEAT)

    def _finish(self) -> None:
        measures = {"seconds": round(self._heard, 2), "end_s": round(self.clock, 6)}
        if len(self._on_beat) >= _FEWEST_STEPS:
            measures |= {"steps": len(self._on_beat), "on_beat_pct": 100 * fmean(self._on_beat)}
        self._played.append(Segment(self.name, 1, {"beat_spm": 60 * self._beats / self._heard}, measures))
        self._heard, self._beats, self._on_beat = 0.0, 0.0, []

    def wind_up(self) -> None:
        if self._heard:
            self._finish()

    @property
    def caption(self) -> tuple[str, str]:
        if self._paused or not self.beat.is_on:
            return "", ""
        if not self.beat.rate_spm:
            is_found = self.walk or self.beat.cadence.is_measuring
            detail = "I am finding your own rhythm." if is_found else "Your therapist will set the beat."
            return "Walk as you usually do", detail
        return INSTRUCTION if self.beat.seconds_heard < _TOLD_FOR else ("", "")

    @property
    def rounds(self) -> float:
        return self.clock / _USUAL_SECONDS

    @property
    def finished(self) -> bool:
        return bool(self.walk and self.walk.finished)

    def segments(self) -> list[Segment]:
        return list(self._played)

    def readings(self) -> list[Reading]:
        rate = self.beat.rate_spm
        return [*self._distance, Reading("Beat", f"{rate:.0f}" if rate and self.beat.is_on else "–")]

    def summary(self) -> list[Reading]:
        seen = [each.measures for each in self._played if "steps" in each.measures]
        if not seen:
            return self._distance
        share = fmean([each["on_beat_pct"] for each in seen], [each["steps"] for each in seen])
        return [*self._distance, Reading("Steps on the beat", f"{share:.0f}%")]

    @property
    def _distance(self) -> list[Reading]:
        """The reading of the distance, which only a belt measures."""
        return [distance_reading(self.distance)] if self.walk else []
