from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import KDTree

from immersive.trail.model import Trail
from immersive.trail.trees import SPECIES
from immersive.trail.world import build_world

BEND = Trail(((0, 0, 0), (90, 20, 3), (120, 100, 5), (60, 160, 2), (0, 200, 0)))


@pytest.mark.parametrize(("width", "resolution"), [(0.5, 513), (2, 33), (2, 513), (10, 513)])
def test_trees_line_the_trail_but_keep_clear_of_it_and_its_signs(width, resolution):
    world = build_world(replace(BEND, width=width), resolution)
    trunks = KDTree(world.trees.positions[:, :2])
    from_edge = trunks.query(BEND.spline.position(BEND.spline.stations(0.05))[:, :2])[0] - width / 2
    assert from_edge.min() >= 2.5
    assert np.median(from_edge) < 8
    assert trunks.query([sign.position[:2] for sign in world.signs])[0].min() >= 4


@pytest.mark.parametrize("seed", range(5))
def test_no_tree_stands_in_the_way_past_the_finish(seed):
    trees = build_world(Trail(((0, 0, 0), (50, 0, 0)), seed=seed), 129).trees.positions[:, :2]
    assert KDTree(trees).query([(x, 0) for x in range(50, 58)])[0].min() > 4


def test_a_wood_of_every_species_within_the_world():
    world = build_world(BEND, 257)
    within = world.trees.positions[:, :2] - world.terrain.grid.origin
    assert ((within > 0) & (within < world.terrain.grid.size)).all()
    assert set(world.trees.species) == set(range(len(SPECIES)))


def test_lengthening_a_trail_leaves_the_trees_at_its_start():
    def near_start(trail):
        places = build_world(trail, 257).trees.positions[:, :2]
        return set(map(tuple, places[np.hypot(*places.T) < 60].tolist()))

    before, after = near_start(BEND), near_start(replace(BEND, points=(*BEND.points, (-40, 260, 0))))
    assert len(before & after) > 0.95 * len(before | after)
