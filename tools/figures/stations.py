"""The things in a cottage garden. Their fronts face +x."""

from functools import partial

import numpy as np

from figures.fields import above, below
from figures.model import BLACK, WHITE, Model, Paint
from figures.nature import SOIL, add_apple, leaf
from figures.surfaces import bead, block, joined, lathe, ring, tube
from immersive.arrays import Floats

_WOOD, _PALE_WOOD, _DARK_WOOD = "#b97c44", "#dba867", "#7c4e2c"
_IRON, _RED, _BLUE, _CARROT = "#43454f", "#d8392f", "#3585dc", "#ff7d14"


def _add_roof(
    model: Model, ridge: float, length: float, slope: float, colours: tuple[str, str], turn: float = 0
) -> None:
    """With its ridge along x until turned, and three overlapping boards down each side."""
    down = np.array([0, np.cos(np.radians(36)), -np.sin(np.radians(36))])
    for row in range(3):
        centre = (0, 0, ridge) + (row + 0.5) / 3 * slope * down
        model.add(
            block(centre, (length, slope / 3 + 0.025, 0.035), (-29, 0, 0)).paired().placed(turn=(0, 0, turn)),
            colours[row % 2],
        )
    model.add(
        tube((-length / 2, 0, ridge + 0.01, 0.03), (length / 2, 0, ridge + 0.01, 0.03)).placed(
            turn=(0, 0, turn)
        ),
        colours[1],
    )


def vegetable_bed() -> Model:
    model = Model()
    for turn in (0, 90):
        model.add(block((0, 0.34, 0.06), (0.7, 0.045, 0.12)).paired().placed(turn=(0, 0, turn)), _PALE_WOOD)
    for x in (-0.34, 0.34):
        model.add(block((x, 0.34, 0.075), (0.07, 0.07, 0.15)).paired(), _WOOD)
    model.add(block((0, 0, 0.045), (0.66, 0.66, 0.09)), SOIL)
    carrot = lathe([(0, -0.2), (0.03, -0.1), (0.058, 0.07), (0.058, 0.11), (0.035, 0.14), (0, 0.14)], 8)
    top = joined(*(leaf(0.17, 0.03).aimed((0, 0, 0.13), out + np.array([0, 0, 2.2])) for out in ring(5)))
    for x in (-0.21, -0.01):
        model.add(tube((x, -0.27, 0.07, 0.07), (x, 0.27, 0.07, 0.07), sides=8, rings=7), "#6d472d")
        for y in (-0.2, 0, 0.2):
            model.add(carrot.aimed((x, y, 0.13), (-0.2, 0.3 * y, 1)), _CARROT)
            model.add(top.aimed((x, y, 0.13), (-0.2, 0.3 * y, 1)), "#4db535")
    # Pulled carrots show their whole shape, even from above.
    for place, along in (((0.13, 0.03, 0.16), (0.05, 1, 0.12)), ((0.25, -0.03, 0.16), (0.05, -1, 0.12))):
        model.add(carrot.aimed(place, along), _CARROT)
        model.add(top.aimed(place, along), "#4db535")
    return model


def well() -> Model:
    model, greys = Model(), ("#a9a8a6", "#c6c1b8", "#8f9096")
    for course in range(3):
        for index, out in enumerate(ring(9, 0.35 * course)):
            stone = block(
                0.36 * out + (0, 0, 0.06 + 0.115 * course),
                (0.13, 0.27, 0.12),
                (0, 0, np.degrees(np.arctan2(out[1], out[0]))),
                0.025,
            )
            model.add(stone, greys[(index + 2 * course) % 3])
    model.add(lathe([(0.33, 0.27), (0.2, 0.27), (0, 0.27)]), "#2f9bee")
    # The roof is narrow, so that the water shows from above.
    _add_roof(model, 1.04, 0.84, 0.23, (_RED, "#b92c28"), turn=90)
    model.add(block((0, 0.35, 0.67), (0.065, 0.06, 0.7)).paired(), _WOOD)
    model.add(tube((0, -0.35, 0.76, 0.035), (0, 0.35, 0.76, 0.035)), _DARK_WOOD)
    model.add(
        tube(
            (0, 0.36, 0.76, 0.016),
            (0, 0.43, 0.75, 0.016),
            (0.02, 0.43, 0.66, 0.016),
            (0.02, 0.49, 0.65, 0.018),
        ),
        _IRON,
    )
    model.add(
        joined(
            tube((0, -0.07, 0.76, 0.052), (0, 0.07, 0.76, 0.052), sides=8),
            tube((0.03, 0, 0.76, 0.012), (0.03, 0, 0.55, 0.012)),
        ),
        "#ecd9a6",
    )
    bucket = lathe([(0, 0), (0.07, 0), (0.07, 0), (0.095, 0.14), (0.08, 0.14), (0.07, 0.08), (0, 0.08)], 10)
    model.add(bucket.placed((0.03, 0, 0.44)), _PALE_WOOD, Paint(above(0.545), _IRON))
    return model


