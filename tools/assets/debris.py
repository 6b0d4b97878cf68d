"""Rocks and dead wood, with their sheet. They stand on z = 0, and reach a little below it."""

import math
from collections.abc import Callable

import numpy as np
from PIL import Image

from assets.canvas import CELL, sheet_of
from assets.leaves import bark, painted, streaks
from assets.tree_shapes import Mesh
from immersive.arrays import Floats, smoothstep

_STONE, _BARK, _RINGS = range(3)


def debris_sheet() -> Image.Image:
    stone = painted(
        (104, 104, 104), (158, 154, 144), 0.55 + 0.16 * streaks(21, (9, 14)) + 0.09 * streaks(22, (1, 1))
    )
    wood = bark(23, (84, 70, 56), (156, 134, 106), (9, 2))
    radius = np.hypot(*(np.indices((CELL, CELL)) / CELL - 0.5)) * 2
    growth = (
        0.72 + 0.16 * np.sin(46 * radius + 0.6 * streaks(24, (14, 14))) - 0.75 * smoothstep(0.82, 0.9, radius)
    )
    return sheet_of(
        [_mossy(stone, 25, 0.85), _mossy(wood, 26, 0.75), painted((70, 50, 36), (196, 160, 110), growth)]
    )


def _mossy(surface: Image.Image, seed: int, above: float) -> Image.Image:
    moss = painted((70, 100, 42), (122, 146, 58), 0.5 + 0.25 * streaks(seed, (1.2, 1.2)))
    cover = smoothstep(above, above + 0.35, streaks(seed + 5, (16, 16)) + 0.2 * streaks(seed + 9, (2, 2)))
    return Image.composite(moss, surface, Image.fromarray((230 * cover).astype(np.uint8)))


def _add_rock(mesh: Mesh, centre: tuple[float, float], size: tuple[float, float, float], seed: int) -> None:
    """A ball with flats cut from it, shaded face by face."""
    random = np.random.default_rng(seed)
    around, up = np.meshgrid(np.linspace(0, math.tau, 12), np.linspace(-0.5, math.pi / 2, 6))
    points = np.dstack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])
    for _ in range(14):
        way = random.normal(size=3) * (1, 1, 0.8)
        way /= np.linalg.norm(way)
        points -= np.maximum(points @ way - random.uniform(0.62, 0.88), 0)[..., None] * way
    places = 0.5 + 0.34 * (points[..., :2] + 0.45 * points[..., 2:])
    points = points * size + (*centre, 0)
    for row, column in np.ndindex(5, 11):
        face = points[row : row + 2, column : column + 2]
        normal = np.cross(face[1, 1] - face[0, 0], face[1, 0] - face[0, 1]) + 1e-9
        light = 0.5 + 0.5 * smoothstep(0, 0.6 * size[2], face[..., 2])
        mesh.add_grid(
            face,
            np.broadcast_to(normal, face.shape),
            _STONE,
            places[row : row + 2, column : column + 2],
            light,
        )


def _add_timber(mesh: Mesh, spine: Floats, radii: Floats) -> None:
    mesh.add_limb(spine, radii, _BARK, 9)
    rings = np.array(mesh.vertices[-10 * len(spine) :]).reshape(len(spine), 10, 9)[..., :3]
    turns = np.linspace(0, math.tau, 10)
    places = 0.5 + np.array([0 * turns, 0.5 + 0 * turns])[..., None] * np.column_stack(
        [np.cos(turns), np.sin(turns)]
    )
    for end, inner in ((0, 1), (-1, -2)):
        cap = np.array([np.tile(spine[end], (10, 1)), rings[end]])
        mesh.add_grid(cap, np.broadcast_to(spine[end] - spine[inner], cap.shape), _RINGS, places, 0.9)


def _boulder() -> Mesh:
    mesh = Mesh()
    _add_rock(mesh, (0, 0), (0.8, 0.68, 0.85), 1)
    _add_rock(mesh, (0.42, -0.36), (0.3, 0.27, 0.36), 2)
    return mesh


def _stones() -> Mesh:
    mesh = Mesh()
    for seed, (x, y, size) in enumerate(((-0.2, 0.05, 0.46), (0.36, 0.2, 0.3), (0.16, -0.36, 0.24)), 3):
        _add_rock(mesh, (x, y), (size, 0.85 * size, 1.15 * size), seed)
    return mesh


def _log() -> Mesh:
    mesh, along = Mesh(), np.linspace(-1.6, 1.6, 5)
    _add_timber(mesh, np.column_stack([along, 0.06 * np.sin(along), 0.24 + 0 * along]), 0.27 - 0.025 * along)
    _add_timber(mesh, np.array([(0.5, 0, 0.3), (0.72, 0.12, 0.78)]), np.array([0.08, 0.055]))
    return mesh


def _stump() -> Mesh:
    mesh, heights = Mesh(), np.array([-0.2, 0.05, 0.22, 0.5])
    _add_timber(mesh, np.column_stack([0 * heights, 0 * heights, heights]), np.array([0.5, 0.4, 0.26, 0.22]))
    return mesh


SHAPES: dict[str, Callable[[], Mesh]] = {"boulder": _boulder, "stones": _stones, "log": _log, "stump": _stump}
