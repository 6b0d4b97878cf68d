import numpy as np
import pytest

from immersive.render.world.patches import MORPH_WIDTH, choose_patches


@pytest.mark.parametrize("seed", range(12))
def test_patches_cover_the_ground_once_and_agree_where_levels_meet(seed):
    random = np.random.default_rng(seed)
    chosen_at, smallest = random.uniform(-500, 3000, 2), random.uniform(0.6, 13)
    patches = choose_patches(chosen_at, smallest, 600, slack=1)
    eye = chosen_at + random.uniform(-1, 1, 2)
    low, side, start = patches[:, :2], patches[:, 2], patches[:, 3]

    def holders(places):
        inside = ((places[:, None] >= low) & (places[:, None] < low + side[:, None])).all(axis=2)
        assert (inside.sum(axis=1) == 1).all()
        return inside.argmax(axis=1)

    def morph(patch, places):
        return np.clip((np.abs(places - eye).max(axis=1) - start[patch]) / (MORPH_WIDTH * side[patch]), 0, 1)

    for outward in np.array([(1, 0), (-1, 0), (0, 1), (0, -1)]):
        share = 0.5 + outward / 2 + outward[::-1] * random.uniform(-0.49, 0.49, (len(side), 1))
        on_edge = low + share * side[:, None]
        own = np.flatnonzero(np.abs(on_edge - chosen_at).max(axis=1) < 599)
        other = holders(on_edge[own] + 1e-4 * outward)
        assert (side[other] <= 2 * side[own]).all()
        meets = side[other] > side[own]
        assert meets.any()
        assert morph(own[meets], on_edge[own[meets]]) == pytest.approx(1)
        assert morph(other[meets], on_edge[own[meets]]) == pytest.approx(0)
    assert side[holders(eye[None])] == smallest
