"""Where the trees stand: in groves and clearings, and never near the trail or in front of a sign."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from immersive.arrays import Flags, Floats, Integers, lengths, smoothstep
from immersive.trail.model import Trail
from immersive.trail.noise_field import noise_field
from immersive.trail.signs import Sign
from immersive.trail.terrain.land import Terrain

SPECIES = ("spruce", "pine", "beech", "birch")
CLEARANCE = 2.5  # m from the trail's edge to the nearest trunk
_BROADLEAVES = {"summer": 0.5, "autumn": 0.8, "alpine": 0.0}
_PLOT = 5.5  # m; each square of this size holds one tree at most
_FURTHEST = 320.0  # m from the trail; no one sees trees beyond
_PATTERN = 251  # plots after which the random numbers repeat
_SIGN_CLEARANCE, _SHORE_CLEARANCE = 4.0, 2.5  # m


@dataclass(frozen=True)
class Plants:
    positions: Floats
    """n × 3, on the ground."""
    species: Integers
    scale: Floats
    turn: Floats
    """Radians about the vertical."""


def forest_cover(trail: Trail, terrain: Terrain) -> Floats:
    """A coarse map from 0 in clearings to 1 in groves."""
    alpine = trail.landscape == "alpine"
    field = noise_field(*terrain.coarse_axes(), 85.0, (trail.seed, 10))
    groves = smoothstep(0.55, 1.15, field) if alpine else smoothstep(-0.8, -0.1, field)
    # Trees that pass close by show the walker's speed, so a clearing keeps some beside the trail.
    beside = (0.06 if alpine else 0.24) * (1 - smoothstep(12, 30, terrain.trail_distance))
    return np.asarray(trail.forest * np.maximum(groves, beside))


def place_trees(trail: Trail, terrain: Terrain, cover: Floats, signs: list[Sign]) -> Plants:
    """Each plot has its own random numbers, so a change to one part of a trail moves no tree elsewhere."""
    grid = terrain.grid
    first = np.ceil(np.array(grid.origin) / _PLOT).astype(int)
    plots = np.indices((int(grid.size / _PLOT) - 1,) * 2).reshape(2, -1).T + first
    pattern = np.random.default_rng((trail.seed, 11)).random((_PATTERN**2, 6), np.float32)
    chance = pattern[plots[:, 0] % _PATTERN * _PATTERN + plots[:, 1] % _PATTERN]
    places = (plots + 0.1 + 0.8 * chance[:, :2]) * _PLOT

    grows = chance[:, 2] < 0.02 * trail.forest + 0.76 * grid.sample(cover, places)
    grows &= grid.sample(terrain.trail_distance, places) < _FURTHEST
    places, chance = places[grows], chance[grows]
    if trail.clearings and len(places):
        circles = np.array(trail.clearings)
        standing = np.ones(len(places), bool)
        for felled in cKDTree(places).query_ball_point(circles[:, :2], circles[:, 2]):
            standing[felled] = False
        places, chance = places[standing], chance[standing]

    planted = np.array(trail.planted).reshape(-1, 2)
    planted = planted[(np.abs(planted - grid.origin - grid.size / 2) < grid.size / 2).all(axis=1)]
    places = np.vstack([places, planted])
    chance = np.vstack([chance, pattern[np.rint(100 * planted).astype(int) @ [_PATTERN, 1] % _PATTERN**2]])
    grows = has_room(trail, terrain, signs, places)
    places, chance = places[grows], chance[grows]

    # Stands of conifers and of broadleaves, mixed at their borders.
    stands = grid.sample(noise_field(*terrain.coarse_axes(), 120.0, (trail.seed, 12)), places)
    broadleaf = chance[:, 3] < _BROADLEAVES[trail.landscape] * (0.4 + 1.3 * smoothstep(-0.8, 0.8, stands))
    alpine = trail.landscape == "alpine"
    return Plants(
        positions=np.column_stack([places, terrain.height_at(places)]),
        species=2 * broadleaf + (chance[:, 5] * 97 % 1 < (0.12 if alpine else 0.45)),
        scale=0.45 + 0.5 * chance[:, 4] if alpine else 0.6 + 0.68 * chance[:, 4],
        turn=2 * np.pi * chance[:, 5],
    )


def has_room(
    trail: Trail, terrain: Terrain, signs: list[Sign], places: Floats, margin: Floats | float = CLEARANCE
) -> Flags:
    """Whether a tree at each x, y would be clear of the trail, its signs and the water."""
    grid = terrain.grid
    grows = grid.sample(terrain.shore, places) > _SHORE_CLEARANCE
    from_trail = grid.sample(terrain.trail_distance, places)
    clearance = np.broadcast_to(trail.width / 2 + margin, len(places))
    coarse_cell = grid.size / (len(terrain.trail_distance) - 1)
    near = np.flatnonzero(grows & (from_trail < clearance + _SIGN_CLEARANCE + 10 + 2 * coarse_cell))
    line = trail.spline.position(trail.spline.stations(0.5))[:, :2]
    grows[near] = cKDTree(line).query(places[near])[0] > clearance[near] + 0.05
    if signs:
        grows[near] &= cKDTree([sign.position[:2] for sign in signs]).query(places[near])[0] > _SIGN_CLEARANCE
    if circle := trail.finish_circle:
        grows &= lengths(places - circle[:2]) > circle[2] + margin
    return grows
