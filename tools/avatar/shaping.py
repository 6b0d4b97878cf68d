"""Ways to shape a figure that must bend, and bear being seen from close by."""

from collections.abc import Sequence

import fast_simplification  # type: ignore[import-untyped]
import numpy as np
from figures.fields import Region, Solid, unit
from figures.surfaces import Surface, joined
from scipy.interpolate import PchipInterpolator
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from skimage.measure import marching_cubes

from immersive.arrays import Floats, Integers, lengths


def loft(sections: Sequence[Sequence[float]], squareness: float = 2.0, rounding: float = 0.01) -> Solid:
    """Through level ovals, each given from the top down as z, front x, back x and half its width."""
    rows = np.array(sections, float)[::-1]
    profile, (bottom, top) = PchipInterpolator(rows[:, 0], rows[:, 1:]), rows[[0, -1], 0]

    def distance(points: Floats) -> Floats:
        x, y, z = np.moveaxis(points, -1, 0)
        front, back, width = np.moveaxis(profile(np.clip(z, bottom, top)), -1, 0)
        depth = (front - back) / 2
        reach = np.abs((x - back) / depth - 1) ** squareness + np.abs(y / width) ** squareness
        return np.asarray((reach ** (1 / squareness) - 1) * np.sqrt(depth * width))

    widest = rows[:, 3].max()
    low, high = np.array([rows[:, 2].min(), -widest, bottom]), np.array([rows[:, 1].max(), widest, top])
    return Solid(distance, low, high).without(
        lambda points: np.minimum(points[..., 2] - bottom, top - points[..., 2]), rounding
    )


def carved(solid: Solid, step: float, triangles: int) -> Surface:
    """For what stays rigid: triangles go where it curves. Detail finer than `step` is lost."""
    points, faces = fast_simplification.simplify(*_contour(solid, step), target_count=triangles, agg=3)
    return Surface(points, solid.normals(points, 1.2 * step), faces)


def woven(solid: Solid, step: float, triangles: int, fineness: Region) -> Surface:
    """For what bends: triangles of even shape, smaller where `fineness` is greater.

    The fine contour is shared among seeds, which drift to the middles of their shares. Each place where
    three shares meet is a triangle.
    """
    points, faces = _contour(solid, step)
    starts, ends = faces.ravel(), np.roll(faces, 1, axis=1).ravel()
    graph = coo_array((lengths(points[starts] - points[ends]) + 1e-9, (starts, ends))).tocsr()
    first, second, third = points[faces.T]
    areas = np.bincount(starts, np.repeat(lengths(np.cross(second - first, third - first)), 3))
    density = areas * fineness(points) ** 2
    mass = density * fineness(points) ** 2
    seeds = np.random.default_rng(0).choice(len(points), triangles // 2, False, density / density.sum())
    for _ in range(40):
        sources = dijkstra(graph, indices=seeds, min_only=True, return_predecessors=True)[2]
        shares = np.unique(sources, return_inverse=True)[1]
        moments = np.column_stack([np.bincount(shares, mass * column) for column in points.T])
        middles: Floats = moments / np.bincount(shares, mass)[:, None]
        order = np.lexsort((lengths(points - middles[shares]), shares))
        seeds = order[np.searchsorted(shares[order], np.arange(len(middles)))]
    corners = shares[faces]
    middles = solid.nearest(middles)
    meeting = corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]
    return Surface(middles, solid.normals(middles, 2 * step), meeting)


def raised(surface: Surface, lift: float) -> Surface:
    """Standing proud of where it was, with a wall round its edge, as a cuff does."""
    top = Surface(surface.points + lift * surface.normals, surface.normals, surface.triangles)
    edges = {
        (start, end) for a, b, c in surface.triangles.tolist() for start, end in ((a, b), (b, c), (c, a))
    }
    rim = np.array(sorted(edge for edge in edges if edge[::-1] not in edges))
    used, numbers = np.unique(rim, return_inverse=True)
    starts, ends = numbers.reshape(-1, 2).T
    outward = np.zeros((len(used), 3))
    across = np.cross(surface.points[rim[:, 1]] - surface.points[rim[:, 0]], surface.normals[rim[:, 0]])
    np.add.at(outward, starts, across)
    np.add.at(outward, ends, across)
    normals, feet = unit(unit(outward) + 0.6 * surface.normals[used]), len(used)
    wall = Surface(
        np.vstack([top.points[used], surface.points[used]]),
        np.vstack([normals, normals]),
        np.column_stack([starts, starts + feet, ends, ends, starts + feet, ends + feet]).reshape(-1, 3),
    )
    return joined(top, wall)


def _contour(solid: Solid, step: float) -> tuple[Floats, Integers]:
    # The field is worked out finely only near the surface, which is a small part of the box.
    low, block = solid.low - 2.37 * step, 4
    counts = np.ceil((solid.high + 3 * step - low) / (block * step)).astype(int)
    rough = solid(low + step * (block * np.moveaxis(np.indices(counts.tolist()), 0, -1) + (block - 1) / 2))
    distances = np.kron(rough, np.ones((block,) * 3))
    near = np.abs(distances) < 2.5 * block * step
    distances[near] = solid(low + step * np.argwhere(near))
    cells, faces, *_ = marching_cubes(distances, 0, allow_degenerate=False)  # type: ignore[no-untyped-call]
    return low + step * cells, faces
