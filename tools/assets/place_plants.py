"""The sheets of the places around a room, in the order that `render/places/foliage.py` expects."""

import math

import numpy as np
from PIL import Image

from assets.canvas import Canvas, Colour, Place, arc, blend, sheet_of, step
from assets.leaves import leaf_spray

_UP = math.pi / 2
_DARK, _LIGHT = (44, 88, 46), (112, 158, 70)


def garden_sheet() -> Image.Image:
    return sheet_of(
        [
            _tulips(1, (214, 44, 48), (244, 92, 70)),
            _tulips(2, (240, 184, 40), (255, 226, 96)),
            _lavender(),
            _flowering_bush(4, (214, 70, 120), (255, 168, 190), 20, 0.042),
            _flowering_bush(5, (96, 116, 214), (176, 196, 255), 11, 0.068),
            _flowering_bush(6, (232, 112, 24), (255, 186, 56), 22, 0.05),
            _delphiniums(),
            _flowering_bush(8, (214, 212, 200), (255, 254, 246), 26, 0.04),
        ]
    )


def wild_sheet() -> Image.Image:
    return sheet_of(
        [
            _marram(),
            _thrift(),
            _palm_frond(),
            _fern_frond(),
            _hedge_leaves(),
            _bluebells(),
            _yucca(),
            leaf_spray(9, (52, 100, 46), (122, 168, 70), leaf_length=0.11, leaves=220),
        ]
    )


def _blades(canvas: Canvas, count: int, length: float, width: float, dark: Colour, light: Colour) -> None:
    for index in range(count):
        offset = canvas.between(-1, 1)
        reach = length * canvas.between(0.6, 1) * (1 - 0.35 * abs(offset))
        spine = arc((0.5 + 0.13 * offset, 0), _UP - 0.35 * offset, reach, -0.6 * offset)
        canvas.stalk(spine, width, blend(dark, light, 0.6 * index / count + canvas.between(0, 0.4)))


def _blossom(canvas: Canvas, centre: Place, radius: float, dark: Colour, light: Colour) -> None:
    canvas.dot(centre, radius, dark)
    for index in range(14):
        offset = step((0, 0), index * 2.4, 0.8 * radius * math.sqrt(1 - index / 14))
        shade = 0.45 + 0.45 * offset[1] / radius + canvas.between(0, 0.3)
        canvas.dot((centre[0] + offset[0], centre[1] + offset[1]), 0.36 * radius, blend(dark, light, shade))


def _tulips(seed: int, dark: Colour, light: Colour) -> Image.Image:
    canvas = Canvas(seed)
    _blades(canvas, 20, 0.6, 0.075, (56, 106, 62), (116, 164, 92))
    for index, lean in enumerate(np.linspace(-0.36, 0.36, 7)):
        spine = arc((0.5 - lean / 3, 0), _UP + lean, canvas.between(0.66, 0.8) - 0.22 * (index % 2), -lean)
        canvas.stalk(spine, 0.02, _LIGHT, tip=0.8)
        for turn, shade in ((0.3, 0.0), (-0.3, 0.4), (0.0, 1.0)):
            canvas.leaf(spine[-1], _UP + lean / 3 + turn, 0.16, 0.085, blend(dark, light, shade))
    return canvas.finished()


def _lavender() -> Image.Image:
    canvas = Canvas(3)
    _blades(canvas, 70, 0.55, 0.03, (68, 104, 74), (134, 164, 118))
    for index in range(46):
        lean = canvas.between(-0.62, 0.62)
        length = (0.74 - 0.3 * index / 46) * (1 - 0.4 * abs(lean))
        spine = arc((0.5 - lean / 6, 0), _UP + lean, length, 0)
        canvas.stalk(spine, 0.01, (112, 146, 104), tip=0.8)
        colour = blend((110, 78, 186), (186, 150, 236), canvas.between(0, 1))
        canvas.leaf(spine[-1], _UP + lean, 0.17, 0.04, colour)
    return canvas.finished()


def _flowering_bush(seed: int, dark: Colour, light: Colour, blossoms: int, radius: float) -> Image.Image:
    canvas = Canvas(seed)
    for index in range(330):
        outward = canvas.between(0, math.tau)
        x, y = step((0, 0), outward, math.sqrt(canvas.between(0, 1)))
        colour = blend(_DARK, _LIGHT, 0.25 + 0.3 * y + 0.2 * index / 330 + canvas.between(0, 0.25))
        canvas.leaf((0.5 + 0.37 * x, 0.37 + 0.32 * y), outward + canvas.between(-1, 1), 0.1, 0.06, colour)
    for index in range(blossoms):
        x, y = step((0, 0), index * 2.4 + canvas.between(-0.2, 0.2), math.sqrt((index + 0.5) / blossoms))
        _blossom(canvas, (0.5 + 0.37 * x, 0.46 + 0.29 * y), radius * canvas.between(0.8, 1.1), dark, light)
    return canvas.finished()


