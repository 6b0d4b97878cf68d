"""A relaxed hand, modelled hanging from the left wrist with its thumb forward and its palm to -y."""

import numpy as np
from figures.fields import Solid, ball, blend, limb, rotation, unit
from figures.surfaces import Surface, joined, ring

from avatar.bind import surface_on
from avatar.parts import Part, paired
from avatar.shaping import carved, loft
from immersive.arrays import Floats

# Knuckle, length, radius, and degrees of spread and of curl at each joint.
_FINGERS = (
    ((0.0285, -0.001, -0.087), 0.081, 0.0094, 5, (9, 14, 9)),
    ((0.0085, 0.002, -0.089), 0.088, 0.0095, 1, (11, 18, 10)),
    ((-0.0110, 0.0005, -0.086), 0.082, 0.009, -3, (14, 20, 11)),
    ((-0.0285, -0.003, -0.079), 0.066, 0.0081, -9, (16, 21, 12)),
)
_THUMB = np.array(
    [(0.014, -0.006, -0.018), (0.039, -0.017, -0.047), (0.053, -0.025, -0.073), (0.064, -0.028, -0.095)]
)
_TAPER = np.array([1.13, 1.0, 0.89, 0.8])
_FLESH, _NAIL = (0.92, 0.86, 0.84), (1.0, 0.96, 1.0)


def hands() -> list[Part]:
    palm = blend(
        0.012,
        loft(
            [
                (0.050, 0.025, -0.025, 0.0195),
                (0.005, 0.0255, -0.0255, 0.0175),
                (-0.025, 0.032, -0.033, 0.0155),
                (-0.060, 0.037, -0.037, 0.0125),
                (-0.094, 0.036, -0.033, 0.0105),
            ],
            squareness=2.5,
        ),
        ball((0.019, -0.012, -0.036), (0.018, 0.012, 0.029), (0, -25, 0)),
        ball((0.002, -0.006, -0.083), (0.035, 0.009, 0.017), (0, -10, 0)),
        ball((-0.021, -0.009, -0.042), (0.013, 0.010, 0.030)),
    )
    chains = [_joints(knuckle, length, spread, curls) for knuckle, length, _, spread, curls in _FINGERS]
    fingers = [_digit(chain, finger[2] * _TAPER) for chain, finger in zip(chains, _FINGERS, strict=True)]
    thumb = _digit(_THUMB, np.array([0.016, 0.0125, 0.0108, 0.009]))
    hand = blend(0.008, blend(0.014, palm, thumb), blend(0.001, *fingers))
    nails = joined(
        *(_nail(finger, chain, (0, 1, 0)) for finger, chain in zip(fingers, chains, strict=True)),
        _nail(thumb, _THUMB, (1, 0.7, 0)),
    )
    return paired(
        [
            Part(surface_on("left_wrist", carved(hand, 0.0014, 1100)), "skin", _FLESH),
            Part(surface_on("left_wrist", nails), "skin", _NAIL),
        ]
    )


def _joints(knuckle: tuple[float, ...], length: float, spread: float, curls: tuple[int, ...]) -> Floats:
    bones = [
        rotation((-curl, -spread, 0)) @ (0, 0, -share * length)
        for curl, share in zip(np.cumsum(curls), (0.46, 0.28, 0.19), strict=True)
    ]
    return np.asarray(np.cumsum([knuckle, *bones], axis=0))


def _digit(joints: Floats, radii: Floats) -> Solid:
    knots = [tuple(row) for row in np.column_stack([joints, radii])]
    return blend(0.0005, *(limb(*knots[start : start + 2]) for start in range(3)))


def _nail(digit: Solid, joints: Floats, back: tuple[float, float, float]) -> Surface:
    along = unit(joints[-1] - joints[-2])
    across, radius = unit(np.cross(along, back)), -float(digit(joints[-1]))
    middle = joints[-1] + radius * (np.cross(across, along) - 0.25 * along)
    rim = ring(10)[:, :2] @ np.array([0.72 * along, 0.66 * across])
    points = digit.nearest(np.vstack([middle + radius * rim, middle]))
    normals, sides = digit.normals(points, 0.001), np.arange(len(rim))
    triangles = np.column_stack([sides, np.full_like(sides, len(rim)), np.roll(sides, -1)])
    return Surface(points + 0.0007 * normals, normals, triangles)
