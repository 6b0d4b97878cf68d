"""`comparing_one` copies `comparing` for speed. Whole poses are compared in test_poses.py."""

import numpy as np

from immersive.arrays import unit
from immersive.body.poses import comparing, comparing_one


def test_one_angle_and_one_carried_vector_equal_those_of_many():
    vectors, starts, ends = unit(np.random.default_rng(0).normal(size=(3, 50, 3)))
    ends[0], ends[1], ends[2] = starts[0], -starts[1], np.nan
    rows = list(zip(vectors.tolist(), starts.tolist(), ends.tolist(), strict=True))
    angles = [comparing_one.angle(start, end) for _, start, end in rows]
    np.testing.assert_allclose(angles, comparing.angle(starts, ends), atol=1e-12)
    carried = [comparing_one.carried(*row) for row in rows]
    np.testing.assert_allclose(carried, comparing.carried(vectors, starts, ends), atol=1e-12)
