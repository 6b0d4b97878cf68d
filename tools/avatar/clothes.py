"""The body in a sweatshirt and trousers, as one surface, and its shoes."""

from dataclasses import replace

import numpy as np
from figures.fields import above, ball, below, blend, limb, unit
from figures.surfaces import Surface, lathe, tube

from avatar.bind import PLACES, SKELETON, on_left, seen_from, solid_on, surface_on
from avatar.parts import Part, paired
from avatar.shaping import carved, loft, raised, woven
from immersive.arrays import Floats, lengths, smoothstep
from immersive.body.measurements import ANKLE_HEIGHT
from immersive.body.skeleton import JOINT

_HEM, _HEM_DEPTH = 0.925, 0.04
_NECKLINE = np.array([-0.014, 0, 1.45])
_RIBBING = 0.72  # Its tone.
_LEATHER, _RUBBER = (0.2, 0.1, 0.05), (0.85, 0.83, 0.78)

TRUNK = blend(
    0.035,
    loft(
        [
            (1.432, 0.015, -0.078, 0.060),
            (1.412, 0.050, -0.091, 0.095),
            (1.380, 0.074, -0.104, 0.135),
            (1.330, 0.100, -0.114, 0.156),
            (1.260, 0.121, -0.112, 0.160),
            (1.170, 0.119, -0.100, 0.151),
            (1.070, 0.118, -0.088, 0.144),
            (0.990, 0.117, -0.097, 0.155),
            (0.920, 0.105, -0.104, 0.163),
            (0.860, 0.083, -0.100, 0.150),
            (0.800, 0.040, -0.060, 0.070),
        ],
        squareness=2.3,
    ),
    limb((-0.026, 0.045, 1.424, 0.028), (-0.010, 0.150, 1.375, 0.035)).paired(),
    ball((-0.052, 0, 1.422), (0.038, 0.05, 0.034)),
    limb((-0.04, -0.055, 0.875, 0.078), (-0.04, 0.055, 0.875, 0.078)),
)
SLEEVE = solid_on(
    "left_shoulder",
    blend(
        0.008,
        ball((0, -0.006, -0.022), (0.054, 0.049, 0.062)),
        loft(
            [
                (-0.030, 0.048, -0.050, 0.040),
                (-0.085, 0.056, -0.057, 0.052),
                (-0.160, 0.053, -0.054, 0.048),
                (-0.275, 0.043, -0.046, 0.043),
                (-0.345, 0.045, -0.045, 0.043),
                (-0.440, 0.038, -0.038, 0.035),
                (-0.475, 0.029, -0.029, 0.024),
                (-0.495, 0.022, -0.022, 0.017),
            ]
        ),
    ),
)
_LEG = solid_on(
    "left_hip",
    loft(
        [
            (0.050, 0.050, -0.050, 0.040),
            (-0.020, 0.080, -0.080, 0.076),
            (-0.110, 0.091, -0.090, 0.085),
            (-0.250, 0.082, -0.077, 0.076),
            (-0.400, 0.066, -0.058, 0.060),
            (-0.460, 0.058, -0.063, 0.058),
            (-0.545, 0.053, -0.072, 0.059),
            (-0.690, 0.050, -0.056, 0.050),
            (-0.770, 0.049, -0.051, 0.046),
            (-0.790, 0.042, -0.044, 0.039),
        ]
    ),
)


def clothes() -> list[Part]:
    body = blend(0.024, blend(0.034, TRUNK, SLEEVE.paired()), _LEG.paired())
    body = body.without(ball(_NECKLINE, (0.058, 0.053, 0.05)), 0.005)  # Or it shows through the collar.
    top, trousers = woven(body, 0.005, 4400, _fineness).split(above(_HEM))
    hem, top = top.split(below(_HEM + _HEM_DEPTH))
    cuff = _band(0.031, 0.044).placed((0, 0, -0.510), scale=(1, 0.8, 1))
    turn_up = _band(0.053, 0.036).placed((-0.001, 0, -0.802), scale=(1, 0.92, 1))
    return [
        Part(top, "top"),
        Part(trousers, "trousers"),
        Part(raised(hem, 0.003), "top", _RIBBING),
        Part(_collar(), "top", _RIBBING),
        Part(surface_on("left_shoulder", cuff).paired(), "top", _RIBBING),
        Part(surface_on("left_hip", turn_up).paired(), "trousers"),
    ]


def shoes() -> list[Part]:
    floor = -ANKLE_HEIGHT * SKELETON.measurements.height
    shoe = blend(
        0.03,
        ball((-0.016, 0, floor + 0.028), (0.047, 0.035, 0.06)),
        ball((0.112, 0, floor + 0.014), (0.084, 0.046, 0.034)),
        ball((0.045, 0, floor + 0.028), (0.08, 0.034, 0.045), (0, 22, 0)),
        limb((-0.002, 0, -0.01, 0.03), (-0.002, 0, 0.045, 0.028)),
    ).without(below(floor), 0.004)
    sole, upper = carved(shoe, 0.003, 340).split(below(floor + 0.018))
    laces = [
        tube(*((x, y, z, 0.0025) for x, y, z in shoe.nearest(row)), sides=3, rings=3)
        for row in (
            np.array([(0.07 + step, y, 0.012 - 0.5 * step) for y in (-0.02, 0, 0.02)])
            for step in (0, 0.017, 0.034)
        )
    ]
    pieces = [(upper, _LEATHER), *((piece, _RUBBER) for piece in (sole, *laces))]
    return paired([Part(surface_on("left_ankle", piece), "plain", tone) for piece, tone in pieces])


def _band(radius: float, length: float) -> Surface:
    """Closed at the lower end, so that there is no looking up a sleeve."""
    return lathe(
        [
            (0, 0.002),
            (radius - 0.003, 0),
            (radius, 0.004),
            (1.04 * radius, length - 0.003),
            (radius - 0.006, length),
        ],
        16,
    )


def _collar() -> Surface:
    """Lies on the shoulders, and is closed across for when the neck is not drawn."""
    profile = [(0.069, -0.008), (0.067, 0.004), (0.058, 0.014), (0.053, 0.014), (0.047, 0.011), (0, 0.011)]
    collar = lathe(profile, 24)
    outward = unit(collar.points * (1, 1, 0))
    seat = _NECKLINE + 0.067 * outward
    for _ in range(30):
        seat[:, 2] -= 0.5 * TRUNK(seat)
    return replace(collar, points=collar.points + seat - 0.067 * outward)


def _fineness(points: Floats) -> Floats:
    down_arm = -seen_from("left_shoulder", on_left(points))[:, 2]
    on_arm = smoothstep(0.08, 0.16, np.abs(points[:, 1])) * smoothstep(0.1, 0.07, SLEEVE(on_left(points)))
    at_knee = smoothstep(0.12, 0.04, np.abs(points[:, 2] - PLACES[JOINT["left_knee"], 2]))
    return np.asarray(
        1
        + on_arm * (0.55 + 0.3 * smoothstep(0.38, 0.46, down_arm))
        + 0.5 * at_knee
        + 0.6 * smoothstep(0.14, 0.09, lengths(points - _NECKLINE))
    )