def table() -> Model:
    model = Model()
    for x in (-0.23, 0.23):
        model.add(tube((1.1 * x, 0.35, 0.015, 0.027), (x, 0.32, 0.44, 0.04), sides=7).paired(), _WOOD)
    model.add(block((0, 0, 0.44), (0.62, 0.86, 0.055), bevel=0.02), _PALE_WOOD)
    for row, column in np.ndindex(10, 7):
        square = lathe([(0.08 / np.sqrt(2), 0), (0, 0)], 4).placed(turn=(0, 0, 45))
        x, y = 0.08 * (row - 4.5), 0.08 * (column - 3)
        hangs = row in (0, 9)
        place = (np.sign(x) * 0.32, y, 0.435) if hangs else (x, y, 0.475)
        colour = (WHITE, "#f5968c", _RED)[row % 2 + column % 2]
        model.add(square.placed(place, (0, 90 * np.sign(x) * hangs, 0)), colour)
    plate = lathe([(0.08, 0), (0.135, 0.03), (0.125, 0.035), (0.095, 0.02)], 16)
    model.add(plate.placed((0.1, 0, 0.478)), _BLUE)
    model.add(lathe([(0.1, 0.02), (0, 0.02)], 16).placed((0.1, 0, 0.478)), WHITE)
    teapot = joined(
        bead((0, 0, 0.075), (0.09, 0.09, 0.08), 10),
        bead((0, 0, 0.16), 0.022, 6),
        tube((0, 0.07, 0.05, 0.026), (0, 0.13, 0.09, 0.018), (0, 0.16, 0.14, 0.013)),
        tube(
            (0, -0.07, 0.12, 0.013), (0, -0.14, 0.11, 0.013), (0, -0.13, 0.05, 0.013), (0, -0.07, 0.04, 0.013)
        ),
    )
    model.add(teapot.placed((-0.15, 0, 0.475)), _BLUE)
    cup = lathe([(0.03, 0), (0.048, 0.07), (0.04, 0.07), (0.035, 0.05), (0, 0.05)], 8)
    model.add(cup.placed((0.05, 0.35, 0.467)).paired(), WHITE)
    return model


def stove() -> Model:
    model = Model()
    for x in (-0.2, 0.2):
        model.add(tube((1.1 * x, 0.3, 0.015, 0.028), (x, 0.27, 0.12, 0.04)).paired(), _IRON)
    model.add(block((0, 0, 0.31), (0.52, 0.7, 0.44), bevel=0.04), "#f5ead2")
    model.add(block((0, 0, 0.54), (0.57, 0.75, 0.05), bevel=0.02), _IRON)
    model.add(block((0.26, 0, 0.26), (0.04, 0.48, 0.27), bevel=0.02), _IRON)
    model.add(block((0.275, 0, 0.245), (0.03, 0.36, 0.16)), "#f2601a", Paint(below(0.2), "#ffd43a", 0.1))
    model.add(tube((0.305, -0.15, 0.36, 0.014), (0.305, 0.15, 0.36, 0.014)), "#e6b64a")
    for y in (-0.21, -0.07, 0.07, 0.21):
        model.add(bead((0.265, y, 0.455), 0.03, 6), _RED)
    for x in (-0.11, 0.13):
        model.add(
            lathe([(0.095, 0), (0.09, 0.012), (0.06, 0.012)], 12).placed((x, 0.23, 0.565)),
            "#f2601a" if x > 0 else "#9698a2",
        )
    pipe = lathe(
        [(0.06, 0), (0.06, 0.42), (0.08, 0.43), (0.08, 0.48), (0.055, 0.48), (0.05, 0.4), (0, 0.4)], 10
    )
    model.add(pipe.placed((-0.11, 0.23, 0.56)), _IRON)
    pot = joined(
        lathe(
            [
                (0.14, 0),
                (0.18, 0.04),
                (0.185, 0.19),
                (0.205, 0.21),
                (0.195, 0.225),
                (0.17, 0.21),
                (0.165, 0.16),
            ],
            18,
        ),
        tube(
            (-0.06, 0.17, 0.16, 0.016),
            (-0.04, 0.245, 0.17, 0.016),
            (0.04, 0.245, 0.17, 0.016),
            (0.06, 0.17, 0.16, 0.016),
        )
        .paired()
        .placed(turn=(0, 0, 40)),
    )
    model.add(pot.placed((0.02, -0.13, 0.565)), _RED)
    model.add(lathe([(0.175, 0), (0.1, 0), (0, 0)], 14).placed((0.02, -0.13, 0.745)), "#ffc443")
    for index, out in enumerate(ring(5)):
        model.add(
            bead(0.09 * out + (0.02, -0.13, 0.748), (0.028, 0.028, 0.014), 6), (_CARROT, "#55a832")[index % 2]
        )
    model.add(tube((0.0, -0.16, 0.73, 0.016), (-0.12, -0.29, 0.93, 0.02)), _PALE_WOOD)
    return model


