"""Summer's sheets with their greens turned, cell by cell."""

from collections.abc import Mapping

import numpy as np
from PIL import Image

from assets.canvas import CELL, COLUMNS, ROWS, Colour
from assets.leaves import Cell
from immersive.arrays import smoothstep

# The darkest and the lightest of each cell that turns.
TREE_COLOURS: dict[int, tuple[Colour, Colour]] = {
    Cell.BEECH_LEAVES: ((138, 62, 24), (226, 132, 40)),
    Cell.BIRCH_LEAVES: ((170, 128, 32), (240, 196, 66)),
}
_STRAW = (112, 116, 50), (186, 168, 84)
UNDERGROWTH_COLOURS: dict[int, tuple[Colour, Colour]] = {
    **dict.fromkeys((0, 1, 4, 5, 6, 7), _STRAW),
    2: ((124, 66, 30), (204, 138, 56)),
    3: ((96, 40, 30), (192, 88, 46)),
}


def turned(sheet: Image.Image, colours: Mapping[int, tuple[Colour, Colour]]) -> Image.Image:
    pixels = np.array(sheet, float)
    for cell, (dark, light) in colours.items():
        top, left = (ROWS - 1 - cell // COLUMNS) * CELL, cell % COLUMNS * CELL
        part = pixels[top : top + CELL, left : left + CELL, :3]
        leafy = smoothstep(4, 14, part[..., 1] - np.maximum(part[..., 0], part[..., 2]))[..., None]
        share = np.clip((part[..., 1:2] - 95) / 90, 0, 1)
        part += leafy * (dark + share * np.subtract(light, dark) - part)
    return Image.fromarray(pixels.astype(np.uint8))
