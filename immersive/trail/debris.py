"""Where rocks and fallen logs lie: near enough to the trail to be passed, and never on it."""

import numpy as np

from immersive.trail.model import Trail
from immersive.trail.signs import Sign
from immersive.trail.terrain.land import Terrain
from immersive.trail.trees import Plants, has_room

DEBRIS = ("boulder", "stones", "log", "stump")
REACHES = np.array([0.8, 0.7, 1.7, 0.5])
"""Metres from each one's middle to its end, at scale one."""
_EVERY, _MARGIN, _FURTHEST = 4.0, 0.7, 11.0  # m
_IN_WOODS, _ON_ALPS = (0.2, 0.25, 0.35, 0.2), (0.55, 0.37, 0.04, 0.04)


def place_debris(trail: Trail, terrain: Terrain, signs: list[Sign]) -> Plants:
    along, alpine = trail.spline.stations(_EVERY), trail.landscape == "alpine"
    random, count = np.random.default_rng((trail.seed, 13)), len(along)
    kinds = random.choice(len(DEBRIS), count, p=_ON_ALPS if alpine else _IN_WOODS)
    scale = random.uniform(0.7, 1.25, count) * np.where(
        alpine & (kinds == 0), random.uniform(1, 1.8, count), 1
    )
    reach, heading = REACHES[kinds] * scale, trail.spline.heading(along)
    aside = trail.width / 2 + _MARGIN + 0.1 + reach + _FURTHEST * random.random(count) ** 2.5
    aside *= random.choice([-1, 1], count)
    places = trail.spline.position(along)[:, :2] + aside[:, None] * np.column_stack(
        [-np.sin(heading), np.cos(heading)]
    )
    kept = has_room(trail, terrain, signs, places, _MARGIN + reach)
    turn = heading + random.normal(0, 0.5, count)
    return Plants(
        np.column_stack([places, terrain.height_at(places)])[kept], kinds[kept], scale[kept], turn[kept]
    )