def bench() -> Model:
    model = Model()
    for x in (-0.09, 0.025, 0.14):
        model.add(block((x, 0, 0.27), (0.1, 0.92, 0.035)), _PALE_WOOD)
    for z in (0.38, 0.49, 0.6):
        model.add(block((-0.16 - 0.25 * (z - 0.33), 0, z), (0.035, 0.92, 0.09), (0, -14, 0)), "#d09552")
    frame = joined(
        tube((-0.23, 0.4, 0.015, 0.028), (-0.18, 0.4, 0.27, 0.026), (-0.265, 0.4, 0.63, 0.022), rings=6),
        tube(
            (0.19, 0.4, 0.015, 0.028),
            (0.16, 0.4, 0.25, 0.026),
            (0.17, 0.42, 0.39, 0.026),
            (0.06, 0.42, 0.44, 0.028),
            (-0.2, 0.41, 0.44, 0.024),
            rings=12,
        ),
        tube((-0.18, 0.4, 0.235, 0.024), (0.16, 0.4, 0.235, 0.024)),
    )
    model.add(frame.paired(), "#24493c")
    return model


def _weave(course: int, points: Floats) -> Floats:
    """1 where a strand passes outside a stake, and -1 where it passes inside."""
    return np.asarray(np.cos(8 * np.arctan2(points[:, 1], points[:, 0]) + np.pi * course))


def basket() -> Model:
    model, oval = Model(), np.array([0.86, 1, 1])
    model.add(lathe([(0.45, 0.33), (0.36, 0.12), (0, 0.1)], 16).placed(scale=oval), _DARK_WOOD)
    for course in range(5):
        radius, height = 0.35 + 0.115 * (course / 4) ** 0.7, 0.07 * course
        strand = lathe(
            [
                (radius - 0.025, height - 0.005),
                (radius + 0.012, height + 0.035),
                (radius - 0.015, height + 0.08),
            ],
            32,
        )
        strand.points[:, :2] *= 1 + 0.03 * _weave(course, strand.points)[:, None]
        model.add(strand.placed(scale=oval), "#e6b566", Paint(partial(_weave, course), "#b07838", 0.8))
    rim = lathe([(0.47, 0.335), (0.505, 0.365), (0.475, 0.4), (0.43, 0.38), (0.43, 0.33)], 24)
    model.add(rim.placed(scale=oval), "#c98d45")
    arch = [
        (0.0, 0.46 * np.cos(turn), 0.36 + 0.47 * np.sin(turn), 0.036) for turn in np.linspace(0, np.pi, 9)
    ]
    model.add(tube(*arch, sides=7), "#d9a052")
    model.add(lathe([(0.44, 0.35), (0.38, 0.26), (0.2, 0.22), (0, 0.22)], 16).placed(scale=oval), "#fdf3e0")
    for place in ((0.15, -0.16, 0.35), (0.15, 0.16, 0.35), (-0.15, 0.0, 0.35)):
        add_apple(model, place, 0.15, sides=14)
        model.add(leaf(0.12, 0.035).aimed(np.add(place, (0, 0, 0.13)), (0.5, 1, 0.5)), "#4db535")
    return model


