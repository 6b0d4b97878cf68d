"""Legs for a body of which only the place is known. A foot that is down stays where it was put."""

import math
from dataclasses import dataclass

import numpy as np

from immersive.arrays import Floats
from immersive.body.landmarks import SIDES, Landmark, landmark
from immersive.body.measurements import ANKLE_HEIGHT, USUAL_HEIGHT
from immersive.body.skeleton import Skeleton
from immersive.body.vectors import Vector

WALK_RATIO = 0.38  # m of step length for each step a second, which adults keep at most speeds
_SLOWEST_CADENCE = 1.3  # steps a second
_BOTH_DOWN = 0.22  # of a step
_LANDS_AHEAD = 0.47  # of a step's length
_SIDESTEP_LEAD = 0.35  # s
_LIFT, _NARROWEST = 0.05, 0.12  # m
_OUT_OF_PLACE, _OUT_OF_LINE, _MOVING = 0.07, 0.3, 0.06  # m, radians and m/s that call for a step
_HEEL_RISE, _TOE_RISE = 0.75, 0.28  # radians
_LONGEST_STEP, _LONGEST_GAP = 0.02, 1.5  # s
_UNKNOWN = [(math.nan, math.nan, math.nan)] * len(Landmark)
_MARKS = [[landmark(side, part) for part in ("ankle", "heel", "toe", "hip", "shoulder")] for side in SIDES]


@dataclass(frozen=True)
class Stance:
    """Where a person stands, which way they face, their velocity, and the slope of the ground there."""

    x: float
    y: float
    floor: float = 0.0
    facing: float = 0.0
    vx: float = 0.0
    vy: float = 0.0
    slope: float = 0.0
    """Rise over run, in the way that they face."""

    def ahead_and_left(self, x: float, y: float) -> tuple[float, float]:
        cos, sin = math.cos(self.facing), math.sin(self.facing)
        return (x - self.x) * cos + (y - self.y) * sin, (y - self.y) * cos - (x - self.x) * sin

    def place(self, ahead: float, left: float, up: float = 0.0) -> Vector:
        cos, sin = math.cos(self.facing), math.sin(self.facing)
        return self.x + ahead * cos - left * sin, self.y + ahead * sin + left * cos, self.floor + up

    def earlier(self, seconds: float) -> "Stance":
        x, y = self.x - self.vx * seconds, self.y - self.vy * seconds
        floor = self.floor + self.slope * self.ahead_and_left(x, y)[0]
        return Stance(x, y, floor, self.facing, self.vx, self.vy, self.slope)


