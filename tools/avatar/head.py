"""The head and neck, modelled about a point between the ears at the level of the eyes."""

from dataclasses import replace

import numpy as np
from figures.fields import Solid, ball, blend, limb

from avatar.bind import on_left
from avatar.face import features
from avatar.hair import hair
from avatar.parts import Part
from avatar.shaping import carved
from immersive.arrays import lengths, smoothstep

_MIDDLE = (0.010, 0, 1.584)
_CHEEK, _BLUSH = (0.074, 0.043, -0.03), np.array([0.0, 0.13, 0.12])


def head() -> list[Part]:
    bare = _bare_head()
    solid = blend(0.007, bare, _nose(), _ear().paired())
    skin = carved(solid, 0.0018, 1750)
    rosy = smoothstep(0.035, 0.0, lengths(on_left(skin.points) - _CHEEK))
    parts = [Part(skin, "skin", 1 - rosy[:, None] * _BLUSH), hair(bare), *features(solid)]
    return [replace(part, surface=part.surface.placed(_MIDDLE)) for part in parts]


def _bare_head() -> Solid:
    face = blend(
        0.024,
        ball((-0.003, 0, 0.021), (0.092, 0.073, 0.081)),
        ball((0.025, 0, -0.034), (0.062, 0.062, 0.066)),
        ball((0.058, 0, -0.084), (0.02, 0.021, 0.018)),
    ).without(ball((0.103, 0.033, 0.0), (0.018, 0.022, 0.011)).paired(), 0.016)
    lips = ball((0.078, 0, -0.058), (0.0075, 0.021, 0.011))
    neck = limb((-0.014, 0, -0.04, 0.049), (-0.018, 0, -0.105, 0.047), (-0.024, 0, -0.16, 0.052))
    return blend(0.016, blend(0.008, face, lips), neck)


def _nose() -> Solid:
    return blend(
        0.006,
        limb((0.081, 0, 0.0, 0.005), (0.095, 0, -0.028, 0.009)),
        ball((0.088, 0.0095, -0.032), (0.008, 0.007, 0.006)).paired(),
    )


def _ear() -> Solid:
    turn = (-10, -12, -26)
    return ball((-0.007, 0.075, -0.013), (0.015, 0.007, 0.025), turn).without(
        ball((-0.003, 0.082, -0.012), (0.009, 0.0065, 0.016), turn), 0.004
    )
