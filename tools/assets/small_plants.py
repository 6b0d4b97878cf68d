"""The undergrowth's sheet, in the order that `undergrowth.vert` expects."""

import math

import numpy as np
from PIL import Image

from assets.canvas import Canvas, Colour, arc, blend, sheet_of, step

_UP = math.pi / 2
_GRASS_ROOT, _GRASS_TIP = (84, 120, 50), (146, 174, 76)


def undergrowth_sheet() -> Image.Image:
    return sheet_of(
        [
            _grass(1, 70).finished(),
            _seeding_grass(),
            _fern(),
            _shrub(),
            _flowers(5, (244, 242, 230), (236, 190, 60)),
            _flowers(6, (246, 208, 66), (200, 140, 40)),
            _spikes(),
            _stone(),
        ]
    )


def _grass(seed: int, blades: int, tallest: float = 0.85) -> Canvas:
    canvas = Canvas(seed)
    for index in range(blades):
        offset = canvas.between(-1, 1)
        length = tallest * canvas.between(0.45, 1) * (1 - 0.45 * abs(offset))
        bend = canvas.between(-0.7, 0.7) - 0.5 * offset
        spine = arc((0.5 + 0.27 * offset, 0), _UP - 0.25 * offset, length, bend)
        canvas.stalk(
            spine, 0.028, blend(_GRASS_ROOT, _GRASS_TIP, 0.5 * index / blades + canvas.between(0, 0.5))
        )
    return canvas


def _seeding_grass() -> Image.Image:
    canvas = _grass(2, 45, 0.6)
    for _ in range(9):
        lean = canvas.between(-0.22, 0.22)
        spine = arc((0.5 - lean / 2, 0), _UP + lean, canvas.between(0.6, 0.84), lean)
        canvas.stalk(spine, 0.013, (150, 166, 84), tip=0.7)
        canvas.leaf(spine[-1], _UP + 2 * lean, 0.13, 0.03, (200, 192, 122))
    return canvas.finished()


def _fern() -> Image.Image:
    canvas = Canvas(3)
    for index, lean in enumerate((-0.1, 0.2, -0.42, 0.5, -0.7, 0.75, -0.25, 0.35)):
        length = (0.88 - 0.52 * abs(lean)) * (0.65 if index > 5 else 1)
        spine = arc((0.5, 0), _UP + 0.8 * lean, length, 1.5 * lean, 20)
        colour = blend((58, 108, 50), (122, 170, 72), index / 7)
        canvas.stalk(spine, 0.012, colour, tip=0.4)
        for number in range(3, len(spine) - 1):
            (x, y), (next_x, next_y) = spine[number : number + 2]
            size = 0.15 * length * math.sin(math.pi * (number / len(spine)) ** 0.9) + 0.012
            for side in (-1.2, 1.2):
                canvas.leaf((x, y), math.atan2(next_y - y, next_x - x) + side, size, 0.032 * length, colour)
    return canvas.finished()


def _shrub() -> Image.Image:
    canvas = Canvas(4)
    for index in range(420):
        outward = canvas.between(0.05, math.pi - 0.05)
        x, y = step((0, 0), outward, math.sqrt(canvas.between(0, 1)) * (0.92 + 0.08 * math.sin(9 * outward)))
        colour = blend((46, 88, 44), (120, 162, 68), 0.55 * y + 0.2 * index / 420 + canvas.between(0, 0.25))
        canvas.leaf((0.5 + 0.39 * x, 0.72 * y), outward + canvas.between(-1, 1), 0.08, 0.05, colour)
    return canvas.finished()


def _flowers(seed: int, petal: Colour, heart: Colour) -> Image.Image:
    canvas = _grass(seed, 34, 0.55)
    for lean in np.linspace(-0.36, 0.36, 7):
        spine = arc((0.5 - lean / 3, 0), _UP + lean, canvas.between(0.42, 0.82), canvas.between(-0.2, 0.2))
        canvas.stalk(spine, 0.014, _GRASS_ROOT, tip=0.7)
        for turn in range(7):
            canvas.leaf(spine[-1], turn * math.tau / 7 + lean, 0.056, 0.034, petal)
        canvas.dot(spine[-1], 0.017, heart)
    return canvas.finished()


def _spikes() -> Image.Image:
    canvas = _grass(7, 34, 0.5)
    for lean in (-0.3, -0.1, 0.08, 0.28):
        spine = arc((0.5 - lean / 2, 0), _UP + lean, canvas.between(0.65, 0.92), -lean, 24)
        canvas.stalk(spine, 0.015, _GRASS_ROOT, tip=0.6)
        for number, place in enumerate(spine[13:]):
            for side in (-1, 1):
                colour = blend((122, 92, 190), (196, 156, 226), canvas.between(0, 1))
                canvas.leaf(place, _UP + side * 1.2, 0.055 - 0.003 * number, 0.03, colour)
    return canvas.finished()


def _stone() -> Image.Image:
    canvas = Canvas(8)
    peak, shoulder = (0.46, 0.44), (0.58, 0.24)
    canvas.shape([(0.1, 0), (0.15, 0.22), (0.28, 0.39), peak, shoulder, (0.5, 0)], (136, 134, 124))
    canvas.shape([(0.28, 0.39), peak, (0.68, 0.41), (0.8, 0.28), shoulder, (0.36, 0.27)], (166, 162, 148))
    canvas.shape([shoulder, (0.8, 0.28), (0.9, 0.1), (0.9, 0), (0.5, 0)], (112, 112, 106))
    for _ in range(26):
        spine = arc((canvas.between(0.1, 0.9), 0), _UP, canvas.between(0.08, 0.2), canvas.between(-1, 1))
        canvas.stalk(spine, 0.025, blend(_GRASS_ROOT, _GRASS_TIP, canvas.between(0, 0.7)))
    return canvas.finished()
