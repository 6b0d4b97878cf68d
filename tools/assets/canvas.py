"""Drawing cut-out pictures of plants. Places run from 0 to 1, with y up."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from PIL import Image, ImageDraw
from scipy.ndimage import distance_transform_edt

from immersive.arrays import Floats

CELL = 256  # pixels
COLUMNS, ROWS = 4, 2
_OVERSIZE = 4

Place = tuple[float, float]
Colour = Sequence[float]


class Canvas:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self._image = Image.new("RGBA", (CELL * _OVERSIZE,) * 2)
        self._draw = ImageDraw.Draw(self._image)

    def between(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def shape(self, outline: Iterable[Place], colour: Colour) -> None:
        side = self._image.width
        fill = (*(int(np.clip(value, 0, 255)) for value in colour), 255)
        self._draw.polygon([(x * side, (1 - y) * side) for x, y in outline], fill=fill)

    def leaf(self, base: Place, angle: float, length: float, width: float, colour: Colour) -> None:
        """Pointed at both ends, with one half a little darker."""
        for side, shade in ((1, 1.0), (-1, 0.9)):
            outline = [
                step(step(base, angle, share * length), angle + math.pi / 2, side * width / 2 * bulge)
                for share, bulge in ((0, 0), (0.12, 0.62), (0.35, 1), (0.6, 0.88), (0.82, 0.45), (1, 0))
            ]
            self.shape(outline, [shade * value for value in colour])

    def stalk(self, spine: Sequence[Place], width: float, colour: Colour, tip: float = 0.0) -> None:
        """A strip that narrows to `tip` times its width."""
        points = np.array(spine)
        along = np.gradient(points, axis=0)
        across = along[:, ::-1] * [1, -1] / np.linalg.norm(along, axis=1, keepdims=True)
        across *= np.linspace(1, tip, len(points))[:, None] * width / 2
        self.shape([(x, y) for x, y in [*(points + across), *(points - across)[::-1]]], colour)

    def dot(self, centre: Place, radius: float, colour: Colour, squash: float = 1.0) -> None:
        turns = np.linspace(0, math.tau, 14)
        x, y = centre
        self.shape([(x + radius * math.cos(a), y + squash * radius * math.sin(a)) for a in turns], colour)

    def finished(self) -> Image.Image:
        return bled(self._image.resize((CELL, CELL), Image.Resampling.BOX))


def step(start: Place, angle: float, length: float) -> Place:
    return start[0] + length * math.cos(angle), start[1] + length * math.sin(angle)


def arc(start: Place, angle: float, length: float, bend: float, points: int = 9) -> list[Place]:
    """A line that turns by `bend` radians, mostly near its end."""
    spine = [start]
    for index in range(1, points):
        spine.append(step(spine[-1], angle + bend * (index / points) ** 1.5, length / (points - 1)))
    return spine


def blend(first: Colour, second: Colour, share: float) -> list[float]:
    return [a + (b - a) * share for a, b in zip(first, second, strict=True)]


def bled(image: Image.Image) -> Image.Image:
    """Clear pixels take the nearest solid colour, so that filtering leaves no dark fringe."""
    pixels = np.array(image)
    _, (rows, columns) = distance_transform_edt(pixels[..., 3] < 96, return_indices=True)
    pixels[..., :3] = pixels[rows, columns, :3]
    return Image.fromarray(pixels)


def sheet_of(cells: Sequence[Image.Image]) -> Image.Image:
    """Cells in rows from the bottom left, as texture coordinates count."""
    sheet = Image.new("RGBA", (COLUMNS * CELL, ROWS * CELL))
    for index, cell in enumerate(cells):
        sheet.paste(cell, (index % COLUMNS * CELL, (ROWS - 1 - index // COLUMNS) * CELL))
    return sheet


def on_sheet(cell: int, places: Floats) -> Floats:
    """Texture coordinates of places in a cell, a little inside its border."""
    return np.asarray((0.02 + 0.96 * places + [cell % COLUMNS, cell // COLUMNS]) / [COLUMNS, ROWS])
