"""Smooth random fields. This is the only module that uses `noise`, which is compiled from source."""

from functools import cache

import noise
import numpy as np

from immersive.arrays import Floats

_TILE = 64  # values along a side
_FEATURES = 16  # hills along a side of the tile


def tileable_noise(size: int, features: int, octaves: int = 1, variant: int = 0) -> Floats:
    """A square of Perlin noise that repeats without a seam, with a mean of 0 and a deviation of 1."""
    # Off the whole numbers, where Perlin noise is always zero.
    places = ((np.arange(size) + 0.5) * features / size).tolist()
    tile = np.array(
        [
            [noise.pnoise2(x, y, octaves, repeatx=features, repeaty=features, base=variant) for x in places]
            for y in places
        ]
    )
    return np.asarray((tile - tile.mean()) / tile.std())


def noise_field(xs: Floats, ys: Floats, wavelength: float, seed: tuple[int, ...]) -> Floats:
    """Values [row, column] at `ys` × `xs` metres, mostly within ±2.

    They depend on the place alone, so the country stays put when a trail's border moves.
    """
    shift = np.random.default_rng(seed).uniform(0, _TILE, 2)
    scale = _TILE / (_FEATURES * wavelength)
    rows, columns = _spline_weights(ys * scale + shift[1]), _spline_weights(xs * scale + shift[0])
    # Not a matrix product, whose threads can take longer to wake than this takes to run.
    return np.asarray(np.einsum("rj,cj->rc", np.einsum("ri,ij->rj", rows, _tile()), columns))


@cache
def _tile() -> Floats:
    return tileable_noise(_TILE, _FEATURES).astype(np.float32)


def _spline_weights(places: Floats) -> Floats:
    """How much each of the tile's values counts at each place, by the cubic B-spline."""
    gap = np.abs((places[:, None] - np.arange(_TILE) + _TILE / 2) % _TILE - _TILE / 2)
    weights = (np.maximum(2 - gap, 0) ** 3 - 4 * np.maximum(1 - gap, 0) ** 3) / 6
    return np.asarray(weights, np.float32)
