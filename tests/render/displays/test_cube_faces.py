import math

import numpy as np
import pytest

from immersive.render.displays.cube_faces import needed_faces


@pytest.mark.parametrize(
    ("degrees", "count"), [(60, 1), (90, 1), (91, 5), (180, 5), (250, 5), (251, 6), (360, 6)]
)
def test_only_the_faces_in_view_are_drawn(degrees, count):
    assert len(needed_faces(math.radians(degrees))) == count


def test_a_hemisphere_costs_half_a_cube():
    areas = [
        (right - left) * (top - bottom)
        for left, right, bottom, top in (f.window for f in needed_faces(math.pi))
    ]
    assert sum(areas) == pytest.approx(24 / 2)


@pytest.mark.parametrize("degrees", range(60, 361, 10))
def test_every_direction_in_the_fisheye_is_on_a_drawn_part(degrees):
    directions = np.random.default_rng(degrees).normal(size=(20_000, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    directions = directions[directions[:, 1] >= math.cos(math.radians(degrees / 2))]
    covered = np.zeros(len(directions), bool)
    for face in needed_faces(math.radians(degrees)):
        depth = directions @ face.forward
        x, y = directions @ face.right / depth, directions @ np.cross(face.right, face.forward) / depth
        left, right, bottom, top = face.window
        covered |= (depth > 0) & (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    assert covered.all()
