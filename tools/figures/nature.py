"""Plants, a rock and a shell."""

import math

import numpy as np
from numpy.typing import ArrayLike

from figures.fields import Solid, above, ball, below, beyond, blend, limb, unit
from figures.model import WHITE, Model, Paint, Vector
from figures.surfaces import Surface, bead, lathe, ring, scattered, sculpt, tube
from immersive.arrays import Floats

SOIL = "#5a3a26"
_RIB_ANGLE = 0.21


def leaf(length: float, width: float) -> Surface:
    """Along z from the origin."""
    return lathe([(0, 0), (1, 0.5), (0, 1)], 4).placed(scale=(0.25 * width, width, length))


def add_apple(model: Model, centre: ArrayLike, radius: float, sides: int = 8) -> None:
    blush = Paint(ball(np.add(centre, (0, 0, radius)), 0.5 * radius), "#fb5a38", 0.7 * radius)
    model.add(bead(centre, (radius, radius, 0.92 * radius), sides), "#e8231f", blush)


def _add_flower(
    model: Model, place: Floats, facing: ArrayLike, radius: float, colour: str, heart: str = "#ffc41e"
) -> None:
    petals = lathe([(1, 0.25), (0.3, 0.05)], 25)
    angles = np.arctan2(petals.points[:, 1], petals.points[:, 0])
    petals.points[:, :2] *= (0.55 + 0.48 * np.abs(np.sin(2.5 * angles)) ** 0.7)[:, None]
    model.add(petals.placed(scale=radius).aimed(place, facing), colour)
    model.add(lathe([(0.34, 0.05), (0, 0.3)], 7).placed(scale=radius).aimed(place, facing), heart)


def _add_foliage(
    model: Model,
    centre: ArrayLike,
    radii: ArrayLike,
    clumps: int,
    lowest: float,
    triangles: int,
    colours: tuple[str, str],
    leaves: int,
) -> Solid:
    random, middle, axes = np.random.default_rng(clumps), np.asarray(centre, float), np.asarray(radii)
    lumps = [ball(middle + axes * out, random.uniform(0.16, 0.2)) for out in scattered(clumps, lowest)]
    core = ball(middle, axes + 0.04)
    crown = blend(0.015, core, *lumps).without(below(0))
    sunlit = Paint(above(middle[2] + 0.6 * axes[2]), colours[1], 1.1 * axes[2])
    model.add(
        sculpt(crown, triangles),
        colours[0],
        sunlit,
        Paint(lambda points: core(points) - 0.04, "#1b5e36", 0.09),
    )
    roots = crown.nearest(middle + (axes + 0.15) * scattered(leaves, max(lowest, -0.4)))
    for root, out in zip(roots, crown.normals(roots), strict=True):
        droop = unit(np.cross(out, np.cross((0, 0, -1) + 0.6 * random.normal(size=3), out)))
        model.add(
            leaf(0.13, 0.042).aimed(root - 0.02 * droop, droop + 0.3 * out),
            colours[1],
            Paint(above(middle[2] + axes[2]), "#9fd24c", 0.3),
        )
    return crown


def _add_trunk(model: Model, height: float) -> None:
    roots = [limb((0, 0, 0.12, 0.05), (0.15 * x, 0.15 * y, 0.0, 0.035)) for x, y, _ in ring(5)]
    forks = [limb((0, 0, 0.6 * height, 0.055), (0.17 * x, 0.17 * y, height, 0.04)) for x, y, _ in ring(3)]
    trunk = blend(0.04, limb((0, 0, 0, 0.085), (0.01, 0, height, 0.06)), *roots, *forks)
    model.add(sculpt(trunk.without(below(0)), 260), "#8a5a36")


def flower_bush() -> Model:
    model = Model()
    bush = _add_foliage(model, (0, 0, 0.14), (0.33, 0.33, 0.27), 17, -0.1, 1100, ("#1f6e34", "#3f9a38"), 36)
    for index, out in enumerate(scattered(21, 0.1)):
        place = bush.nearest(np.array([0, 0, 0.14]) + 0.5 * out)
        _add_flower(
            model,
            place + 0.025 * out,
            out + np.array([0, 0, 0.4]),
            0.105,
            ("#fb6fa5", WHITE, "#ffa3c6")[index % 3],
        )
    return model


