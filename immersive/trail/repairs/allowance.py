"""What a repaired trail must keep to: the prescription, except where another problem waits for its own fix."""

from dataclasses import dataclass

import numpy as np

from immersive.arrays import Floats
from immersive.trail.crossings import LARGEST_STEP
from immersive.trail.problems import SAME_PROBLEM, Kind, Problem
from immersive.trail.sketch import Prescription
from immersive.trail.spline import Spline

_SHIFT = 0.4 * SAME_PROBLEM  # m by which a waiting problem may spread, so that two never join
# Any change beside a corner alters it a little, and holding it exactly would move points far away.
_TIGHTENING = 0.8
_STEP_SAMPLING = 0.02  # m by which a step seems to change when its trail is sampled at other spots


@dataclass(frozen=True)
class Allowance:
    """Distances are along the trail as it was before the repair."""

    before: Spline
    prescription: Prescription
    waiting: list[Problem]

    def grade(self, distance: Floats) -> Floats:
        return np.maximum(self._waiting("grade", distance, 0.0), self.prescription.max_grade)

    def radius(self, distance: Floats) -> Floats:
        waiting = _TIGHTENING * self._waiting("turn", distance, np.inf)
        return np.minimum(waiting, self.prescription.min_turn_radius)

    def step(self, distance: Floats) -> Floats:
        return np.maximum(self._waiting("crossing", distance, 0.0) + _STEP_SAMPLING, LARGEST_STEP)

    def traced_back(self, distance: Floats, spline: Spline, origins: Floats) -> Floats:
        """Of distances along a changed spline, whose points came from the distances `origins`."""
        if not spline.closed:
            return np.interp(distance, spline.control_distances, origins)
        ends = np.append(spline.control_distances, spline.length)
        return np.interp(distance, ends, np.append(origins, origins[0] + self.before.length))

    def _waiting(self, kind: Kind, distance: Floats, elsewhere: float) -> Floats:
        values = np.full(distance.shape, elsewhere)
        for problem in self.waiting:
            if problem.kind == kind:
                values[problem.covers(distance, self.before, _SHIFT)] = problem.value
        return values
