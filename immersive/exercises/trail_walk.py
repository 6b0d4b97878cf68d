"""Walking a trail: the belt's measured speed moves the walker, and the grade goes back as an incline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from immersive.exercises.exercise import Exercise, Reading, Sample, Segment
from immersive.exercises.gaze import Gaze
from immersive.settings import Settings, SettingValues, number, words
from immersive.trail.hike.importer import HikeSettings
from immersive.trail.loading import DEFAULT_TRAIL, load_trail
from immersive.trail.model import LONGEST_SIGN, RUN_OUT, Trail
from immersive.trail.sketch import Message

SEGMENT_LENGTH = 100.0  # m


class WalkSettings(Settings):
    eye_height: float = number(1.6, 0.8, 2.2, "m", "Height of the patient's eyes above the trail")
    look_ahead: float = number(6.0, 2, 20, "m", "How far along the trail the view aims")
    max_turn_rate: float = number(30.0, 5, 90, "deg/s", "The fastest that the view turns")
    sign_text: str = words("", LONGEST_SIGN, "Your words, on one more sign beside the trail")
    sign_at: float = number(20.0, 0, 100_000, "m", "How far along the trail that sign stands")


@dataclass
class _Stretch:
    start: float
    seconds: float = 0.0
    moving_seconds: float = 0.0
    distance: float = 0.0
    incline_sum: float = 0.0
    incline_count: int = 0
    steepest: float = 0.0


class TrailWalk(Exercise):
    name = "trail"
    setting_groups = (WalkSettings, HikeSettings)

    def __init__(
        self,
        trail: Trail,
        settings: WalkSettings | None = None,
        notes: Sequence[str] = (),
        start: float = 0.0,
    ) -> None:
        """The walk begins `start` metres along the trail."""
        self.settings = settings or WalkSettings()
        if self.settings.sign_text:
            trail = replace(
                trail, signs=(*trail.signs, Message(self.settings.sign_at, self.settings.sign_text))
            )
        self.trail = trail.near_origin()
        self.title = trail.name
        self.notes = notes
        self._spline = self.trail.spline
        self.gaze = Gaze(
            self._spline, self.settings.look_ahead, math.radians(self.settings.max_turn_rate), start
        )
        self.speed = 0.0
        self.grade = self.incline_request = float(self._spline.grade(start))
        self._end = math.inf if trail.closed else self._spline.length
        self._start = self._belt_distance = start
        self._stretches: list[_Stretch] = []

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int) -> Self:
        settings = values.read(WalkSettings)
        loaded = load_trail(file or DEFAULT_TRAIL, values.read(HikeSettings))
        return cls(replace(loaded.trail, seed=loaded.trail.seed + seed), settings, loaded.notes)

    def step(self, sample: Sample, seconds: float) -> None:
        self.speed = max(sample.belt_speed, 0.0)
        self._belt_distance += self.speed * seconds
        self.gaze.step(self._belt_distance, seconds)
        if self.finished:
            return
        if not self._stretches or self.distance >= len(self._stretches) * SEGMENT_LENGTH:
            self._stretches.append(_Stretch(self.distance))
        self.distance = self.place - self._start
        self.grade = self.incline_request = float(self._spline.grade(self.place))

        stretch = self._stretches[-1]
        stretch.seconds += seconds
        stretch.moving_seconds += seconds if self.speed else 0.0
        stretch.distance = self.distance - stretch.start
        stretch.steepest = max(stretch.steepest, abs(self.grade))
        if sample.belt_incline is not None:
            stretch.incline_sum += sample.belt_incline
            stretch.incline_count += 1

    def eye(self, ahead: float = 0.0) -> tuple[tuple[float, float, float], float]:
        """Position and heading, `ahead` seconds after the last step, for frames that fall between steps."""
        distance = self._belt_distance + self.speed * ahead
        if distance > self._end:
            distance = self._end + RUN_OUT * math.tanh((distance - self._end) / RUN_OUT)
        x, y, ground = self._spline.position_or_beyond(distance).tolist()
        return (x, y, ground + self.settings.eye_height), self.gaze.heading + self.gaze.turn_rate * ahead

    @property
    def place(self) -> float:
        """Metres from the trail's start, over all laps."""
        return min(self._belt_distance, self._end)

    @property
    def rounds(self) -> float:
        return self.distance / self._spline.length

    @property
    def finished(self) -> bool:
        return self.distance >= self._end - self._start

    def segments(self) -> list[Segment]:
        return [Segment("trail", 1, {"length_m": SEGMENT_LENGTH}, self._measures(s)) for s in self._stretches]

    def readings(self) -> list[Reading]:
        return [
            Reading("Distance", _distance_text(self.distance)),
            Reading("Speed", f"{self.speed * 3.6:.1f} km/h"),
            Reading("Grade", f"{round(100 * self.grade):+d}%".replace("+0", "0").replace("-", "−")),
        ]

    def summary(self) -> list[Reading]:
        seconds = sum(stretch.moving_seconds for stretch in self._stretches)
        speed = self.distance / seconds if seconds else 0.0
        return [
            Reading("Distance", _distance_text(self.distance)),
            Reading("Average speed", f"{speed * 3.6:.1f} km/h ({speed:.2f} m/s)"),
            Reading("Climbed", f"{self._ascent(0, self.distance):.1f} m"),
            Reading("Steepest grade", f"{max((s.steepest for s in self._stretches), default=0):.1%}"),
        ]

    def _ascent(self, after: float, metres: float) -> float:
        before, then = self._spline.ascent([self._start + after, self._start + after + metres])
        return float(then - before)

    def _measures(self, stretch: _Stretch) -> dict[str, float]:
        measures = {
            "start_m": stretch.start,
            "distance_m": stretch.distance,
            "seconds": round(stretch.seconds, 6),
            "speed_mps": stretch.distance / stretch.moving_seconds if stretch.moving_seconds else 0.0,
            "ascent_m": self._ascent(stretch.start, stretch.distance),
            "max_grade_pct": 100 * stretch.steepest,
        }
        if stretch.incline_count:
            measures["mean_incline_pct"] = 100 * stretch.incline_sum / stretch.incline_count
        return measures


def _distance_text(metres: float) -> str:
    return f"{metres / 1000:.2f} km" if metres >= 999.5 else f"{metres:.0f} m"