def flower_pot() -> Model:
    model = Model()
    profile = [
        (0.33, 0),
        (0.44, 0.36),
        (0.44, 0.36),
        (0.49, 0.37),
        (0.5, 0.39),
        (0.5, 0.47),
        (0.48, 0.49),
        (0.44, 0.49),
        (0.42, 0.47),
        (0.42, 0.42),
    ]
    model.add(lathe(profile, 28), "#cd6236", Paint(above(0.37), "#e57f4c", 0.02))
    model.add(lathe([(0.43, 0.43), (0.25, 0.45), (0, 0.46)], 14), SOIL)
    for count, reach, rise, colour in ((11, 0.12, 0.55, "#2f8a35"), (8, 0.05, 1.1, "#55ad3c")):
        for out in ring(count, rise):
            model.add(
                leaf(0.33, 0.085).aimed(reach * out + (0, 0, 0.46), out + np.array([0, 0, rise])), colour
            )
    for index, out in enumerate([np.zeros(3), *ring(6)]):
        x, y, z = place = 0.25 * out + (0, 0, 0.74 + 0.03 * (index % 2) if index else 0.87)
        model.add(
            tube(
                (0.3 * x, 0.3 * y, 0.45, 0.014),
                (0.7 * x, 0.7 * y, 0.65, 0.013),
                (x, y, z - 0.005, 0.012),
                sides=4,
            ),
            "#2f8a35",
        )
        _add_flower(
            model,
            place,
            0.55 * out + (0, 0, 1),
            0.135,
            *(("#ffd426", "#9a4e1c"), ("#ec3440", "#ffd426"))[index % 2],
        )
    return model


def _boulder(centre: Vector, radii: Vector, faces: int) -> Solid:
    """A ball with flat faces knocked off it."""
    random, stone = np.random.default_rng(faces), ball(centre, radii)
    for out in unit(scattered(faces, 0.0) + 0.12 * random.normal(size=(faces, 3))):
        depth = 0.9 - 0.14 * out[2] + random.uniform(-0.03, 0.03)
        stone = stone.without(beyond(centre + depth * out * radii, out / radii), 0.012)
    return stone


def rock() -> Model:
    model = Model()
    main = _boulder((-0.06, 0.05, 0.1), (0.48, 0.48, 0.5), 15).without(below(0))
    model.add(sculpt(main, 1100), "#84858f", Paint(above(0.3), "#bdbab6", 0.25))
    for index, (x, y, _) in enumerate(ring(7, -0.6)):
        size = (0.25, 0.16, 0.1, 0.12, 0.11, 0.15, 0.18)[index]
        stone = _boulder(((0.53 - size) * x, (0.53 - size) * y, 0.04), (size, size, 1.25 * size), 7 + index)
        model.add(sculpt(stone.without(below(0)), int(1100 * size)), ("#a59c92", "#8b8c96")[index % 2])
    return model


def little_tree() -> Model:
    model = Model(tallest=1.3)
    _add_trunk(model, 0.45)
    _add_foliage(model, (0, 0, 0.75), (0.31, 0.31, 0.37), 24, -0.9, 1800, ("#267a38", "#58ae38"), 90)
    return model


def apple_tree() -> Model:
    model = Model()
    _add_trunk(model, 0.62)
    crown = _add_foliage(model, (0, 0, 0.86), (0.33, 0.33, 0.21), 17, -0.7, 1200, ("#267a38", "#58ae38"), 40)
    for out in scattered(15, -0.35):
        add_apple(model, crown.nearest(np.array([0, 0, 0.86]) + out * (0.5, 0.5, 0.4)) + 0.015 * out, 0.075)
    add_apple(model, (0.22, -0.24, 0.06), 0.066)
    return model


def shell() -> Model:
    """A scallop, with its hinge towards -x."""
    model, hinge = Model(), np.array([-0.4, 0, 0.04])
    ribs = []
    for angle in _RIB_ANGLE * np.arange(-4, 5):
        x, y = (0.8 - 0.2 * angle**2) * np.array([np.cos(angle), np.sin(angle)])
        arch = 0.21 * np.cos(1.35 * angle)
        ribs.append(
            limb(
                (-0.4, 0, 0.05, 0.035),
                (-0.4 + 0.45 * x, 0.45 * y, 0.05 + arch, 0.058),
                (-0.4 + x, y, 0.05, 0.078),
            )
        )
    ears = limb((-0.4, -0.17, 0.03, 0.045), (-0.4, 0.17, 0.03, 0.045))
    whole = blend(
        0.012,
        *ribs,
        ears,
        ball((-0.33, 0, 0.02), (0.12, 0.2, 0.05)),
        ball((-0.02, 0, 0.02), (0.36, 0.36, 0.18)),
    ).without(below(0))
    grooves = Paint(
        lambda points: np.cos(np.arctan2(points[:, 1], points[:, 0] + 0.4) * math.tau / _RIB_ANGLE) + 0.3,
        "#ee7f78",
        0.9,
    )
    model.add(sculpt(whole, 2400), "#fff0dc", grooves, Paint(ball(hinge, 0.27), "#fb9a8a", 0.2))
    return model
