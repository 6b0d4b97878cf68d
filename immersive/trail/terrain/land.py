"""The finished terrain: fitted to the trail, given relief, pinned and painted."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_edt, gaussian_filter

from immersive.arrays import Bytes, Floats, smoothstep
from immersive.trail.model import Trail
from immersive.trail.noise_field import noise_field
from immersive.trail.terrain.fit import fit_land
from immersive.trail.terrain.grid import Grid
from immersive.trail.terrain.ribbon import rasterise

VERGE = 1.5  # m that are painted beyond each edge of the trail
_COARSE_CELL = 4.5  # m at most, for relief and other wide features
# Wavelength and height of each layer of relief, and how far from the trail it reaches that height, in metres.
_RELIEF = ((170.0, 3.6, 110.0), (61.0, 1.3, 45.0), (23.0, 0.35, 20.0))
_NO_RELIEF_WITHIN = 4.0  # m of the trail's edge


@dataclass(frozen=True)
class Terrain:
    grid: Grid
    height: Floats
    """Metres, [row, column]."""
    paint: Bytes
    """255 on the centre line, falling evenly to 0 at `paint_reach` metres from it.

    A distance and not a colour, so that a shader can draw an edge far finer than a cell.
    """
    paint_reach: float
    trail_distance: Floats
    """A coarse map of the metres to the centre line, right to within one of its own cells."""

    def height_at(self, places: Floats) -> Floats:
        return self.grid.sample(self.height, places)

    def coarse_axes(self) -> tuple[Floats, Floats]:
        """The x of each column and the y of each row of the coarse maps."""
        return _axes(self.grid, len(self.trail_distance))


def build_terrain(trail: Trail, resolution: int | None = None, relief: float = 1.0) -> Terrain:
    """`relief` scales the hills that noise adds away from the trail."""
    grid = Grid.around(trail, resolution)
    # All four nodes of each cell that the trail touches, so that it is level between nodes too.
    pin_reach = trail.width / 2 + grid.cell * np.sqrt(2)
    paint_reach = max(trail.width / 2 + VERGE, pin_reach + grid.cell)
    ribbon = rasterise(trail.spline, grid, paint_reach)
    pinned = ribbon.select(ribbon.distance <= pin_reach)

    trail_distance = _coarse_distance(trail, grid)
    height = fit_land(grid, pinned, relief * _relief(trail, grid, trail_distance))
    height[pinned.rows, pinned.columns] = pinned.height

    paint = np.zeros(height.shape, np.uint8)
    paint[ribbon.rows, ribbon.columns] = np.rint(255 * (1 - ribbon.distance / paint_reach))
    return Terrain(grid, height, paint, float(paint_reach), trail_distance)


def _axes(grid: Grid, nodes: int) -> tuple[Floats, Floats]:
    steps = np.linspace(0, grid.size, nodes)
    return grid.origin[0] + steps, grid.origin[1] + steps


def _coarse_distance(trail: Trail, grid: Grid) -> Floats:
    squares = 2 ** min(grid.depth, int(np.ceil(np.log2(grid.size / _COARSE_CELL))))
    cell = grid.size / squares
    plan = trail.spline.position(trail.spline.stations(cell / 2))[:, :2]
    columns, rows = np.rint((plan - grid.origin) / cell).astype(int).T
    off_trail = np.ones((squares + 1, squares + 1), bool)
    off_trail[rows, columns] = False
    return np.asarray(distance_transform_edt(off_trail), np.float32) * cell


def _relief(trail: Trail, grid: Grid, trail_distance: Floats) -> Floats:
    cell = grid.size / (len(trail_distance) - 1)
    # Distance has a ridge midway between two parts of the trail, which would show as a crease.
    beyond = gaussian_filter(trail_distance, 1.5, mode="nearest") - (trail.width / 2 + _NO_RELIEF_WITHIN + cell)
    xs, ys = _axes(grid, len(trail_distance))
    relief = np.zeros_like(trail_distance)
    for layer, (wavelength, height, full_at) in enumerate(_RELIEF):
        relief += height * smoothstep(0, full_at, beyond) * noise_field(xs, ys, wavelength, (trail.seed, layer))
    return relief