def washing_line() -> Model:
    model = Model()
    model.add(
        joined(
            tube((0, 0.48, 0.02, 0.028), (0, 0.48, 0.8, 0.024)),
            bead((0, 0.48, 0.82), 0.036),
            lathe([(0.06, 0), (0.03, 0.04)], 8).placed((0, 0.48, 0)),
        ).paired(),
        _WOOD,
    )
    model.add(
        tube((0, -0.48, 0.77, 0.009), (0, 0, 0.735, 0.009), (0, 0.48, 0.77, 0.009), sides=4, rings=7), WHITE
    )
    shirt = joined(
        block((0, 0, -0.18), (0.03, 0.22, 0.36)),
        block((0, 0.125, -0.075), (0.028, 0.17, 0.1), (-38, 0, 0)).paired(),
    )
    trousers = joined(
        block((0, 0, -0.06), (0.03, 0.19, 0.12)),
        block((0, 0.062, -0.25), (0.028, 0.092, 0.4), (5, 0, 0)).paired(),
    )
    towel = block((0, 0, -0.17), (0.025, 0.16, 0.34))
    stripe = (Paint(below(0.56), WHITE), Paint(below(0.52), "#ffcf2e"))
    # The wind lifts the washing, which shows it from above.
    for garment, y, lift, colour, paints in (
        (shirt, -0.24, 40, _RED, ()),
        (trousers, 0.09, 34, _BLUE, ()),
        (towel, 0.33, 44, "#ffcf2e", stripe),
    ):
        model.add(garment.placed((0, y, 0.745), (0, -lift, 0)), colour, *paints)
        model.add(block((0, 0.06, 0.76), (0.03, 0.02, 0.07)).paired().placed((0, y, 0)), _PALE_WOOD)
    return model


def shed() -> Model:
    model, planks = Model(), ("#3f8fb4", "#4b9fc4")
    for index, y in enumerate(np.linspace(-0.25, 0.25, 6)):
        height = 0.8 - 0.72 * (abs(y) + 0.02)
        model.add(block((0, y, height / 2), (0.58, 0.1, height)), planks[index % 2])
    for index, x in enumerate(np.linspace(-0.23, 0.23, 5)):
        model.add(block((x, 0.295, 0.29), (0.115, 0.03, 0.58)).paired(), planks[index % 2])
    for x in (-0.29, 0.29):
        model.add(block((x, 0.3, 0.29), (0.045, 0.045, 0.58)).paired(), WHITE)
        model.add(block((1.13 * x, 0.19, 0.7), (0.045, 0.49, 0.065), (-36, 0, 0)).paired(), WHITE)
    _add_roof(model, 0.835, 0.64, 0.47, ("#b8603e", "#96482f"))
    # From above there is only the roof, so it has skylights, and the doorstep juts out.
    for size, colour in (((0.24, 0.2, 0.06), WHITE), ((0.18, 0.14, 0.075), "#8fd0f5")):
        model.add(block((0, 0.19, 0.72), size, (-36, 0, 0)).paired(), colour)
    model.add(block((0.37, 0, 0.02), (0.16, 0.32, 0.04)), "#c6c1b8")
    model.add(block((0.29, 0, 0.255), (0.03, 0.32, 0.51)), WHITE)
    for y in (-0.085, 0, 0.085):
        model.add(block((0.3, y, 0.24), (0.035, 0.085, 0.47), bevel=0.008), "#e9a93a")
    model.add(bead((0.325, 0.085, 0.24), 0.022, 6), BLACK)
    window = (
        block((0, 0, 0), (0.26, 0.03, 0.24)),
        joined(
            *(
                block((x, 0.006, z), (0.095, 0.03, 0.085), bevel=0.004)
                for x in (-0.057, 0.057)
                for z in (-0.052, 0.052)
            )
        ),
    )
    for surface, colour in zip(window, (WHITE, "#27405c"), strict=True):
        model.add(
            joined(surface.placed((0, 0.31, 0.34)).paired(), surface.placed((-0.29, 0, 0.38), (0, 0, 90))),
            colour,
        )
    return model