def _delphiniums() -> Image.Image:
    canvas = Canvas(7)
    shades = [((72, 84, 200), (140, 164, 250)), ((196, 84, 160), (250, 170, 214))]
    for index, lean in enumerate((-0.2, 0.2, -0.06, 0.08)):
        spine = arc((0.5 - lean, 0), _UP + lean, 0.96 - abs(lean) - 0.08 * (index % 2), -lean, 22)
        canvas.stalk(spine, 0.016, _DARK, tip=0.6)
        for number, place in enumerate(spine[9:]):
            radius = 0.042 - 0.0024 * number
            for side in (-0.6, 0.6):
                colour = blend(*shades[index // 2], canvas.between(0, 1))
                canvas.dot((place[0] + side * radius, place[1] + canvas.between(-0.01, 0.01)), radius, colour)
    for index in range(90):
        base = (canvas.between(0.25, 0.75), canvas.between(0, 0.28))
        canvas.leaf(base, canvas.between(0, math.pi), 0.11, 0.055, blend(_DARK, _LIGHT, index / 90))
    return canvas.finished()


def _marram() -> Image.Image:
    canvas = Canvas(11)
    _blades(canvas, 70, 0.98, 0.022, (104, 134, 78), (204, 204, 128))
    return canvas.finished()


def _thrift() -> Image.Image:
    canvas = Canvas(12)
    _blades(canvas, 80, 0.45, 0.035, (70, 112, 70), (136, 168, 102))
    for lean in np.linspace(-0.55, 0.55, 9):
        spine = arc((0.5 - lean / 5, 0), _UP + lean, canvas.between(0.38, 0.62), 0)
        canvas.stalk(spine, 0.014, _LIGHT, tip=0.8)
        _blossom(canvas, spine[-1], 0.05, (216, 100, 150), (255, 184, 212))
    return canvas.finished()


def _palm_frond() -> Image.Image:
    canvas = Canvas(13)
    for height in np.linspace(0.1, 0.86, 26):
        length = 0.54 * math.sin(math.pi * (0.12 + 0.8 * height)) ** 0.8
        for side in (-1, 1):
            colour = blend((52, 112, 52), (132, 180, 68), 0.6 * height + canvas.between(0, 0.4))
            canvas.leaf((0.5, height), _UP + side * (1.3 - 0.2 * height), length * 0.9, 0.036, colour)
    canvas.leaf((0.5, 0.8), _UP, 0.19, 0.12, (120, 172, 66))
    canvas.stalk([(0.5, 0), (0.5, 0.92)], 0.045, (158, 182, 84), tip=0.3)
    return canvas.finished()


def _fern_frond() -> Image.Image:
    canvas = Canvas(14)
    for height in np.linspace(0.14, 0.95, 17):
        length = 0.46 * math.sin(math.pi * height**0.7) + 0.02
        for side in (-1, 1):
            colour = blend((62, 116, 52), (132, 180, 76), 0.8 * height + canvas.between(0, 0.2))
            canvas.leaf((0.5, height), _UP + side * 1.42, length, 0.048, colour)
    canvas.stalk([(0.5, 0), (0.5, 0.99)], 0.04, (104, 146, 64), tip=0.4)
    return canvas.finished()


def _hedge_leaves() -> Image.Image:
    return leaf_spray(15, (48, 94, 46), (104, 150, 62), leaf_length=0.08, leaves=800)


def _bluebells() -> Image.Image:
    canvas = Canvas(16)
    _blades(canvas, 30, 0.55, 0.04, _DARK, _LIGHT)
    for lean in np.linspace(-0.3, 0.3, 7):
        spine = arc((0.5 - lean / 2, 0), _UP + lean / 2, canvas.between(0.55, 0.88), 3 * lean, 16)
        canvas.stalk(spine, 0.014, _LIGHT, tip=0.6)
        for place in spine[10:]:
            colour = blend((84, 92, 204), (156, 160, 250), canvas.between(0, 1))
            canvas.leaf(place, -_UP + canvas.between(-1.1, 1.1), 0.085, 0.05, colour)
    return canvas.finished()


def _yucca() -> Image.Image:
    canvas = Canvas(17)
    _blades(canvas, 26, 0.85, 0.085, (66, 116, 96), (146, 186, 150))
    return canvas.finished()
