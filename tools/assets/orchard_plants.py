"""The orchard's sheet, in the order that `render/places/foliage.py` expects."""

import math

import numpy as np
from PIL import Image

from assets.canvas import Canvas, Colour, Place, arc, blend, sheet_of, step

_UP = math.pi / 2
_DARK, _LIGHT, _WOOD = (56, 106, 48), (142, 184, 74), (96, 72, 52)
_PINK, _BLUSH = (232, 140, 170), (255, 228, 234)
_RED = (226, 52, 40)


def orchard_sheet() -> Image.Image:
    return sheet_of(
        [
            _shoots(1, 100, 0),
            _shoots(2, 22, 130),
            _whole_tree(3, _DARK, _LIGHT, _RED),
            _whole_tree(4, _PINK, _BLUSH, None),
            _poppies(),
            _petals(),
            _clover(),
            _lawn_grass(),
        ]
    )


def _flower(canvas: Canvas, centre: Place, radius: float, colour: Colour) -> None:
    start = canvas.between(0, math.tau)
    for petal in range(5):
        canvas.dot(step(centre, start + petal * math.tau / 5, 0.56 * radius), 0.46 * radius, colour)
    canvas.dot(centre, 0.18 * radius, (240, 168, 150))


def _shoots(seed: int, leaves: int, flowers: int) -> Image.Image:
    """Bunches with gaps between them, so that a crown has a ragged edge and lets the sky through."""
    canvas = Canvas(seed)
    bunches = [step((0.5, 0.5), turn * math.tau / 6, 0.3 - 0.07 * (turn % 2)) for turn in range(6)] + [
        (0.5, 0.5)
    ]
    for index in range(leaves):
        outward, length = canvas.between(0, math.tau), canvas.between(0.1, 0.135)
        colour = blend(_DARK, _LIGHT, 0.55 * index / leaves + canvas.between(0, 0.45))
        base = step(bunches[index % 7], outward, canvas.between(0, 0.05))
        canvas.leaf(base, outward + canvas.between(-0.6, 0.6), length, 0.55 * length, colour)
    for index in range(flowers):
        place = step(bunches[index % 7], canvas.between(0, math.tau), 0.11 * math.sqrt(canvas.between(0, 1)))
        colour = blend(_PINK, _BLUSH, 0.65 * index / flowers + canvas.between(0, 0.35))
        _flower(canvas, place, canvas.between(0.034, 0.046), colour)
    return canvas.finished()


def _whole_tree(seed: int, dark: Colour, light: Colour, fruit: Colour | None) -> Image.Image:
    """For the far ends of the rows."""
    canvas = Canvas(seed)
    canvas.stalk([(0.5, 0), (0.49, 0.15), (0.5, 0.3)], 0.06, _WOOD, tip=0.7)
    clumps = [(0.5, 0.78), (0.3, 0.68), (0.7, 0.69), (0.2, 0.49), (0.8, 0.5), (0.4, 0.52), (0.6, 0.53)]
    for clump in clumps:
        canvas.stalk([(0.5, 0.24), clump], 0.03, _WOOD, tip=0.4)
    for x, y in clumps:
        for _ in range(330):
            across, up = step((0, 0), canvas.between(0, math.tau), math.sqrt(canvas.between(0, 1)))
            colour = blend(dark, light, 0.25 + 0.3 * up + 0.5 * (y - 0.5) + canvas.between(0, 0.25))
            canvas.leaf((x + 0.15 * across, y + 0.135 * up), canvas.between(0, math.tau), 0.04, 0.026, colour)
        for _ in range(6 if fruit else 0):
            place = step((x, y), canvas.between(0, math.tau), canvas.between(0.04, 0.14))
            canvas.dot(place, 0.012, fruit or dark)
    return canvas.finished()


def _blades(canvas: Canvas, count: int, length: float, spread: float) -> None:
    for index in range(count):
        offset = canvas.between(-1, 1)
        reach = length * canvas.between(0.5, 1) * (1 - 0.45 * abs(offset))
        lean = -0.25 * offset + canvas.between(-0.2, 0.2)
        colour = blend((88, 134, 54), (160, 192, 84), 0.5 * index / count + canvas.between(0, 0.5))
        canvas.stalk(arc((0.5 + spread * offset, 0), _UP + lean, reach, 2 * lean), 0.028, colour)


def _poppies() -> Image.Image:
    canvas = Canvas(5)
    _blades(canvas, 30, 0.55, 0.2)
    for lean in np.linspace(-0.35, 0.35, 5):
        spine = arc((0.5 - lean / 3, 0), _UP + lean, canvas.between(0.55, 0.86), -lean)
        canvas.stalk(spine, 0.012, (104, 146, 64), tip=0.8)
        canvas.dot(spine[-1], 0.06, (206, 50, 38), 0.8)
        canvas.dot(step(spine[-1], _UP, 0.008), 0.018, (52, 34, 40))
        canvas.dot(step(spine[-1], -_UP, 0.022), 0.052, (244, 86, 54), 0.55)
    return canvas.finished()


def _petals() -> Image.Image:
    canvas = Canvas(6)
    for _ in range(34):
        place = step((0.5, 0.5), canvas.between(0, math.tau), 0.42 * math.sqrt(canvas.between(0, 1)))
        canvas.leaf(
            place, canvas.between(0, math.tau), 0.05, 0.036, blend(_PINK, _BLUSH, canvas.between(0.4, 1))
        )
    return canvas.finished()


def _clover() -> Image.Image:
    canvas = Canvas(7)
    for index in range(46):
        centre = step((0.5, 0.5), 2.4 * index, 0.4 * canvas.between(0.1, 1))
        start, colour = canvas.between(0, math.tau), blend((84, 134, 62), (130, 172, 80), index / 46)
        for leaflet in range(3):
            canvas.dot(step(centre, start + leaflet * math.tau / 3, 0.024), 0.021, colour)
    return canvas.finished()


def _lawn_grass() -> Image.Image:
    canvas = Canvas(8)
    _blades(canvas, 46, 0.62, 0.36)
    return canvas.finished()
