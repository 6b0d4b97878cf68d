"""Solids as signed distances, which are negative inside. They melt together like clay, and mark out paint."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

from immersive.arrays import Floats, lengths, running_length

Knot = tuple[float, float, float, float]
"""A place and a radius."""
Region = Callable[[Floats], Floats]
"""Negative at the points that lie inside it."""
MIRROR = np.array([1.0, -1.0, 1.0])


@dataclass(frozen=True)
class Solid:
    """A shape given by its signed distance field, with the corners of a box that holds it."""

    distance: Region
    low: Floats
    high: Floats

    def __call__(self, points: Floats) -> Floats:
        return self.distance(points)

    def normals(self, points: Floats, blur: float = 0.008) -> Floats:
        steps = blur * np.eye(3)
        return unit(np.stack([self(points + step) - self(points - step) for step in steps], axis=-1))

    def nearest(self, points: Floats) -> Floats:
        """The same points, moved onto the surface."""
        for _ in range(8):
            points = points - 0.8 * self(points)[..., None] * self.normals(points)
        return points

    def mirrored(self) -> "Solid":
        corners = np.array([self.low, self.high]) * MIRROR
        return Solid(lambda points: self(points * MIRROR), corners.min(axis=0), corners.max(axis=0))

    def paired(self) -> "Solid":
        """This one, on the left, and its twin on the right."""
        return blend(0.001, self, self.mirrored())

    def without(self, region: Region, softness: float = 0.02) -> "Solid":
        return Solid(
            lambda points: -_soft_least(-self(points), region(points), softness), self.low, self.high
        )


def unit(vectors: ArrayLike) -> Floats:
    vectors = np.asarray(vectors, float)
    return np.asarray(vectors / np.maximum(lengths(vectors), 1e-12)[..., None])


def rotation(degrees: ArrayLike) -> Floats:
    """About x, then y, then z."""
    return np.asarray(Rotation.from_euler("xyz", np.asarray(degrees, float), degrees=True).as_matrix())


def curve(knots: Sequence[Knot], count: int) -> Floats:
    """Rows of place and radius, smoothly through the knots."""
    rows = np.array(knots, float)
    along = running_length(rows[:, :3])
    return np.asarray(CubicSpline(along, rows, bc_type="natural")(np.linspace(0, along[-1], count)))


def ball(centre: ArrayLike, radii: ArrayLike, turn: ArrayLike = (0, 0, 0)) -> Solid:
    middle, axes, frame = np.asarray(centre, float), np.asarray(radii) * np.ones(3), rotation(turn)

    def distance(points: Floats) -> Floats:
        scaled = (points - middle) @ frame / axes + 1e-9
        reach = lengths(scaled)
        return np.asarray(reach * (reach - 1) / lengths(scaled / axes))

    extent = lengths(frame * axes)
    return Solid(distance, middle - extent, middle + extent)


def limb(*knots: Knot) -> Solid:
    rows = curve(knots, 3 * len(knots) - 4)

    def distance(points: Floats) -> Floats:
        least = np.full(points.shape[:-1], np.inf)
        for start, end in pairwise(rows):
            offsets, step = points - start[:3], end - start
            share = np.clip(offsets @ step[:3] / (step[:3] @ step[:3]), 0, 1)
            least = np.minimum(
                least, lengths(offsets - share[..., None] * step[:3]) - start[3] - share * step[3]
            )
        return least

    return Solid(distance, (rows[:, :3] - rows[:, 3:]).min(axis=0), (rows[:, :3] + rows[:, 3:]).max(axis=0))


def squashed(solid: Solid, about: ArrayLike, factors: ArrayLike) -> Solid:
    middle, scale = np.asarray(about, float), np.asarray(factors, float)
    return Solid(
        lambda points: solid(middle + (points - middle) / scale) * scale.min(),
        middle + (solid.low - middle) * scale,
        middle + (solid.high - middle) * scale,
    )


def blend(softness: float, *solids: Solid) -> Solid:
    """All of them, with creases filled to about `softness` across."""

    def distance(points: Floats) -> Floats:
        least = solids[0](points)
        for solid in solids[1:]:
            least = _soft_least(least, solid(points), softness)
        return least

    return Solid(
        distance,
        np.min([solid.low for solid in solids], axis=0) - softness / 3,
        np.max([solid.high for solid in solids], axis=0) + softness / 3,
    )


def beyond(place: ArrayLike, direction: ArrayLike) -> Region:
    return lambda points: (np.asarray(place) - points) @ unit(direction)


def below(height: float) -> Region:
    return beyond((0, 0, height), (0, 0, -1))


def above(height: float) -> Region:
    return beyond((0, 0, height), (0, 0, 1))


def _soft_least(first: Floats, second: Floats, softness: float) -> Floats:
    overlap = np.maximum(softness - np.abs(first - second), 0)
    return np.asarray(np.minimum(first, second) - overlap**2 / (4 * softness))
