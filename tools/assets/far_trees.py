"""Each tree seen from the side, as one picture that stands in for it at a distance."""

import numpy as np
from PIL import Image

from assets.canvas import bled
from assets.tree_shapes import Mesh
from immersive.render.world.forest import TREE_BOX

_WIDTH, _HEIGHT, _OVERSIZE = 256, 512, 2


def far_tree_sheet(meshes: list[Mesh], tree_sheet: Image.Image) -> Image.Image:
    sheet = Image.new("RGBA", (_WIDTH * len(meshes), _HEIGHT))
    for index, mesh in enumerate(meshes):
        picture = _side_view(mesh, tree_sheet).resize((_WIDTH, _HEIGHT), Image.Resampling.BOX)
        sheet.paste(bled(picture), (index * _WIDTH, 0))
    return sheet


def _side_view(mesh: Mesh, tree_sheet: Image.Image) -> Image.Image:
    width, height = _WIDTH * _OVERSIZE, _HEIGHT * _OVERSIZE
    texels = np.array(tree_sheet)[::-1]
    picture, nearest = np.zeros((height, width, 4), np.uint8), np.full((height, width), np.inf)
    for corners in np.array(mesh.vertices)[np.array(mesh.triangles)]:
        flat = (corners[:, [0, 2]] / TREE_BOX + [0.5, 0]) * [width, height]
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
    return Image.fromarray(picture[::-1])
