"""What lies flat in the places around a room, seen from above, in the order of `render/places/foliage.py`."""

import math
from collections.abc import Sequence

import numpy as np
from PIL import Image

from assets.canvas import Canvas, Colour, Place, arc, blend, sheet_of, step


def carpet_sheet() -> Image.Image:
    return sheet_of(
        [
            _fallen_leaves(),
            _daisies(),
            _sorrel(),
            _shells(),
            _bedding(5, [(232, 104, 150), (250, 168, 196)]),
            _bedding(6, [(128, 100, 212), (176, 152, 240)]),
            _bedding(7, [(248, 246, 236), (250, 214, 84)]),
            _seaweed(),
        ]
    )


def _spiral(count: int, radius: float) -> list[Place]:
    """Places spread evenly over a disc, from its rim inwards."""
    return [step((0.5, 0.5), 2.4 * index, radius * math.sqrt(1 - index / count)) for index in range(count)]


def _rosette(canvas: Canvas, centre: Place, petals: int, radius: float, colour: Colour) -> None:
    start = canvas.between(0, math.tau)
    for petal in range(petals):
        canvas.leaf(centre, start + petal * math.tau / petals, radius, radius * min(4.6 / petals, 1), colour)


def _fallen_leaves() -> Image.Image:
    canvas = Canvas(1)
    shades = [(134, 92, 54), (164, 122, 62), (112, 80, 50), (170, 146, 72), (146, 88, 52)]
    for index, base in enumerate(_spiral(22, 0.33)):
        canvas.leaf(base, canvas.between(0, math.tau), canvas.between(0.1, 0.15), 0.075, shades[index % 5])
    return canvas.finished()


def _daisies() -> Image.Image:
    canvas = Canvas(2)
    for place in _spiral(9, 0.34):
        centre = step(place, canvas.between(0, math.tau), 0.08)
        _rosette(canvas, centre, 8, 0.055, (250, 250, 240))
        canvas.dot(centre, 0.018, (244, 196, 56))
    return canvas.finished()


def _sorrel() -> Image.Image:
    canvas = Canvas(3)
    for index, place in enumerate(_spiral(44, 0.35)):
        centre = step(place, canvas.between(0, math.tau), 0.05)
        colour = blend((62, 110, 54), (122, 168, 78), 0.6 * index / 44 + canvas.between(0, 0.4))
        _rosette(canvas, centre, 3, canvas.between(0.05, 0.075), colour)
    for place in _spiral(4, 0.25):
        _rosette(canvas, place, 5, 0.035, (244, 240, 236))
    return canvas.finished()


def _shells() -> Image.Image:
    canvas = Canvas(4)
    for index, place in enumerate(_spiral(9, 0.34)):
        hinge, turn = step(place, canvas.between(0, math.tau), 0.04), canvas.between(0, math.tau)
        size = canvas.between(0.06, 0.11)
        dark, light = [((216, 160, 140), (252, 232, 216)), ((170, 150, 130), (250, 246, 236))][index % 2]
        ribs = [
            step(hinge, turn + spread, size * math.cos(spread / 2)) for spread in np.linspace(-0.8, 0.8, 8)
        ]
        canvas.shape([(x + 0.007, y + 0.01) for x, y in (hinge, *ribs)], (138, 112, 84))
        for rib in range(7):
            canvas.shape([hinge, *ribs[rib : rib + 2]], blend(light, dark, 0.7 * (rib % 2)))
    return canvas.finished()


def _bedding(seed: int, petals: Sequence[Colour]) -> Image.Image:
    canvas = Canvas(seed)
    for index, base in enumerate(_spiral(260, 0.37)):
        colour = blend((44, 88, 46), (108, 154, 68), 0.6 * index / 260 + canvas.between(0, 0.4))
        canvas.leaf(base, 2.4 * index + canvas.between(-1, 1), 0.11, 0.06, colour)
    for index, place in enumerate(_spiral(22, 0.34)):
        centre = step(place, canvas.between(0, math.tau), 0.025)
        _rosette(canvas, centre, 5, canvas.between(0.045, 0.062), petals[index % 3 == 0])
        canvas.dot(centre, 0.012, (246, 200, 70))
    return canvas.finished()


def _seaweed() -> Image.Image:
    canvas = Canvas(8)
    for _ in range(7):
        spine = arc(
            (0.14, 0.5), canvas.between(-0.35, 0.35), canvas.between(0.4, 0.7), canvas.between(-0.8, 0.8)
        )
        colour = blend((84, 96, 54), (130, 126, 66), canvas.between(0, 1))
        canvas.stalk(spine, 0.016, colour, tip=0.5)
        for place in spine[3:]:
            canvas.leaf(place, canvas.between(-1.1, 1.1), 0.08, 0.026, colour)
    return canvas.finished()
