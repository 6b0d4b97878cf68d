"""Pictures that stand in for each tree: from the side at a distance, and from above in the editor."""

import math

import numpy as np
from PIL import Image

from assets.canvas import bled
from assets.tree_shapes import Mesh
from immersive.arrays import Floats
from immersive.render.world.forest import TREE_BOX

_WIDTH, _HEIGHT, _OVERSIZE = 256, 512, 2
_AERIAL_PIXELS = 128
_AERIAL_ANGLES = (0, 30, 60, 90)  # degrees above the horizon, as map_tree.vert expects


def far_tree_sheet(meshes: list[Mesh], tree_sheet: Image.Image) -> Image.Image:
    sheet = Image.new("RGBA", (_WIDTH * len(meshes), _HEIGHT))
    for index, mesh in enumerate(meshes):
        triangles = np.array(mesh.vertices)[np.array(mesh.triangles)]
        sheet.paste(_side_view(triangles, tree_sheet, TREE_BOX, (_WIDTH, _HEIGHT)), (index * _WIDTH, 0))
    return sheet


def aerial_tree_sheet(meshes: list[Mesh], tree_sheet: Image.Image) -> Image.Image:
    """A column for each tree, and from the bottom a row for each angle, seen around its middle."""
    side, middle = _AERIAL_PIXELS, TREE_BOX[1] / 2
    sheet = Image.new("RGBA", (side * len(meshes), side * len(_AERIAL_ANGLES)))
    for column, mesh in enumerate(meshes):
        for row, angle in enumerate(map(math.radians, reversed(_AERIAL_ANGLES))):
            triangles = np.array(mesh.vertices)[np.array(mesh.triangles)]
            tilt = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
            triangles[..., 1:3] = (triangles[..., 1:3] - [0, middle]) @ tilt + [0, middle]
            picture = _side_view(triangles, tree_sheet, (TREE_BOX[1],) * 2, (side, side))
            sheet.paste(picture, (column * side, row * side))
    return sheet


def _side_view(
    triangles: Floats, tree_sheet: Image.Image, box: tuple[float, float], size: tuple[int, int]
) -> Image.Image:
    width, height = size[0] * _OVERSIZE, size[1] * _OVERSIZE
    texels = np.array(tree_sheet)[::-1]
    picture, nearest = np.zeros((height, width, 4), np.uint8), np.full((height, width), np.inf)
    for corners in triangles:
        flat = (corners[:, [0, 2]] / box + [0.5, 0]) * [width, height]
        to_flat = np.column_stack([flat, np.ones(3)])
        if abs(np.linalg.det(to_flat)) < 1e-6:
            continue
        left, bottom = np.clip(np.floor(flat.min(axis=0)), 0, [width, height]).astype(int)
        right, top = np.clip(np.ceil(flat.max(axis=0)), 0, [width, height]).astype(int)
        rows, columns = np.mgrid[bottom:top, left:right].reshape(2, -1)
        weights = np.column_stack([columns + 0.5, rows + 0.5, np.ones(len(rows))]) @ np.linalg.inv(to_flat)
        inside = (weights >= 0).all(axis=1)
        rows, columns, values = rows[inside], columns[inside], weights[inside] @ corners
        across, up = (values[:, 6:8] * tree_sheet.size).astype(int).T
        colours = texels[up, across]
        seen = (colours[:, 3] > 127) & (values[:, 1] < nearest[rows, columns])
        # Light multiplies linear colour, and these bytes have a gamma of about 2.2.
        picture[rows[seen], columns[seen], :3] = colours[seen, :3] * values[seen, 8:] ** (1 / 2.2)
        picture[rows[seen], columns[seen], 3] = 255
        nearest[rows[seen], columns[seen]] = values[seen, 1]
    return bled(Image.fromarray(picture[::-1]).resize(size, Image.Resampling.BOX))
