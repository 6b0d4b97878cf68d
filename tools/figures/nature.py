"""Plants, a rock and a shell."""

import numpy as np
from numpy.typing import ArrayLike

from figures.fields import Solid, above, ball, below, beyond, blend, limb, unit
from figures.model import WHITE, Model, Paint
from figures.surfaces import Surface, bead, lathe, patch, ring, scattered, sculpt, tube
from immersive.arrays import Floats, lengths

SOIL = "#5a3a26"


def leaf(length: float, width: float) -> Surface:
    """Along z from the origin."""
    return lathe([(0, 0), (1, 0.5), (0, 1)], 4).placed(scale=(0.25 * width, width, length))


def add_apple(model: Model, centre: ArrayLike, radius: float) -> None:
    model.add(bead(centre, (radius, radius, 0.92 * radius)), "#e8231f")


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
    lumps = [ball(middle + axes * out, random.uniform(0.14, 0.17)) for out in scattered(clumps, lowest)]
    crown = blend(0.025, ball(middle, axes + 0.06), *lumps).without(below(0))
    sunlit = Paint(above(middle[2] + 0.6 * axes[2]), colours[1], 1.1 * axes[2])
    model.add(sculpt(crown, triangles), colours[0], sunlit)
    roots = crown.nearest(middle + (axes + 0.15) * scattered(leaves, max(lowest, -0.4)))
    for root, out in zip(roots, crown.normals(roots), strict=True):
        droop = unit(np.cross(out, np.cross((0, 0, -1) + 0.6 * random.normal(size=3), out)))
        model.add(
            leaf(0.13, 0.042).aimed(root - 0.02 * droop, droop + 0.4 * out),
            colours[1],
            Paint(above(middle[2] + axes[2]), "#b4dd55", 0.3),
        )
    return crown


def _add_trunk(model: Model, height: float) -> None:
    roots = [limb((0, 0, 0.12, 0.05), (0.15 * x, 0.15 * y, 0.0, 0.035)) for x, y, _ in ring(5)]
    forks = [limb((0, 0, 0.6 * height, 0.055), (0.17 * x, 0.17 * y, height, 0.04)) for x, y, _ in ring(3)]
    trunk = blend(0.04, limb((0, 0, 0, 0.085), (0.01, 0, height, 0.06)), *roots, *forks)
    model.add(sculpt(trunk.without(below(0)), 260), "#8a5a36")


def flower_bush() -> Model:
    model = Model()
    bush = _add_foliage(model, (0, 0, 0.14), (0.35, 0.35, 0.3), 26, -0.1, 1100, ("#1f6e34", "#3f9a38"), 36)
    for index, out in enumerate(scattered(21, 0.1)):
        place = bush.nearest(np.array([0, 0, 0.14]) + 0.5 * out)
        _add_flower(
            model,
            place + 0.025 * out,
            out + np.array([0, 0, 0.4]),
            0.09,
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


def rock() -> Model:
    model, random = Model(), np.random.default_rng(4)
    stone = ball((0, 0, 0.1), (0.52, 0.52, 0.5)).without(below(0))
    for out in unit(scattered(17, 0.05) + 0.1 * random.normal(size=(17, 3))):
        stone = stone.without(
            beyond((0, 0, 0.1) + out * (0.47 - 0.1 * out[2] + random.uniform(-0.02, 0.01)), out), 0.025
        )
    moss = blend(
        0.05,
        ball((-0.2, 0.15, 0.42), 0.17),
        ball((-0.03, 0.25, 0.4), 0.11),
        ball((-0.35, 0.02, 0.3), 0.1),
        ball((0.25, -0.38, 0.05), 0.14),
    )
    model.add(sculpt(stone, 1100), "#84868e", Paint(above(0.35), "#b4b3b2", 0.25), Paint(moss, "#6f9f3a"))
    for place, radius in (
        ((0.2, -0.15, 0.42), 0.04),
        ((0.27, -0.08, 0.4), 0.025),
        ((-0.15, -0.33, 0.3), 0.035),
    ):
        model.add(patch(stone, place, radius), "#d9d6b4")
    return model


def little_tree() -> Model:
    model = Model(tallest=1.3)
    _add_trunk(model, 0.45)
    _add_foliage(model, (0, 0, 0.75), (0.32, 0.32, 0.38), 34, -0.9, 1800, ("#226f38", "#62b53c"), 90)
    return model


def apple_tree() -> Model:
    model = Model()
    _add_trunk(model, 0.62)
    crown = _add_foliage(model, (0, 0, 0.86), (0.34, 0.34, 0.22), 26, -0.7, 1200, ("#2a7a36", "#6fba40"), 40)
    for out in scattered(15, -0.35):
        add_apple(model, crown.nearest(np.array([0, 0, 0.86]) + out * (0.5, 0.5, 0.4)) + 0.015 * out, 0.066)
    add_apple(model, (0.22, -0.24, 0.06), 0.066)
    return model


def shell() -> Model:
    """A scallop, with its hinge towards -x."""
    model, hinge = Model(), np.array([-0.4, 0, 0.04])
    ribs = []
    for angle in np.linspace(-0.85, 0.85, 9):
        x, y = (0.8 - 0.2 * angle**2) * np.array([np.cos(angle), np.sin(angle)])
        arch = 0.17 * np.cos(1.35 * angle)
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
        ball((-0.02, 0, 0.02), (0.36, 0.36, 0.15)),
    ).without(below(0))
    stripes = Paint(lambda points: np.abs(lengths(points - hinge) - 0.56) - 0.035, "#fb9a8c")
    model.add(sculpt(whole, 2000), "#fff0dc", Paint(ball(hinge, 0.3), "#f8807e", 0.2), stripes)
    return model
