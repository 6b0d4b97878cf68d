"""Foot strikes as they happen, by Zeni's rule: where a heel is furthest ahead of the pelvis."""

import math
from typing import NamedTuple

from immersive.arrays import Floats
from immersive.body.landmarks import SIDES, landmark

_SWUNG, _TURNED_BACK = 0.07, 0.025  # m


class Strike(NamedTuple):
    side: str
    time: float
    place: float
    """Of the heel, in metres along the ground that the belt has brought."""
    ahead: float
    """Of the belt's middle."""


class StrikeFinder:
    """For a walk along x. A strike is known once the foot has gone back a little, and is dated back."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._rearmost = dict.fromkeys(SIDES, math.inf)
        self._foremost: dict[str, tuple[float, Strike]] = {}

    def add(self, time: float, points: Floats, pelvis: float, carried: float) -> list[Strike]:
        strikes = []
        for side in SIDES:
            heel = foot_place(points, side)
            if math.isnan(reach := heel - pelvis):
                continue
            furthest, strike = self._foremost.get(side, (self._rearmost[side] + _SWUNG, None))
            if reach > furthest:
                self._foremost[side] = reach, Strike(side, time, carried + heel, heel)
            elif strike and reach < furthest - _TURNED_BACK:
                strikes.append(strike)
                del self._foremost[side]
                self._rearmost[side] = reach
            self._rearmost[side] = min(self._rearmost[side], reach)
        return strikes


def foot_place(points: Floats, side: str) -> float:
    """The heel's x, or else the ankle's less the heel's usual length. NaN if neither is seen."""
    heel = float(points[landmark(side, "heel"), 0])
    return float(points[landmark(side, "ankle"), 0]) - 0.055 if math.isnan(heel) else heel
