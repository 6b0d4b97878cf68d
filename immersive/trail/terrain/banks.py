"""Pinning the trail into the land, with smooth banks on either side.

Planes that are as small as the trail is wide catch the way it happens to cross the grid, and leave lumps
that a walker sees. So the finest levels treat the ground beside the trail as a thin plate under tension,
clamped to the trail on one side and to the land on the other.
"""

import numpy as np

from immersive.arrays import Floats
from immersive.trail.terrain.grid import Grid
from immersive.trail.terrain.ribbon import Ribbon

_SOFT_EDGE = 2.0  # cells over which the trail, or the land, lets go of a bank
_STIFFNESS = 2.0  # m over which the plate rounds an edge off; further out, tension stops it overshooting
_CLAMPED = 2  # cells at the ribbon's rim that keep the land's height and slope


def shape_banks(lattice: Floats, grid: Grid, ribbon: Ribbon, pin_reach: float, rounds: int) -> None:
    """Changes the ribbon's nodes in `lattice`, which has one more node than `grid` beyond each edge."""
    rows, columns = grid.rows_and_columns(ribbon.nodes)
    in_lattice = (rows + 1) * len(lattice) + columns + 1
    inland = (np.minimum(rows, columns) >= _CLAMPED) & (
        np.maximum(rows, columns) < grid.resolution - _CLAMPED
    )

    # Left and right neighbours are next to each other in the ribbon. At its rim all four can be wrong, but
    # nothing that is free depends on the rim's curvature.
    above = np.searchsorted(ribbon.nodes, ribbon.nodes + grid.resolution)
    has_above = np.flatnonzero(ribbon.nodes.take(above, mode="clip") == ribbon.nodes + grid.resolution)
    below = np.zeros_like(above)
    below[above[has_above]] = has_above

    def curvature(values: Floats) -> Floats:
        total = values.take(above, mode="clip")
        total += values.take(below, mode="clip")
        total[1:] += values[:-1]
        total[:-1] += values[1:]
        total -= 4 * values
        return total

    land = lattice.take(in_lattice)
    trail_grip = _grip((ribbon.distance - pin_reach) / grid.cell)
    land_grip = _grip((ribbon.distance.max() - ribbon.distance) / grid.cell - _CLAMPED)
    land_grip[~inland] = 1
    held = trail_grip * ribbon.height.astype(np.float32) + (1 - trail_grip) * land_grip * land
    loose = (1 - trail_grip) * (1 - land_grip)

    tension = (grid.cell / _STIFFNESS) ** 2
    # The longest step that is stable, because curvature multiplies no ripple by more than 8.
    step = 1 / (8 * (8 + tension))
    height = ahead = held + loose * land
    for done in range(rounds):  # of Nesterov's accelerated descent on the plate's energy
        force = curvature(curvature(ahead) - tension * (ahead - land))
        moved = held + loose * (ahead - step * force)
        height, ahead = moved, moved + done / (done + 3) * (moved - height)
    lattice.put(in_lattice, height)


def _grip(cells_away: Floats) -> Floats:
    """From 1 to 0. A hold that ended between two nodes would give a slanting trail stairs for edges."""
    share = np.asarray(np.clip(1 - cells_away / _SOFT_EDGE, 0, 1), np.float32)
    return (share**2) ** 2
