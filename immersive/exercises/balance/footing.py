"""Where a patient sits or stands, and how far their body and feet have moved from there."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from immersive.arrays import Floats, lengths
from immersive.body.landmarks import SIDES, Landmark, landmark
from immersive.body.picture_plane import squared_up
from immersive.body.upper_body import Seat
from immersive.body.vision.views import is_across_the_picture
from immersive.exercises.balance.scene import DIRECTIONS, FootMark

# From the masses in `body.clinical`, with the arms hanging from the shoulders and the knees straight.
UPPER_CENTRE = 0.66
"""The centre of mass of the trunk, head and arms, as a share of the way from the pelvis to the neck."""
UPPER_SHARE = 0.59
"""Their share of the body's mass."""
_LEGS_FOLLOW = 0.26  # m that the legs add to the centre of mass's shift, for each metre of the pelvis's
_SHOULDERS_AT = 0.91  # of the way from the pelvis to the neck

LEAST_STEP = 0.1
"""Metres that a foot must move to have stepped. Less is a shuffle, or a tracker's error."""
_STEP_IN_DEPTH = 0.13  # m, likewise along one camera's line of sight; 3 times its error when rendered
_SAME_SPOT, _SAME_WIDTH = 0.03, 0.08  # m
_STANDS_ABOVE, _SITS_BELOW = 0.75, 0.9  # of a thigh's length, upright; a perch passes for either
_HIPS, _KNEES, _ANKLES, _SHOULDERS = (
    [landmark(side, part) for side in SIDES] for part in ("hip", "knee", "ankle", "shoulder")
)


class Poise(NamedTuple):
    """The centre of mass, the pelvis and the ankles at one moment, in metres."""

    centre: Floats
    """The x and y of the centre of mass: the whole body's if it stands, and the upper body's if it sits."""
    pelvis: Floats
    ankles: Floats
    """[side, axis]. They are NaN if the tracker does not see them."""

    @classmethod
    def of(cls, points: Floats, seated: bool) -> "Poise | None":
        """Reads the landmarks, or returns None if too few are seen.

        The arms are left out, since they may hang limp or hold a rail.
        """
        pelvis, neck, ankles = points[Landmark.PELVIS], points[Landmark.NECK], points[_ANKLES, :2]
        if math.isnan(pelvis[0]):
            pelvis = points[_HIPS].mean(axis=0)
        if math.isnan(neck[0]):
            neck = pelvis + (points[_SHOULDERS].mean(axis=0) - pelvis) / _SHOULDERS_AT
        centre = (pelvis + UPPER_CENTRE * (neck - pelvis))[:2]
        if not seated:
            centre = UPPER_SHARE * centre + _LEGS_FOLLOW * pelvis[:2]
        return (
            None if math.isnan(centre[0] + (0 if seated else ankles.sum())) else cls(centre, pelvis, ankles)
        )

    @classmethod
    def mean(cls, poises: list["Poise"]) -> "Poise":
        return cls(*(np.mean(each, axis=0) for each in zip(*poises, strict=True)))


def looks_as_set(points: Floats, seated: bool) -> bool:
    """Whether the thighs' slope agrees with `seated`. It is true if they are not seen."""
    thighs = points[_HIPS] - points[_KNEES]
    upright = [share for share in (thighs[:, 2] / lengths(thighs)).tolist() if not math.isnan(share)]
    return not upright or (max(upright) < _SITS_BELOW if seated else max(upright) > _STANDS_ABOVE)


class Footing:
    """Where the patient stands or sits upright, from which leans and steps are measured in metres.

    In its coordinates the patient is at the origin and faces +x.
    """

    def __init__(self, frames: Floats, height: float, seated: bool, line_of_sight: float | None) -> None:
        """`frames` are landmarks in the room, of a patient who is upright and still."""
        seat = Seat.under(frames, height, True, seated)
        self.axes = [
            axis for axis in (0, 1) if is_across_the_picture(seat.facing + axis * math.pi / 2, line_of_sight)
        ]
        """The axes along which the tracker measures."""
        if line_of_sight is not None and self.axes:
            seat = replace(seat, facing=squared_up(seat.facing, self.axes[0] * math.pi / 2, line_of_sight))
        self.seat, self.seated = seat, seated
        self.upright = self._first = self._mean(frames)
        self._step_beyond = np.array([LEAST_STEP if axis in self.axes else _STEP_IN_DEPTH for axis in (0, 1)])

    def poise(self, points: Floats) -> Poise | None:
        """Converts landmarks in the room to a `Poise` in the footing's coordinates."""
        return Poise.of(self.seat.local(points), self.seated)

    def lean(self, poise: Poise, direction: str) -> float:
        """The metres of lean from upright in that direction, which are negative for the opposite way."""
        axis, sign = DIRECTIONS[direction][:2]
        return sign * float(poise.centre[axis] - self.upright.centre[axis])

    def _shifts(self, poise: Poise) -> Floats:
        """How far each foot has moved, as [foot, axis].

        The rearmost or rightmost foot is first, since a camera may mix up left and right.
        """
        return np.asarray(np.sort(poise.ankles, axis=0) - np.sort(self.upright.ankles, axis=0))

    def has_stepped(self, poise: Poise) -> bool:
        return not self.seated and bool((np.abs(self._shifts(poise)) > self._step_beyond).any())

    def stride(self, poise: Poise, direction: str) -> tuple[float, float]:
        """How far the leading foot has gone that way, and how far the other has."""
        axis, sign = DIRECTIONS[direction][:2]
        trailing, leading = (sign * self._shifts(poise)[::sign, axis]).tolist()
        return leading, trailing

    def mark(self, side: str, direction: str = "left", metres: float = 0.0) -> FootMark:
        """A mark for one foot, `metres` from where it stands in that direction."""
        place = self.upright.ankles[SIDES.index(side)].copy()
        place[DIRECTIONS[direction].axis] += DIRECTIONS[direction].sign * metres
        return FootMark(side, float(place[0]), float(place[1]), metres)

    def replant(self, frames: Floats) -> bool:
        """Follows the feet or the seat to where they now are. False if the limits must be measured again."""
        now, first = self._mean(frames), self._first
        if self.seated:
            moved, widened = (now.pelvis - first.pelvis)[:2], np.zeros(2)
        else:
            moved = (now.ankles - first.ankles).mean(axis=0)
            widened = np.ptp(now.ankles, axis=0) - np.ptp(first.ankles, axis=0)
        # Upright stays where it was above the feet, since the patient may be leaning just now.
        if np.abs(moved[self.axes]).max() > _SAME_SPOT:
            cos, sin = math.cos(self.seat.facing), math.sin(self.seat.facing)
            x, y = (moved @ ((cos, sin), (-sin, cos)) + (self.seat.x, self.seat.y)).tolist()
            self.seat = replace(self.seat, x=x, y=y)
        self.upright = self._mean(frames)._replace(centre=first.centre)
        return bool(np.abs(widened[self.axes]).max() < _SAME_WIDTH)

    def _mean(self, frames: Floats) -> Poise:
        return Poise.mean([poise for poise in map(self.poise, frames) if poise])
