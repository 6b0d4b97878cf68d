"""Fitting the land to the trail with least-squares planes down a quadtree.

The method is that of Andereck, Price and Crawfis: each square that holds trail gets a best-fit plane, and
squares share the mean of their planes at each corner. Three things differ.

- A trail's points lie almost on a line, which leaves a plane's cross-slope undetermined. So each level fits
  only what the levels above left over, and a ridge term holds the slopes back.
- The corners are the control points of a cubic B-spline, not of bilinear patches, so that the quadtree's
  grid leaves no creases.
- The planes stop at squares about as wide as a trail, and `banks` does the rest.
"""

from functools import cache, partial

import numpy as np

from immersive.arrays import Floats, Integers
from immersive.trail.model import Trail
from immersive.trail.terrain.grid import Grid
from immersive.trail.terrain.lattice import subdivided, surface_height

_RIDGE = 0.01  # added to the variance of the trail's places in a square of side 1
_SAMPLES_PER_SQUARE = 4  # along the trail; more add time and nothing else
_WIDEST_SPACING = 2.0  # m between samples


def fit_land(trail: Trail, grid: Grid, relief: Floats) -> Floats:
    """The lattice at the depth of `grid`. `relief` joins at its own depth, which must be no finer."""
    lattice: Floats = np.zeros((4, 4), np.float32)
    samples = cache(partial(_samples, trail))
    for depth in range(grid.depth + 1):
        if depth:
            lattice = subdivided(lattice)
        if len(lattice) - 2 == len(relief):
            lattice += np.pad(relief, 1, mode="edge")
        square = grid.size / 2**depth
        x, y, heights = samples(min(square / _SAMPLES_PER_SQUARE, _WIDEST_SPACING)).T
        _add_planes(lattice, np.stack([y - grid.origin[1], x - grid.origin[0]]) / square, heights)
    return lattice


def _samples(trail: Trail, spacing: float) -> Floats:
    """Points along both edges of the trail."""
    stations = trail.spline.stations(spacing)
    centre, heading = trail.spline.position(stations), trail.spline.heading(stations)
    left = np.column_stack([-np.sin(heading), np.cos(heading), np.zeros_like(heading)]) * trail.width / 2
    return np.concatenate([centre + left, centre - left])


def _add_planes(lattice: Floats, places: Floats, heights: Floats) -> None:
    """Moves the corners of each square that holds trail."""
    residual = heights - surface_height(lattice, places)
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


def _weighted_means(keys: Integers, values: Floats, weights: Integers) -> tuple[Integers, Floats]:
    distinct, group = np.unique(keys.ravel(), return_inverse=True)
    return distinct, np.bincount(group, (values * weights).ravel()) / np.bincount(group, weights.ravel())