class Stepper:
    """Makes up the steps of a body that is known only by where it stands."""

    def __init__(self, skeleton: Skeleton) -> None:
        self._sizes = skeleton.measurements
        self._heel, self._toe = skeleton.carried[[Landmark.LEFT_HEEL, Landmark.LEFT_TOE], ::2].tolist()
        self._feet: list[Stance] = []
        """Flat on the ground, under each ankle."""
        self._left_from = Stance(0, 0)
        self._swinging: int | None = None
        self._progress = 0.0
        self._last = Stance(0, 0)

    def points(self, stance: Stance, seconds: float) -> Floats:
        """The landmarks of a walking or standing body, `seconds` after the last call."""
        return np.array(self.vectors(stance, seconds))

    def vectors(self, stance: Stance, seconds: float) -> list[Vector]:
        """As `points`, with a vector for each landmark."""
        before = stance.x - stance.vx * seconds, stance.y - stance.vy * seconds
        jumped = math.dist(before, (self._last.x, self._last.y)) > 0.6
        if not self._feet or seconds > _LONGEST_GAP or jumped:
            # It walks up to here, so that a single picture shows a stride.
            seconds, self._swinging = _LONGEST_GAP, None
            self._feet = [self._footprint(stance.earlier(seconds), foot, 0) for foot in (0, 1)]
        steps = math.ceil(seconds / _LONGEST_STEP)
        for remaining in reversed(range(steps)):
            self._advance(
                stance.earlier(remaining * seconds / steps) if remaining else stance, seconds / steps
            )
        self._last = stance
        return self._body(stance)

    def _advance(self, stance: Stance, seconds: float) -> None:
        speed = math.hypot(stance.vx, stance.vy)
        cadence = usual_cadence(speed, self._sizes.height)
        if self._swinging is None:
            needs = [self._need(stance, foot) for foot in (0, 1)]
            if speed < _MOVING and max(needs) < 1:
                return
            sideways = stance.ahead_and_left(stance.x + stance.vx, stance.y + stance.vy)[1]
            self._lift(
                int(sideways < 0) if abs(sideways) > speed / 2 > 0 else needs.index(max(needs)), _BOTH_DOWN
            )
        assert self._swinging is not None
        foot, self._progress = self._swinging, min(self._progress + cadence * seconds, 1)
        if self._progress > _BOTH_DOWN:
            swing = (self._progress - _BOTH_DOWN) / (1 - _BOTH_DOWN)
            goal = self._footprint(stance, foot, (1 - self._progress + _LANDS_AHEAD) / cadence)
            self._feet[foot] = _between(self._left_from, goal, swing * swing * (3 - 2 * swing))
        if self._progress == 1:
            self._swinging = None
            if speed >= _MOVING:
                self._lift(1 - foot, 0)

    def _lift(self, foot: int, progress: float) -> None:
        self._swinging, self._progress, self._left_from = foot, progress, self._feet[foot]

    def _need(self, stance: Stance, foot: int) -> float:
        """How much a foot needs to be moved. At 1 or more, it should step."""
        now, wanted = self._feet[foot], self._footprint(stance, foot, 0)
        turn = abs(math.remainder(now.facing - wanted.facing, math.tau))
        return max(math.hypot(now.x - wanted.x, now.y - wanted.y) / _OUT_OF_PLACE, turn / _OUT_OF_LINE)

    def _footprint(self, stance: Stance, foot: int, seconds_on: float) -> Stance:
        out = 1 - 2 * foot
        ahead, left = stance.ahead_and_left(
            stance.x + stance.vx * seconds_on, stance.y + stance.vy * seconds_on
        )
        left += out * self._sizes.hip_width / 2
        if seconds_on:
            # Feet never cross, so going sideways the leading one must leave room for the other.
            sideways = stance.ahead_and_left(stance.x + stance.vx, stance.y + stance.vy)[1]
            left += out * max(out * sideways, 0) * _SIDESTEP_LEAD
            other = stance.ahead_and_left(self._feet[1 - foot].x, self._feet[1 - foot].y)[1]
            left = out * max(out * left, out * other + _NARROWEST)
        return Stance(*stance.place(ahead, left, stance.slope * ahead), stance.facing, slope=stance.slope)

    def _body(self, stance: Stance) -> list[Vector]:
        sizes, points = self._sizes, _UNKNOWN.copy()
        leg = sizes.thigh + sizes.shank
        height, strides = ANKLE_HEIGHT * sizes.height + 0.992 * leg, []
        for foot, (ankle_mark, heel_mark, toe_mark, _, _) in enumerate(_MARKS):
            stride = stance.ahead_and_left(self._feet[foot].x, self._feet[foot].y)[0]
            ankle, points[heel_mark], points[toe_mark] = self._foot(foot, stride / leg)
            points[ankle_mark] = ankle
            hip = stance.place(0, (0.5 - foot) * sizes.hip_width)
            spread = min(math.dist(ankle[:2], hip[:2]), 0.7 * leg)
            height = min(height, ankle[2] - stance.floor + math.sqrt((0.995 * leg) ** 2 - spread**2))
            strides.append(stride)

        lean, swing = 0.02 * min(math.hypot(stance.vx, stance.vy), 1.5), strides[1] - strides[0]
        shoulders = height + 0.91 * sizes.trunk
        points[Landmark.PELVIS] = stance.place(0, 0, height)
        points[Landmark.NECK] = stance.place(lean, 0, height + sizes.trunk)
        for marks, out in ((_MARKS[0], 1), (_MARKS[1], -1)):
            forward, wide = out * swing, out * sizes.shoulder_width / 2
            points[marks[3]] = stance.place(-0.015 * forward, out * sizes.hip_width / 2, height)
            points[marks[4]] = stance.place(lean + 0.025 * forward, wide, shoulders)
        return points

    def _foot(self, foot: int, stride: float) -> list[Vector]:
        """A foot's ankle, heel and toe. It rolls over its heel when ahead, and over its toe when behind."""
        flat, heel, toe = self._feet[foot], self._heel, self._toe
        rise = _TOE_RISE * min(max(4 * stride - 0.5, 0), 1) - _HEEL_RISE * min(max(-3 * stride - 0.45, 0), 1)
        pivot, rise = heel if rise > 0 else toe, rise + math.atan(flat.slope)
        up = ANKLE_HEIGHT * self._sizes.height + pivot[1] + flat.slope * pivot[0]
        if foot == self._swinging and self._progress > _BOTH_DOWN:
            up += _LIFT * math.sin(math.pi * (self._progress - _BOTH_DOWN) / (1 - _BOTH_DOWN))
        cos, sin = math.cos(rise), math.sin(rise)
        offsets = [(x - pivot[0], z - pivot[1]) for x, z in ((0, 0), heel, toe)]
        return [flat.place(pivot[0] + x * cos - z * sin, 0, up + x * sin + z * cos) for x, z in offsets]


def usual_cadence(speed: float, height: float = USUAL_HEIGHT) -> float:
    """The usual cadence for a speed in m/s and a height in metres, in steps a second."""
    return max(math.sqrt(speed / (WALK_RATIO * height / USUAL_HEIGHT)), _SLOWEST_CADENCE)


def _between(start: Stance, end: Stance, share: float) -> Stance:
    return Stance(
        start.x + share * (end.x - start.x),
        start.y + share * (end.y - start.y),
        start.floor + share * (end.floor - start.floor),
        start.facing + share * math.remainder(end.facing - start.facing, math.tau),
        slope=end.slope,
    )
