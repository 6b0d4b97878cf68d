"""Rasterising the trail: the grid nodes near it, each with its distance and the trail's height there."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from immersive.arrays import Flags, Floats, Integers
from immersive.trail.spline import Spline
from immersive.trail.terrain.grid import Grid

_LINK = 0.4  # m between points of the centre line
_BLOCK = 4  # nodes along the side of the blocks in which the neighbourhood is found


@dataclass(frozen=True)
class Ribbon:
    rows: Integers
    columns: Integers
    distance: Floats
    """Metres from the centre line."""
    height: Floats
    """Of the nearest point of the centre line, which makes the trail level across."""

    def select(self, chosen: Flags) -> "Ribbon":
        return Ribbon(self.rows[chosen], self.columns[chosen], self.distance[chosen], self.height[chosen])


def rasterise(spline: Spline, grid: Grid, reach: float) -> Ribbon:
    """Every node within `reach` metres of the centre line."""
    line = spline.position(spline.stations(_LINK))
    line[:, :2] = (line[:, :2] - grid.origin) / grid.cell
    nodes = _nodes_near(line[:, :2], reach / grid.cell, grid.resolution)
    gap, nearest = cKDTree(line[:, :2], leafsize=32).query(nodes, distance_upper_bound=(reach + _LINK) / grid.cell)
    found = np.isfinite(gap)
    nodes, nearest = nodes[found], nearest[found]

    # The foot of the perpendicular is on the link before the nearest point, or on the one after.
    links = np.diff(line, axis=0)
    centres = np.gradient(line[:, :2], axis=0)
    behind = np.einsum("ij,ij->i", nodes - line[nearest, :2], centres[nearest]) < 0
    link = np.clip(nearest - behind, 0, len(links) - 1)
    offset, along = nodes - line[link, :2], links[link]
    squared_length = np.maximum(along[:, 0] ** 2 + along[:, 1] ** 2, 1e-12)
    share = np.einsum("ij,ij->i", offset, along[:, :2]) / squared_length
    on_link = np.clip(share, 0, 1)
    distance = np.hypot(*(offset - on_link[:, None] * along[:, :2]).T) * grid.cell
    # Past an open end the slope carries on, so the last steps have no kink.
    at_an_end = ((link == 0) & (share < 0)) | ((link == len(links) - 1) & (share > 1))
    height = line[link, 2] + np.where(at_an_end, share, on_link) * along[:, 2]
    return Ribbon(nodes[:, 1], nodes[:, 0], distance, height).select(distance <= reach)


def _nodes_near(line: Floats, reach: float, resolution: int) -> Integers:
    """Column and row of every node in the blocks that come within `reach` cells of the line."""
    blocks_across = resolution // _BLOCK + 1
    span = int(reach // _BLOCK) + 1
    steps = np.arange(-span, span + 1)
    touched = np.zeros((blocks_across, blocks_across), bool)
    home = (line // _BLOCK).astype(int)
    for row_step in steps:
        blocks = home[:, None] + np.column_stack([steps, np.full_like(steps, row_step)])
        gaps = np.maximum(np.abs(blocks * _BLOCK + (_BLOCK - 1) / 2 - line[:, None]) - _BLOCK / 2, 0)
        columns, rows = blocks[np.hypot(gaps[..., 0], gaps[..., 1]) <= reach].clip(0, blocks_across - 1).T
        touched[rows, columns] = True
    corners = np.argwhere(touched)[:, ::-1] * _BLOCK
    nodes = (corners[:, None] + np.indices((_BLOCK, _BLOCK)).reshape(2, -1).T).reshape(-1, 2)
    return np.asarray(nodes[(nodes[:, 0] < resolution) & (nodes[:, 1] < resolution)])
