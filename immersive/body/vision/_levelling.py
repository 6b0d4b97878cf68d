"""Finds which way is up, the floor and the patient's heading, from their poses in one camera's axes.

Two cameras use `_stereo.room`, which has its own proportions and also levels the places where the feet tread.
"""

import math
from typing import NamedTuple

import numpy as np

from immersive.arrays import Floats, seen_median, unit
from immersive.body.landmarks import Landmark

L = Landmark
_SOLES = [L.LEFT_HEEL, L.LEFT_TOE, L.RIGHT_HEEL, L.RIGHT_TOE]
_HIPS, _KNEES, _ANKLES = [L.LEFT_HIP, L.RIGHT_HIP], [L.LEFT_KNEE, L.RIGHT_KNEE], [L.LEFT_ANKLE, L.RIGHT_ANKLE]
# Each landmark's share of the body's mass, rounded from de Leva, with each segment's split between its ends.
_MASSES = np.array([0.2, 0, 0.21, 0.07, 0, *[0.015, 0.02, 0.015, 0, 0, 0.085, 0.08, 0.035, 0.005, 0.005] * 2])
_SOLE_HEIGHT, _STANDING_HIPS, _SEATED_HIPS = 0.012, 0.525, 0.32  # of the height
_WEIGHT_BEARING = 0.05  # m above the lower foot
_SITTING = math.radians(50)  # between the thighs and the shanks
_SQUARE = math.radians(18)
_UNSURE_OF_TILT = 0.5  # the share of a tilt that is believed, if only the trunk shows it


class Room(NamedTuple):
    """The room's axes and origin, in the camera's."""

    axes: Floats
    """Rows are x, y and z."""
    origin: Floats
    line_of_sight: float
    """Radians from the x axis, from the camera to the patient's usual place."""

    def placed(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self.axes.T)


def find_room(frames: Floats, seen: Floats, height: float, seated: bool = False) -> Room:
    """Finds the room from a person's poses.

    `seen` is `frames` with NaN for what is hidden. The origin is under the first few.
    """
    up = _up(frames, seen)
    start = seen_median(frames[:15, L.PELVIS])
    floor = float(seen_median(sole_heights(seen @ up, height), len(frames) // 4 + 1))
    if math.isnan(floor):
        floor = float(start @ up) - height * (_SEATED_HIPS if seated or _sits(seen) else _STANDING_HIPS)
    origin = start + (floor - start @ up) * up
    ahead = _heading(frames, up)
    axes = np.array([ahead, np.cross(up, ahead), up])
    x, y, _ = axes @ np.median(frames[:, L.PELVIS], axis=0)
    return Room(axes, origin, math.atan2(y, x))


def sole_heights(heights: Floats, height: float) -> Floats:
    """The height of the lower foot's sole, from the heights of all landmarks. NaN if no foot is seen."""
    return np.asarray(np.fmin.reduce(heights[..., _SOLES], axis=-1) - _SOLE_HEIGHT * height)


def _sits(seen: Floats) -> bool:
    thighs, trunks = unit(seen[:, _HIPS] - seen[:, _KNEES]), unit(seen[:, L.NECK] - seen[:, L.PELVIS])
    shanks = unit(seen[:, _KNEES] - seen[:, _ANKLES])
    below = np.where(np.isnan(shanks), trunks[:, None], shanks)
    return bool(seen_median(np.fmax.reduce((thighs * below).sum(axis=-1), axis=-1)) < math.cos(_SITTING))


def _up(frames: Floats, seen: Floats) -> Floats:
    up = unit(np.median(unit(frames[:, L.NECK] - frames[:, L.PELVIS]), axis=0))
    standing = frames[np.isfinite(seen[:, _ANKLES, 0]).any(axis=1)]
    if _sits(seen) or 4 * len(standing) < len(frames):
        # People lean forwards and back in a chair, and a camera for the arms is usually near level.
        level = unit(up * (1, 1, 0))
        return unit(level + _UNSURE_OF_TILT * (up - level))
    # Whoever stands or walks keeps their weight, on average, over the foot that bears it.
    feet, middles = standing[:, _SOLES].reshape(-1, 2, 2, 3).mean(axis=2), _MASSES @ standing / _MASSES.sum()
    up = unit((middles - feet.mean(axis=1)).mean(axis=0))
    for _ in range(3):
        heights = feet @ up
        bearing = np.exp((heights.min(axis=1, keepdims=True) - heights) / _WEIGHT_BEARING)[..., None]
        up = unit((middles - (bearing * feet).sum(axis=1) / bearing.sum(axis=1)).mean(axis=0))
    return up


def _heading(frames: Floats, up: Floats) -> Floats:
    """The way that the patient first faces. Near square to the camera, the camera is the better guide."""
    first = frames[: max(len(frames) // 3, 15)]
    left = (first[:, [L.LEFT_HIP, L.LEFT_SHOULDER]] - first[:, [L.RIGHT_HIP, L.RIGHT_SHOULDER]]).mean(
        axis=(0, 1)
    )
    facing, away = np.cross(left, up), unit(np.array([0, 0, 1]) - up[2] * up)
    aside = np.cross(up, away)
    angle = math.atan2(facing @ aside, facing @ away)
    square = round(angle / (math.pi / 2)) * math.pi / 2
    angle = square if abs(angle - square) < _SQUARE else angle
    return np.asarray(math.cos(angle) * away + math.sin(angle) * aside)
