"""The body in a sweatshirt and trousers, as one surface, and its shoes."""

import numpy as np
from figures.fields import above, ball, below, blend, limb

from avatar.bind import SKELETON, seen_from, solid_on, surface_on
from avatar.parts import Part, paired
from avatar.shaping import carved, loft, raised, woven
from immersive.arrays import Floats, lengths, smoothstep
from immersive.body.measurements import ANKLE_HEIGHT

HEM = 0.925
_CUFF = 0.468  # down from the shoulder
_RIBBING = 0.74  # Its tone.

TRUNK = blend(
    0.035,
    loft(
        [
            (1.452, 0.030, -0.066, 0.056),
            (1.425, 0.050, -0.082, 0.092),
            (1.385, 0.073, -0.100, 0.140),
            (1.330, 0.102, -0.110, 0.150),
            (1.260, 0.123, -0.108, 0.152),
            (1.170, 0.118, -0.096, 0.145),
            (1.070, 0.115, -0.084, 0.139),
            (0.990, 0.113, -0.094, 0.150),
            (0.920, 0.103, -0.104, 0.160),
            (0.860, 0.083, -0.098, 0.150),
            (0.805, 0.040, -0.055, 0.070),
        ],
        squareness=2.35,
    ),
    limb((-0.022, 0.04, 1.412, 0.033), (-0.008, 0.158, 1.380, 0.036)).paired(),
    ball((-0.052, 0.068, 0.876), (0.072, 0.074, 0.085)).paired(),
)
SLEEVE = solid_on(
    "left_shoulder",
    blend(
        0.015,
        ball((0, -0.002, -0.012), (0.054, 0.048, 0.056)),
        loft(
            [
                (-0.020, 0.050, -0.051, 0.045),
                (-0.070, 0.055, -0.055, 0.049),
                (-0.160, 0.051, -0.051, 0.045),
                (-0.275, 0.041, -0.044, 0.041),
                (-0.345, 0.044, -0.044, 0.041),
                (-0.440, 0.038, -0.038, 0.034),
                (-0.472, 0.031, -0.031, 0.026),
                (-0.508, 0.029, -0.029, 0.023),
            ],
            rounding=0.004,
        ),
    ),
)
_LEG = solid_on(
    "left_hip",
    loft(
        [
            (0.050, 0.050, -0.050, 0.040),
            (-0.020, 0.080, -0.080, 0.078),
            (-0.110, 0.089, -0.086, 0.083),
            (-0.250, 0.078, -0.070, 0.072),
            (-0.400, 0.062, -0.053, 0.056),
            (-0.460, 0.054, -0.059, 0.054),
            (-0.545, 0.049, -0.070, 0.056),
            (-0.690, 0.044, -0.051, 0.046),
            (-0.800, 0.046, -0.048, 0.043),
        ],
        rounding=0.006,
    ),
)


def clothes() -> list[Part]:
    body = blend(0.028, TRUNK, SLEEVE.paired(), _LEG.paired())
    top, trousers = woven(body, 0.005, 4400, _fineness).split(above(HEM))
    hem, top = top.split(below(HEM + 0.04))
    cuffs, top = top.split(
        lambda points: (
            _CUFF + seen_from("left_shoulder", _on_left(points))[:, 2] + (np.abs(points[:, 1]) < 0.3)
        )
    )
    collar, top = top.split(lambda points: lengths((points - (0.0, 0, 1.455)) * (1, 1, 0.6)) - 0.08)
    return [
        Part(top, "top"),
        Part(trousers, "trousers"),
        *(Part(raised(band, 0.003), "top", _RIBBING) for band in (hem, cuffs, collar)),
    ]


def shoes() -> list[Part]:
    floor = -ANKLE_HEIGHT * SKELETON.measurements.height
    shoe = blend(
        0.03,
        ball((-0.018, 0, floor + 0.03), (0.047, 0.036, 0.06)),
        ball((0.112, 0, floor + 0.016), (0.086, 0.046, 0.036)),
        ball((0.045, 0, floor + 0.03), (0.08, 0.036, 0.047), (0, 22, 0)),
        limb((-0.004, 0, -0.01, 0.032), (-0.002, 0, 0.04, 0.028)),
    ).without(below(floor), 0.004)
    sole, upper = carved(shoe, 0.003, 380).split(below(floor + 0.018))
    return paired(
        [
            Part(surface_on("left_ankle", sole), "plain", (0.85, 0.83, 0.78)),
            Part(surface_on("left_ankle", upper), "plain", (0.2, 0.1, 0.05)),
        ]
    )


def _on_left(points: Floats) -> Floats:
    return np.column_stack([points[:, 0], np.abs(points[:, 1]), points[:, 2]])


def _fineness(points: Floats) -> Floats:
    left = _on_left(points)
    down_arm = -seen_from("left_shoulder", left)[:, 2]
    on_arm = smoothstep(0.1, 0.2, left[:, 1]) * smoothstep(0.98, 1.02, left[:, 2])
    return np.asarray(
        1 + on_arm * (0.5 + 0.9 * smoothstep(0.42, 0.5, down_arm)) + 0.5 * smoothstep(0.16, 0.1, left[:, 2])
    )
