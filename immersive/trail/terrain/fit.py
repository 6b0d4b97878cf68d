"""Fitting the land to the trail with least-squares planes down a quadtree.

The method is that of Andereck, Price and Crawfis: each square that holds trail gets a best-fit plane, and
squares share the mean of their planes at each corner. Two things differ.

- A trail's cells lie almost on a line, which leaves a plane's cross-slope undetermined. So each level fits
  only what the levels above left over, and a ridge term holds the slopes back.
- The corners are the control points of a cubic B-spline, not of bilinear patches, so that the quadtree's
  grid leaves no creases.

A lattice at depth d has 2**d + 1 corners along a side, and one more beyond each edge for the spline.
"""

import numpy as np
from scipy.ndimage import map_coordinates

from immersive.arrays import Floats, Integers
from immersive.trail.terrain.grid import Grid
from immersive.trail.terrain.ribbon import Ribbon

_RIDGE = 0.01  # added to the variance of the cells' places in a square of side 1
_CELLS_PER_SQUARE = 24  # more than this add time and nothing else
_BAND = 32  # rows subdivided at a time, which stay in the processor's cache


def fit_land(grid: Grid, trail_cells: Ribbon, relief: Floats) -> Floats:
    """Heights for the whole grid. `relief` joins at its own depth, and finer levels absorb what is left."""
    order = np.random.default_rng(0).permutation(len(trail_cells.height))
    places = np.stack([trail_cells.rows[order], trail_cells.columns[order]]) / (grid.resolution - 1)
    heights = trail_cells.height[order]

    lattice: Floats = np.full((4, 4), heights.mean(), np.float32)
    occupied = 1
    for depth in range(grid.depth + 1):
        if depth:
            lattice = _subdivided(lattice)
        if len(lattice) - 2 == len(relief):
            lattice += np.pad(relief, 1, mode="edge")
        # A square of a single cell has too few nodes for a plane.
        if depth < grid.depth:
            used = slice(max(2 * occupied * _CELLS_PER_SQUARE, 4000))
            occupied = _add_planes(lattice, places[:, used] * 2**depth, heights[used])
    return lattice[1:-1, 1:-1]


def _add_planes(lattice: Floats, places: Floats, heights: Floats) -> int:
    """Moves the corners of each square that holds trail, and says how many squares do."""
    residual = heights - map_coordinates(lattice, places + 1, order=3, prefilter=False, mode="nearest")
    side = len(lattice)
    home = np.minimum(places.astype(int), side - 4)
    squares, square = np.unique((home[0] + 1) * side + home[1] + 1, return_inverse=True)
    count = np.bincount(square)
    y, x = places - home

    def mean(values: Floats) -> Floats:
        return np.bincount(square, values) / count

    mean_x, mean_y, mean_z = mean(x), mean(y), mean(residual)
    xx, yy = mean(x * x) - mean_x**2 + _RIDGE, mean(y * y) - mean_y**2 + _RIDGE
    xy = mean(x * y) - mean_x * mean_y
    xz, yz = mean(x * residual) - mean_x * mean_z, mean(y * residual) - mean_y * mean_z
    determinant = xx * yy - xy**2
    slope_x, slope_y = (xz * yy - yz * xy) / determinant, (yz * xx - xz * xy) / determinant

    up, right = np.array([[0], [0], [1], [1]]), np.array([[0], [1], [0], [1]])
    corner_heights = mean_z + slope_x * (right - mean_x) + slope_y * (up - mean_y)
    corners, shared = _weighted_means(squares + up * side + right, corner_heights, np.tile(count, (4, 1)))
    lattice.reshape(-1)[corners] += shared
    if side <= 35:
        # Only large squares reach the edge. The outer ring continues their slope.
        lattice[:] = np.pad(lattice[1:-1, 1:-1], 1, mode="reflect", reflect_type="odd")
    return len(squares)


def _weighted_means(keys: Integers, values: Floats, weights: Integers) -> tuple[Integers, Floats]:
    distinct, group = np.unique(keys.ravel(), return_inverse=True)
    return distinct, np.bincount(group, (values * weights).ravel()) / np.bincount(group, weights.ravel())


def _subdivided(lattice: Floats) -> Floats:
    """The same surface with control points twice as close."""
    side = 2 * len(lattice) - 3
    finer = np.empty((side, side), np.float32)
    for first in range(0, len(lattice) - 2, _BAND):
        band = lattice[first : first + _BAND + 2]
        wide = np.empty((len(band), side), np.float32)
        _refine(band.T, wide.T)
        _refine(wide, finer[2 * first : 2 * first + 2 * len(band) - 3])
    return finer


def _refine(coarse: Floats, fine: Floats) -> None:
    """The cubic B-spline's masks (1 1)/2 and (1 6 1)/8, along the first axis."""
    between = coarse[:-1] + coarse[1:]
    between *= 0.5
    fine[::2] = between
    at = between[:-1] + between[1:]
    at *= 0.5
    at += coarse[1:-1]
    at *= 0.5
    fine[1::2] = at
