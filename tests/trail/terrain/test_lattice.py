import numpy as np

from immersive.trail.terrain.lattice import subdivided, surface_height


def test_subdividing_keeps_the_surface():
    random = np.random.default_rng(0)
    lattice = random.random((259, 259), np.float32)  # large enough to be subdivided in several bands
    places = random.uniform(0, 256, (2, 20_000))
    assert (
        np.abs(surface_height(subdivided(lattice), 2 * places) - surface_height(lattice, places)).max() < 1e-5
    )
