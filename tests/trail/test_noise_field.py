import numpy as np
import pytest

from immersive.trail.noise_field import noise_field, tileable_noise


def test_a_tile_is_normalised_and_has_no_seam():
    tile = tileable_noise(64, 4, octaves=2)
    assert (tile.mean(), tile.std()) == pytest.approx((0, 1))
    for rows in (tile, tile.T):
        assert np.abs(rows[0] - rows[-1]).max() <= 1.2 * np.abs(np.diff(rows, axis=0)).max()


def test_a_field_depends_on_place_and_seed_alone():
    xs, ys = np.arange(-300.0, 300), np.arange(-100.0, 100)
    field = noise_field(xs, ys, 30, (1,))
    assert field.shape == (200, 600)
    assert noise_field(xs[250:], ys[::7], 30, (1,)) == pytest.approx(field[::7, 250:])
    assert np.abs(noise_field(xs, ys, 30, (2,)) - field).mean() > 0.3
    assert 0.6 < field.std() < 1.1
    assert np.abs(np.diff(field, 2)).max() < 0.1
