from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from immersive.trail.loading import load_trail
from immersive.trail.sketch import Circle
from immersive.trail.terrain.land import build_terrain, preview_terrain
from immersive.trail.world import build_world

SWITCHBACKS = Path(__file__).parents[2] / "samples" / "trails" / "switchbacks.json"


def with_lakes(name, seed):
    """Some right on the trail, the first of them on its end."""
    trail, random = load_trail(name).trail, np.random.default_rng(seed)
    middles = trail.spline.position(np.append(1, random.random(5)) * trail.spline.length)[:, :2]
    middles[2:] += random.normal(0, 40, (4, 2))
    return replace(trail, lakes=tuple(Circle(x, y, random.uniform(15, 80)) for x, y in middles.tolist()))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", ["woodland", "valley", "hills", SWITCHBACKS])
def test_lakes_hold_their_water_and_never_flood_the_trail(name, seed):
    trail = with_lakes(name, seed)
    world, dry = build_world(trail, 1025), build_terrain(replace(trail, lakes=()), 1025)
    terrain, along = world.terrain, trail.spline.stations(0.5)
    line, heading = trail.spline.position(along), trail.spline.heading(along)
    across = np.column_stack([-np.sin(heading), np.cos(heading)]) * trail.width / 2
    walked = np.vstack([line[:, :2], line[:, :2] + across, line[:, :2] - across])
    assert np.array_equal(terrain.height_at(walked), dry.height_at(walked))
    standing = np.vstack([walked, world.trees.positions[:, :2], [sign.position[:2] for sign in world.signs]])
    assert terrain.grid.sample(terrain.shore, standing).min() > 1.5

    rims = 0
    for water in terrain.waters:
        x, y, radius = water.circle
        offsets = np.mgrid[-1.25:1.25:150j, -1.25:1.25:150j].reshape(2, -1).T
        places = (x, y) + radius * offsets[np.hypot(*offsets.T) < 1.25]
        shore, above = terrain.grid.sample(terrain.shore, places), terrain.height_at(places) - water.level
        # Water is drawn up to a metre beyond its edge, where the ground must hide it.
        rim = (shore > 0.9) & (shore < 1.1)
        assert (above[rim] > 0).all()
        assert (above[shore < -1] < 0).all()
        rims += rim.sum()
        beside = np.hypot(*(line[:, :2] - (x, y)).T) < radius
        assert (line[beside, 2] > water.level + 0.3).all()
    assert rims > 100


def test_a_lake_in_open_country_has_about_the_size_that_was_asked_for():
    trail = replace(load_trail("meadow").trail, lakes=(Circle(110, 0, 30), Circle(9000, 0, 30)))
    for terrain in (build_terrain(trail), preview_terrain(trail)):
        area = (terrain.shore < 0).mean() * terrain.grid.size**2
        assert area == pytest.approx(np.pi * 30**2, rel=0.25)
        assert len(terrain.waters) == 1
