"""The head, neck and hair, modelled about a point between the ears at the level of the eyes."""

from dataclasses import replace

import numpy as np
from figures.fields import Solid, ball, blend, limb

from avatar.face import features
from avatar.parts import Part
from avatar.shaping import carved

_MIDDLE = (0.008, 0, 1.586)
_SKULL = ball((-0.003, 0, 0.022), (0.094, 0.073, 0.082))


def head() -> list[Part]:
    solid = _head()
    parts = [
        Part(carved(solid, 0.0018, 1700), "skin"),
        Part(carved(_hair(), 0.0022, 900), "hair"),
        *features(solid),
    ]
    return [replace(part, surface=part.surface.placed(_MIDDLE)) for part in parts]


def _head() -> Solid:
    face = blend(
        0.022,
        _SKULL,
        ball((0.027, 0, -0.028), (0.062, 0.061, 0.066)),
        limb((0.004, 0.041, -0.055, 0.014), (0.062, 0.008, -0.089, 0.017)).paired(),
    ).without(ball((0.103, 0.033, 0.0), (0.018, 0.022, 0.011)).paired(), 0.016)
    nose = blend(
        0.006,
        limb((0.083, 0, 0.002, 0.005), (0.098, 0, -0.029, 0.0085)),
        ball((0.091, 0.0095, -0.033), (0.008, 0.007, 0.006)).paired(),
    )
    ear = ball((-0.007, 0.073, -0.012), (0.015, 0.006, 0.026), (-12, -12, -22)).without(
        ball((-0.003, 0.080, -0.012), (0.008, 0.005, 0.015), (-12, -12, -22)), 0.004
    )
    neck = limb((-0.010, 0, -0.05, 0.046), (-0.017, 0, -0.11, 0.046), (-0.022, 0, -0.165, 0.053))
    return blend(0.007, blend(0.012, face, neck), nose, ear.paired())


def _hair() -> Solid:
    cap = blend(
        0.02, ball((-0.006, 0, 0.026), (0.101, 0.081, 0.089)), ball((-0.035, 0, -0.02), (0.058, 0.06, 0.055))
    )
    return cap.without(
        lambda points: (
            points[..., 2]
            - np.interp(
                np.degrees(np.arctan2(np.abs(points[..., 1]), points[..., 0])),
                (0, 40, 68, 82, 90, 105, 130, 180),
                (0.06, 0.055, 0.01, -0.005, 0.016, 0.012, -0.05, -0.065),
            )
        ),
        0.008,
    )
