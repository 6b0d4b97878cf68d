"""A tracker that knows more of the body than where it stands."""

import math
from abc import abstractmethod

from immersive.arrays import Floats
from immersive.body.landmarks import centre_and_facing
from immersive.body.measurements import Measurements
from immersive.devices.tracker import Tracker
from immersive.exercises.exercise import Walker


class BodyTracker(Tracker):
    simulated = False
    sees_legs = True
    points: Floats | None = None
    """The landmarks of the last `read`, in the room or on the belt."""
    measurements: Measurements | None = None
    """The person's, once they are known."""
    duration: float = math.inf
    """Seconds after which it has nothing new, as a recording has not."""
    recentrings: int = 0
    """How often the room's origin has been moved."""
    _walker: Walker | None = None

    @abstractmethod
    def read_points(self, now: float) -> Floats | None:
        """The latest landmarks, or None while the patient cannot be seen."""

    @property
    def status(self) -> str:
        """Why the patient cannot be seen, for the therapist."""
        return ""

    def close(self) -> None:
        """Lets go of any socket or thread."""

    def read(self, now: float) -> Walker | None:
        points = self.read_points(now)
        if points is not self.points:
            self.points, self._walker = points, None
            if points is not None:
                centre, facing = centre_and_facing(points)
                x, y, way = float(centre[0]), float(centre[1]), float(facing)
                self._walker = None if math.isnan(x + y) else Walker(x, y, 0.0 if math.isnan(way) else way)
        return self._walker
