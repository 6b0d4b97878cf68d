"""The trees' sheet: sprays of leaves and needles, and bark."""

import math
from enum import IntEnum

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

from assets.canvas import CELL, Canvas, Colour, arc, blend, sheet_of, step
from immersive.arrays import Floats, smoothstep

_TWIG = (84, 66, 46)


class Cell(IntEnum):
    SPRUCE_BOUGH = 0
    PINE_TUFTS = 1
    BEECH_LEAVES = 2
    BIRCH_LEAVES = 3
    SPRUCE_BARK = 4
    PINE_BARK = 5
    BEECH_BARK = 6
    BIRCH_BARK = 7


def tree_sheet() -> Image.Image:
    return sheet_of(
        [
            _spruce_bough(),
            _pine_tufts(),
            leaf_spray(3, (66, 112, 44), (132, 172, 66), leaf_length=0.075, leaves=330),
            leaf_spray(4, (88, 132, 48), (166, 190, 80), leaf_length=0.06, leaves=340),
            bark(5, (66, 52, 42), (122, 100, 80), (7, 2)),
            bark(6, (80, 58, 44), (150, 112, 84), (9, 3)),
            bark(7, (100, 94, 82), (140, 134, 118), (12, 5)),
            _birch_bark(),
        ]
    )


def leaf_spray(seed: int, dark: Colour, light: Colour, leaf_length: float, leaves: int) -> Image.Image:
    canvas = Canvas(seed)
    bunches = [step((0.5, 0.5), turn * math.tau / 8, canvas.between(0.18, 0.31)) for turn in range(8)]
    bunches.append((0.5, 0.5))
    for index in range(leaves):
        outward = canvas.between(0, math.tau)
        base = step(bunches[index % len(bunches)], outward, 0.1 * math.sqrt(canvas.between(0, 1)))
        colour = blend(dark, light, 0.7 * index / leaves + canvas.between(0, 0.3))
        length = leaf_length * canvas.between(0.75, 1.1)
        canvas.leaf(base, outward + canvas.between(-0.8, 0.8), length, 0.62 * length, colour)
    return canvas.finished()


def _spruce_bough() -> Image.Image:
    canvas = Canvas(1)
    canvas.stalk([(0.5, 0), (0.5, 0.9)], 0.025, _TWIG, tip=0.3)
    canvas.leaf((0.5, 0.04), math.pi / 2, 0.92, 0.16, (36, 70, 48))
    for height in np.linspace(0.8, 0.06, 10):
        for side in (-1, 1):
            length = min(0.62 * (1 - height), 0.25 + 1.1 * height) * canvas.between(0.7, 1.1)
            shoot = arc((0.5, height), math.pi / 2 + side * 0.95, length, -side * 0.3, int(length * 60) + 3)
            for index, place in enumerate(shoot):
                colour = blend((36, 72, 48), (92, 136, 72), index / len(shoot) * canvas.between(0.6, 1.1))
                for spread in (-0.7, 0, 0.7):
                    angle = math.pi / 2 + side * 0.85 + spread + canvas.between(-0.2, 0.2)
                    canvas.leaf(place, angle, canvas.between(0.035, 0.055), 0.014, colour)
    return canvas.finished()


def _pine_tufts() -> Image.Image:
    canvas = Canvas(2)
    tufts = 46
    for index in range(tufts):
        outward = index * 2.4
        centre = step((0.5, 0.5), outward, 0.37 * math.sqrt(1 - index / tufts) * canvas.between(0.85, 1))
        shade = canvas.between(0, 0.6)
        for _ in range(30):
            colour = blend((46, 86, 54), (116, 152, 84), shade + canvas.between(0, 0.4))
            canvas.leaf(centre, outward + canvas.between(-2, 2), canvas.between(0.06, 0.1), 0.012, colour)
    return canvas.finished()


def streaks(seed: int, size: tuple[float, float]) -> Floats:
    pattern = gaussian_filter(np.random.default_rng(seed).normal(size=(CELL, CELL)), size, mode="wrap")
    return np.asarray(pattern / pattern.std())


def painted(dark: Colour, light: Colour, share: Floats) -> Image.Image:
    colours = np.array(dark) + np.subtract(light, dark) * np.clip(share, 0, 1)[..., None]
    return Image.fromarray(colours.astype(np.uint8)).convert("RGBA")


def bark(seed: int, dark: Colour, light: Colour, grain: tuple[float, float]) -> Image.Image:
    plates = smoothstep(0, 0.7, np.abs(streaks(seed, grain)))
    return painted(dark, light, 0.15 + 0.55 * plates + 0.12 * streaks(seed + 10, (2, 1)))


def _birch_bark() -> Image.Image:
    scars = smoothstep(1.2, 1.7, streaks(8, (1.2, 9)) * 0.7 + streaks(9, (7, 16)) * 0.7)
    return painted((58, 54, 48), (226, 222, 208), 0.93 - 0.9 * scars + 0.04 * streaks(10, (1, 6)))
