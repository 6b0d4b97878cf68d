"""The land as a cubic B-spline surface, which has no creases however it is refined.

A lattice at depth d holds its control points: 2**d + 1 along a side, and one more beyond each edge.
"""

import numpy as np
from scipy.ndimage import map_coordinates

from immersive.arrays import Floats

_NODES_AT_ONCE = 60_000  # which stay in the processor's cache


def surface_height(lattice: Floats, places: Floats) -> Floats:
    """At 2 × n rows and columns, counted in squares from the grid's origin."""
    return np.asarray(map_coordinates(lattice, places + 1, order=3, prefilter=False, mode="nearest"))


def subdivided(lattice: Floats) -> Floats:
    """The same surface with control points twice as close."""
    side = 2 * len(lattice) - 3
    finer = np.empty((side, side), np.float32)
    rows = _NODES_AT_ONCE // side
    wide = np.empty((min(rows + 2, len(lattice)), side), np.float32)
    for first in range(0, len(lattice) - 2, rows):
        band = lattice[first : first + rows + 2]
        _refine(band.T, wide[: len(band)].T)
        _refine(wide[: len(band)], finer[2 * first : 2 * first + 2 * len(band) - 3])
    return finer


def _refine(coarse: Floats, fine: Floats) -> None:
    """The cubic B-spline's masks (1 1)/2 and (1 6 1)/8, along the first axis."""
    between = coarse[:-1] + coarse[1:]
    between *= 0.5
    fine[::2] = between
    at = between[:-1] + between[1:]
    at *= 0.5
    at += coarse[1:-1]
    np.multiply(at, 0.5, out=fine[1::2])
