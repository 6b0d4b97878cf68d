"""A relaxed hand, modelled hanging from the left wrist with its thumb forward and its palm to -y."""

import numpy as np
from figures.fields import Solid, ball, blend, limb, rotation

from avatar.bind import surface_on
from avatar.parts import Part, paired
from avatar.shaping import carved, loft
from immersive.arrays import Floats

# Knuckle, length, radius, and degrees of spread and of curl at each joint.
_FINGERS = (
    ((0.0285, -0.001, -0.087), 0.083, 0.0092, 7, (9, 14, 9)),
    ((0.0085, 0.002, -0.089), 0.091, 0.0094, 1, (11, 18, 10)),
    ((-0.0110, 0.0005, -0.086), 0.085, 0.0088, -5, (14, 20, 11)),
    ((-0.0285, -0.003, -0.079), 0.068, 0.0079, -13, (16, 21, 12)),
)
_THUMB = np.array(
    [(0.014, -0.006, -0.018), (0.039, -0.017, -0.047), (0.053, -0.025, -0.073), (0.064, -0.028, -0.095)]
)


def hands() -> list[Part]:
    palm = blend(
        0.012,
        loft(
            [
                (0.050, 0.025, -0.025, 0.0195),
                (0.005, 0.0255, -0.0255, 0.0175),
                (-0.025, 0.032, -0.033, 0.0155),
                (-0.060, 0.037, -0.037, 0.0125),
                (-0.090, 0.036, -0.032, 0.0095),
            ],
            squareness=2.5,
        ),
        ball((0.019, -0.012, -0.036), (0.017, 0.013, 0.027), (0, -25, 0)),
        ball((-0.021, -0.009, -0.042), (0.013, 0.010, 0.030)),
    )
    fingers = [
        _digit(_joints(knuckle, length, spread, curls), radius * np.array([1.13, 1.0, 0.89, 0.8]))
        for knuckle, length, radius, spread, curls in _FINGERS
    ]
    thumb = _digit(_THUMB, np.array([0.015, 0.0122, 0.0106, 0.009]))
    hand = blend(0.009, palm, blend(0.001, *fingers), thumb)
    return paired([Part(surface_on("left_wrist", carved(hand, 0.0014, 1150)), "skin")])


def _joints(knuckle: tuple[float, ...], length: float, spread: float, curls: tuple[int, ...]) -> Floats:
    bones = [
        rotation((-curl, -spread, 0)) @ (0, 0, -share * length)
        for curl, share in zip(np.cumsum(curls), (0.46, 0.28, 0.19), strict=True)
    ]
    return np.asarray(np.cumsum([knuckle, *bones], axis=0))


def _digit(joints: Floats, radii: Floats) -> Solid:
    knots = [tuple(row) for row in np.column_stack([joints, radii])]
    return blend(0.0005, *(limb(*knots[start : start + 2]) for start in range(3)))
