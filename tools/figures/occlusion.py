"""How open to the light each vertex is, from depth maps of the figure seen from all round."""

import numpy as np

from figures.fields import unit
from figures.surfaces import Surface, scattered
from immersive.arrays import Floats, lengths

_SAMPLES, _CELL = 70_000, 0.018


def openness(surface: Surface) -> Floats:
    """From 0 to 1, for a figure about 1 across."""
    random = np.random.default_rng(0)
    first, second, third = surface.points[surface.triangles.T]
    areas = lengths(np.cross(second - first, third - first))
    corners = np.repeat(surface.triangles, np.ceil(_SAMPLES * areas / areas.sum()).astype(int) + 1, axis=0)
    shares = random.dirichlet(np.ones(3), len(corners))
    points = np.einsum("sc,scx->sx", shares, surface.points[corners])
    seen = _seen(points, unit(np.einsum("sc,scx->sx", shares, surface.normals[corners])))

    # Both sides of a painted edge get the same light. Buried samples do not count, or a post would be dark
    # all along because its ends are hidden.
    alike = np.unique(np.hstack([surface.points, surface.normals]).round(4), axis=0, return_inverse=True)[
        1
    ].ravel()
    weights = shares * np.where(seen > 0.03, 1, 0.02)[:, None]
    light, total = (
        np.bincount(alike[corners].ravel(), values.ravel(), len(alike))
        for values in (weights * seen[:, None], weights)
    )
    return np.asarray((light / np.maximum(total, 1e-9))[alike])


def _seen(points: Floats, normals: Floats) -> Floats:
    side = int(2 * (lengths(points).max() + 0.1) / _CELL)
    lifted = points + 1.2 * _CELL * normals
    light, total = np.zeros(len(points)), np.full(len(points), 1e-9)
    for direction in scattered(56, lowest=-0.6):
        across = unit(np.cross(direction, (0.01, 0, 1)))
        frame = np.array([across, np.cross(direction, across)]).T / _CELL
        cells, lifted_cells = (
            (places @ frame + side / 2).astype(int) @ [side, 1] for places in (points, lifted)
        )
        nearest = np.full(side * side, -np.inf)
        np.maximum.at(nearest, cells, points @ direction)
        facing = np.maximum(normals @ direction, 0)
        light += facing * (lifted @ direction + _CELL > nearest[lifted_cells])
        total += facing
    return np.asarray(light / total)
