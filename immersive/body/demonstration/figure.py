"""Arm poses on a whole body."""

import numpy as np

from immersive.arrays import Floats, smoothstep
from immersive.body.demonstration.arm_poses import FORE, TRUNK, UPPER, rotated
from immersive.body.landmarks import SIDES, Landmark, landmark
from immersive.body.posing import Poser
from immersive.body.puppet import Puppet
from immersive.body.skeleton import Posture, Skeleton
from immersive.body.stepping import Stance
from immersive.body.upper_body import UpperBody

_SHRUG = 0.05  # of the height, with the arm overhead
_ARM = ("shoulder", "elbow", "wrist")


class Performer:
    """At the origin, facing +x."""

    def __init__(self, skeleton: Skeleton, seated: bool) -> None:
        self.skeleton, self._poser = skeleton, Poser(skeleton)
        self._rest = skeleton.points(Puppet(skeleton, seated).posture(Stance(0, 0), None, 0.0))
        self._rest[[landmark(side, part) for side in SIDES for part in ("hand", "thumb")]] = np.nan
        self._arms = {side: [landmark(side, part) for part in _ARM] for side in SIDES}
        self._upper = [Landmark.SPINE, Landmark.NECK, Landmark.HEAD, Landmark.NOSE]
        self._upper += [mark for marks in self._arms.values() for mark in marks]

    def points(self, pose: Floats) -> Floats:
        points, sizes = self._rest.copy(), self.skeleton.measurements
        for side, (shoulder, elbow, wrist) in self._arms.items():
            points[shoulder, 2] += _SHRUG * sizes.height * float(smoothstep(-0.5, 1, pose[UPPER[side], 2]))
            points[elbow] = points[shoulder] + sizes.upper_arm * pose[UPPER[side]]
            points[wrist] = points[elbow] + sizes.forearm * pose[FORE[side]]
        if pose[TRUNK].any():
            pelvis = points[Landmark.PELVIS]
            points[self._upper] = pelvis + rotated(points[self._upper] - pelvis, pose[TRUNK])
        return points

    def posture(self, pose: Floats) -> Posture:
        return self._poser.posture(self.points(pose))


def wrists_on(body: UpperBody, skeleton: Skeleton, poses: Floats, side: str) -> Floats:
    """Where that person's wrist would be in those poses, with their trunk as it is."""
    sizes = skeleton.measurements
    out = sizes.upper_arm * poses[..., UPPER[side], :] + sizes.forearm * poses[..., FORE[side], :]
    return np.asarray(body.arms[side].shoulder + out @ np.array(body.chest))
