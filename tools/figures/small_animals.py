"""Animals that keep close to the ground, and so are known by their backs."""

import numpy as np

from figures.fields import Knot, above, ball, below, blend, limb
from figures.model import BLACK, PITCH, ROLL, WHITE, YAW, Gait, Joint, Model, Paint, Vector
from figures.surfaces import Surface, bead, joined, lathe, patch, ring, sculpt, tube


def frog() -> Model:
    model, green = Model(Gait(cadence=1.7, hop=0.2, breath=0.035)), "#4fc22e"
    bumps = ball((0.19, 0.135, 0.45), 0.095)
    body = blend(
        0.08,
        ball((-0.07, 0, 0.2), (0.28, 0.21, 0.17), (0, -22, 0)),
        ball((0.18, 0, 0.31), (0.2, 0.23, 0.125)),
    )
    hind = blend(
        0.02,
        limb((-0.24, 0.14, 0.11, 0.09), (-0.05, 0.31, 0.18, 0.07)),
        limb((-0.05, 0.32, 0.16, 0.055), (-0.22, 0.3, 0.04, 0.04)),
    )
    arm = limb((0.12, 0.15, 0.22, 0.05), (0.16, 0.22, 0.12, 0.04), (0.23, 0.19, 0.03, 0.034))
    whole = blend(0.03, body, bumps.paired(), hind.paired(), arm.paired())
    model.add(sculpt(whole, 1400), green, Paint(ball((0.27, 0, 0.15), (0.24, 0.16, 0.15)), "#f4f3b0", 0.02))
    for (x, y), angles, length, joint in (
        ((0.23, 0.19), (-25, 15, 55), 0.12, Joint((0.12, 0.15, 0.22), PITCH, stride=0.4)),
        ((-0.2, 0.31), (15, 40, 65), 0.19, Joint((-0.22, 0.14, 0.14), PITCH, stride=-0.28)),
    ):
        for angle in np.radians(angles):
            end = x + length * np.cos(angle), y + length * np.sin(angle)
            toe = tube((x, y, 0.028, 0.028), (end[0], end[1], 0.026, 0.028), sides=5)
            model.add_pair(toe, "#9bd934", joint=joint)
        model.bend_pair(arm if x > 0 else hind, joint)
    for spot, radius in (
        ((-0.03, 0.08, 0.4), 0.042),
        ((-0.18, 0.07, 0.33), 0.036),
        ((-0.1, 0.26, 0.26), 0.034),
    ):
        model.add(patch(whole, spot, radius).paired(), "#237a26")
    smile = whole.nearest(
        np.array(
            [
                (0.18 + 0.21 * np.cos(turn), 0.24 * np.sin(turn), 0.3 + 0.03 * turn**2)
                for turn in np.linspace(-1.1, 1.1, 7)
            ]
        )
    )
    model.add(tube(*((x, y, z, 0.011) for x, y, z in smile), sides=4), "#1d4d1c")
    model.add_eyes(bumps, (0.26, 0.165, 0.5), 0.046, rim=WHITE)
    return model


