"""Inverse kinematics for an arm or a leg, in closed form.

Which way the elbow or knee points must be a continuous function of the goal, or it flips. No such function
covers every direction, so its one fault is put where the limb cannot go: through the back, and above the hip.
"""

import math
from dataclasses import dataclass

from immersive.body.vectors import (
    Frame,
    Vector,
    across,
    cross,
    dot,
    in_frame,
    minus,
    plus,
    scaled,
    swung,
    unit,
    upright_frame,
)

_STRAIGHT, _BENT = 0.01, 0.05  # m from the line to the goal, between which a seen elbow comes to be trusted
_FURTHEST_SWIVEL = math.radians(130)
_FOLDED = 0.2  # of its length, the nearest that a limb's end comes to its root


@dataclass(frozen=True)
class Limb:
    upper: float
    lower: float
    usual_reach: Vector
    usual_bend: Vector
    """Where the middle joint then points. Both are in the trunk's frame."""
    hinge_side: int
    """1 if it folds forwards, as an arm does, and -1 if backwards."""

    @classmethod
    def arm(cls, upper: float, lower: float, out: int) -> "Limb":
        """`out` is 1 on the left and -1 on the right."""
        reach = unit((1, 0.8 * out, 0))
        return cls(upper, lower, reach, unit(across((-0.4, 0.5 * out, -0.77), reach)), 1)

    @classmethod
    def leg(cls, upper: float, lower: float) -> "Limb":
        return cls(upper, lower, unit((0.5, 0, -1)), unit((1, 0, 0.5)), -1)

    def reach(self, trunk: Frame, goal: Vector, middle: Vector | None = None) -> tuple[Frame, Frame]:
        """The frames of both bones. `goal`, and `middle` if it is seen, count from the limb's root."""
        usual, length = in_frame(trunk, self.usual_reach), self.upper + self.lower
        way = unit(goal, usual)
        distance = min(max(math.hypot(*goal), _FOLDED * length, abs(self.upper - self.lower)), length)
        bend = unit(swung(in_frame(trunk, self.usual_bend), usual, way), trunk[0])
        if middle:
            bend = swivelled(bend, way, middle)
        along = (self.upper**2 - self.lower**2 + distance**2) / (2 * distance)
        joint = plus(scaled(way, along), bend, math.sqrt(max(self.upper**2 - along**2, 0)))
        hinge = scaled(cross(way, bend), self.hinge_side)
        return upright_frame(unit(scaled(joint, -1)), hinge), upright_frame(
            unit(minus(joint, scaled(way, distance))), hinge
        )


def swivelled(
    usual: Vector, axis: Vector, seen: Vector, trusted: tuple[float, float] = (_STRAIGHT, _BENT)
) -> Vector:
    """`usual` turned about the axis towards `seen`, as far as that can be believed.

    Near the axis `seen` is only noise, and right behind it is a joint that is straightened a little too far.
    """
    beside = cross(axis, usual)
    ahead, aside = dot(seen, usual), dot(seen, beside)
    angle = math.atan2(aside, ahead)
    if abs(angle) > _FURTHEST_SWIVEL:
        angle = math.copysign(_FURTHEST_SWIVEL * (math.pi - abs(angle)) / (math.pi - _FURTHEST_SWIVEL), angle)
    angle *= min(max((math.hypot(ahead, aside) - trusted[0]) / (trusted[1] - trusted[0]), 0), 1)
    return plus(scaled(usual, math.cos(angle)), beside, math.sin(angle))
