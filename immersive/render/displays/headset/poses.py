"""From OpenXR's poses to ours. Its x is to the right, y up and z back; our x is ahead, y left and z up."""

from typing import Any, NamedTuple

import numpy as np

from immersive.arrays import Floats

_OURS = np.array([(0.0, 0, -1), (-1, 0, 0), (0, 1, 0)])


class Pose(NamedTuple):
    position: Floats
    axes: Floats
    """Its rows are OpenXR's own x, y and z axes of the thing."""

    def carry(self, offsets: Floats) -> Floats:
        """Where points are that are given in the thing's own axes."""
        return self.position + offsets @ self.axes


def position_of(pose: Any) -> Floats:
    place = pose.position
    return np.array([-place.z, -place.x, place.y])


def pose_of(pose: Any) -> Pose:
    turn = pose.orientation
    x, y, z, w = turn.x, turn.y, turn.z, turn.w
    axes = [
        (1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)),
        (2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)),
        (2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)),
    ]
    return Pose(position_of(pose), np.array(axes) @ _OURS.T)


def is_valid(flags: int) -> bool:
    """Orientation and position are known, if only by a guess."""
    return int(flags) & 0b0011 == 0b0011


def is_tracked(flags: int) -> bool:
    """And the position is measured. Views, spaces and joints all use the same bits."""
    return int(flags) & 0b1011 == 0b1011