def crab() -> Model:
    model, red = Model(Gait(cadence=3.0, waddle=0.04)), "#ee4a2c"
    shell = blend(
        0.06,
        ball((0, 0, 0.19), (0.2, 0.27, 0.11)),
        limb((0.02, 0.2, 0.2, 0.05), (0.03, 0.31, 0.21, 0.012)).paired(),
    )
    model.add(
        sculpt(shell, 520), red, Paint(above(0.3), "#fb7a45", 0.06), Paint(below(0.14), "#fbd9ae", 0.025)
    )
    claw = blend(
        0.025,
        ball((0.31, 0.29, 0.23), (0.1, 0.095, 0.07)),
        limb((0.35, 0.33, 0.24, 0.055), (0.46, 0.29, 0.26, 0.042), (0.52, 0.2, 0.27, 0.012)),
        limb((0.32, 0.24, 0.24, 0.045), (0.38, 0.17, 0.25, 0.03), (0.44, 0.14, 0.26, 0.011)),
        limb((0.08, 0.2, 0.17, 0.04), (0.16, 0.33, 0.18, 0.036), (0.26, 0.31, 0.22, 0.04)),
    )
    model.add_pair(
        sculpt(claw, 380),
        red,
        Paint(ball((0.5, 0.16, 0.27), 0.09), "#ffd9b0", 0.03),
        joint=Joint((0.08, 0.2, 0.17), PITCH, stride=0.08, idle=0.13, idle_rate=0.5),
    )
    for index, x in enumerate((0.0, -0.07, -0.13)):
        y, back = 0.22 - 0.04 * index, 0.09 * index
        leg = tube(
            (x, y, 0.16, 0.034),
            (x - 0.6 * back, y + 0.16, 0.18, 0.032),
            (x - back - 0.03, y + 0.25, 0.01, 0.012),
            rings=6,
        )
        model.add_pair(
            leg, "#d93a24", joint=Joint((x, y, 0.16), ROLL, stride=0.3, phase=index / 2), delay=0.5
        )
    model.add(tube((0.13, 0.07, 0.24, 0.024), (0.16, 0.085, 0.35, 0.02)).paired(), red)
    model.add(bead((0.165, 0.088, 0.38), 0.06, 10).paired(), WHITE)
    model.add_eyes(ball((0.165, 0.088, 0.38), 0.06), (0.21, 0.1, 0.42), 0.031)
    smile = shell.nearest(np.array([(0.21, y, 0.2 + 6 * y * y) for y in (-0.06, 0, 0.06)]))
    model.add(tube(*((x, y, z, 0.009) for x, y, z in smile), sides=4, rings=6), "#701a14")
    return model


def tortoise() -> Model:
    model, skin = Model(Gait(cadence=1.1, waddle=0.04, breath=0.008)), "#b5c65a"
    centre, radii = np.array([-0.06, 0, 0.13]), np.array([0.33, 0.28, 0.27])
    dome = ball(centre, radii)
    model.add(sculpt(dome.without(below(0.1)), 420), "#4c3218")
    model.add(
        lathe([(0, 0.08), (0.95, 0.085), (1.1, 0.115), (1.07, 0.15), (0.95, 0.17)], 20).placed(
            (-0.06, 0, 0), scale=(0.33, 0.28, 1)
        ),
        "#d9ac55",
    )
    plates = (
        [((0, 0, 1), 0.105)]
        + [(0.75 * out + (0, 0, 0.68), 0.098) for out in ring(6)]
        + [(0.95 * out + (0, 0, 0.3), 0.052) for out in ring(6, np.pi / 6)]
    )
    for out, radius in plates:
        place = centre + radii * np.asarray(out)
        model.add(
            patch(dome, place, radius * 1.13, 0.012, sides=6, rings=3),
            "#a06a28",
            Paint(ball(place, 0.55 * radius), "#eec15c", 0.03),
        )
    head = blend(
        0.04, limb((0.2, 0, 0.14, 0.07), (0.34, 0, 0.22, 0.06)), ball((0.41, 0, 0.27), (0.115, 0.098, 0.09))
    )
    model.add(sculpt(head, 380), skin)
    model.add_eyes(head, (0.46, 0.07, 0.32), 0.026)
    for x, reach, phase in ((0.12, 0.09, 0.0), (-0.24, -0.07, 0.5)):
        leg = limb((x, 0.19, 0.1, 0.06), (x + reach, 0.29, 0.05, 0.068)).without(below(0))
        model.add_pair(sculpt(leg, 100), skin, joint=Joint((x, 0.15, 0.1), YAW, 0.35, phase))
    model.add(
        tube((-0.36, 0, 0.1, 0.04), (-0.49, 0, 0.06, 0.01)), skin, joint=Joint((-0.36, 0, 0.1), YAW, idle=0.3)
    )
    return model


def _feelers(*knots: Knot) -> Surface:
    return joined(tube(*knots, sides=5), bead(knots[-1][:3], 2.3 * knots[-1][3], 6)).paired()


def ladybird() -> Model:
    model = Model(Gait(cadence=3.5, waddle=0.03))
    dome, head = ball((-0.07, 0, 0.12), (0.36, 0.32, 0.28)), ball((0.28, 0, 0.16), (0.15, 0.18, 0.125))
    model.add(
        sculpt(dome.without(below(0.07)), 800), "#e81e1e", Paint(ball((0, 0, 0.45), 0.15), "#fb4430", 0.12)
    )
    seam = [
        (-0.07 + 0.36 * np.cos(turn), 0.0, 0.12 + 0.28 * np.sin(turn), 0.012)
        for turn in np.linspace(0.3, 3.25, 9)
    ]
    model.add(tube(*seam, sides=4), BLACK)
    for spot, radius in (
        ((0.08, 0.14, 0.35), 0.062),
        ((-0.08, 0.28, 0.24), 0.066),
        ((-0.13, 0.11, 0.38), 0.062),
        ((-0.31, 0.15, 0.27), 0.06),
    ):
        model.add(patch(dome, spot, radius, sides=12, rings=2).paired(), BLACK)
    model.add(sculpt(head, 260), "#2c2629")
    model.add_eyes(head, (0.37, 0.09, 0.24), 0.033, rim=WHITE)
    model.add(_feelers((0.33, 0.04, 0.26, 0.012), (0.4, 0.08, 0.36, 0.011), (0.48, 0.15, 0.37, 0.012)), BLACK)
    for index, x in enumerate((0.1, -0.07, -0.22)):
        reach = 0.1 * (1 - index)
        leg = tube(
            (x, 0.22, 0.09, 0.024),
            (x + 0.6 * reach, 0.35, 0.08, 0.022),
            (x + reach, 0.41, 0.01, 0.02),
            sides=5,
        )
        model.add_pair(leg, BLACK, joint=Joint((x, 0.2, 0.09), YAW, 0.3, index / 2), delay=0.5)
    return model


def _add_wings(
    model: Model, centre: Vector, radii: Vector, turn: float, colour: str, spots: dict[Vector, str]
) -> None:
    """A spot is its x, y and radius."""
    flap = Joint((0, 0.02, 0.07), ROLL, stride=0.45, idle=0.18, idle_rate=0.6)

    def band(*profile: tuple[float, float]) -> Surface:
        disc = lathe(profile, 22)
        disc.points[:, 0] *= 1 + 0.35 * disc.points[:, 1]  # Narrower towards the root.
        return disc.placed(centre, (0, 0, turn), radii)

    parts = [
        (band((0.84, -1), (1, 0), (0.84, 1)), "#1d2148"),
        (joined(band((0, -1), (0.84, -1)), band((0.84, 1), (0.45, 1), (0, 1))), colour),
        *((bead((x, y, centre[2]), (radius, radius, 0.03)), tint) for (x, y, radius), tint in spots.items()),
    ]
    root = Paint(ball(flap.pivot, 0.1), "#2743c4", 0.12)
    for surface, tint in parts:
        model.add_pair(surface.placed(flap.pivot, (24, 0, 0)), tint, root, joint=flap)


def butterfly() -> Model:
    model = Model(Gait(cadence=3.0, hop=0.06, breath=0.0))
    spots = {(0.23, 0.39, 0.042): WHITE, (0.11, 0.35, 0.028): WHITE, (0.24, 0.27, 0.026): WHITE}
    _add_wings(model, (0.15, 0.25, 0.008), (0.17, 0.28, 0.014), -28, "#2a8cf5", spots)
    _add_wings(
        model, (-0.15, 0.18, -0.008), (0.15, 0.21, 0.014), 36, "#58bcfa", {(-0.2, 0.24, 0.05): "#ffc526"}
    )
    head = ball((0.2, 0, 0.1), 0.066)
    model.add(
        sculpt(
            blend(0.025, limb((0.1, 0, 0.07, 0.052), (-0.08, 0, 0.06, 0.046), (-0.26, 0, 0.05, 0.022)), head),
            320,
        ),
        "#3a2c3c",
    )
    model.add_eyes(head, (0.24, 0.04, 0.14), 0.016, rim=WHITE)
    model.add(_feelers((0.22, 0.02, 0.15, 0.009), (0.33, 0.04, 0.22, 0.009), (0.42, 0.1, 0.23, 0.01)), BLACK)
    return model
