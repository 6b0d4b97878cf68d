"""The furry animals. Heads and telltale features are oversized, so that they read when small."""

import numpy as np

from figures.fields import Solid, above, ball, below, beyond, blend, limb, squashed, unit
from figures.model import BLACK, PITCH, ROLL, WHITE, YAW, Gait, Joint, Model, Paint
from figures.surfaces import bead, joined, lathe, patch, scattered, sculpt, tube

_PINK, _CREAM = "#f59aa6", "#fdeed2"


def _legs(model: Model, front: float, back: float, apart: float, hip: float, radius: float) -> Solid:
    """Four that trot, with paws."""
    legs = []
    for x, phase in ((front, 0.0), (back, 0.5)):
        shin = limb(
            (x, 0.85 * apart, hip, 1.5 * radius),
            (x - 0.01, apart, hip / 2, radius),
            (x, apart, radius, 0.95 * radius),
        )
        leg = blend(
            0.02, shin, ball((x + 0.35 * radius, apart, 0.7 * radius), radius * np.array([1.4, 1.1, 0.8]))
        )
        model.bend_pair(leg, Joint((x, apart, hip), PITCH, stride=0.55, phase=phase), delay=0.5)
        legs.append(leg.paired())
    return blend(0.001, *legs)


def rabbit() -> Model:
    model = Model(Gait(cadence=2.2, hop=0.16), tallest=1.1)
    head = blend(
        0.06,
        ball((0.2, 0, 0.5), (0.19, 0.17, 0.165)),
        ball((0.25, 0.06, 0.44), 0.11).paired(),
        ball((0.34, 0, 0.46), 0.07),
    )
    paw, foot = (
        limb((0.15, 0.08, 0.22, 0.06), (0.22, 0.085, 0.045, 0.048)),
        ball((0, 0.19, 0.04), (0.14, 0.06, 0.045)),
    )
    body = blend(
        0.07,
        ball((-0.1, 0, 0.23), (0.27, 0.2, 0.22)),
        ball((0.09, 0, 0.28), 0.16),
        ball((-0.13, 0.13, 0.16), (0.16, 0.11, 0.15)).paired(),
    )
    whole = blend(0.035, body, head, paw.paired(), foot.paired())
    model.add(
        sculpt(whole, 1500),
        "#e9e4e2",
        Paint(above(0.6), "#d5cdd0", 0.1),
        Paint(ball((-0.15, 0, 0.48), (0.26, 0.2, 0.14)), "#cfc6c9", 0.08),
        Paint(ball((0.33, 0, 0.3), 0.2), WHITE, 0.04),
    )
    ear = ball((0, 0, 0.2), (0.045, 0.08, 0.24)).without(ball((0.045, 0, 0.22), (0.045, 0.052, 0.18)))
    lining = ball((0, 0, 0.22), (0.1, 0.05, 0.17))
    pink, fur = sculpt(ear, 300).split(lambda points: np.maximum(lining(points), -0.014 - points[:, 0]))
    for surface, colour in ((pink, _PINK), (fur, "#e2dcdc")):
        model.add_pair(
            surface.placed(turn=(0, 0, 22), scale=1.12).placed((0.17, 0.06, 0.59), (-27, -40, 0)),
            colour,
            joint=Joint((0.15, 0.06, 0.6), PITCH, stride=0.22, idle=0.07),
        )
    model.add(
        sculpt(blend(0.02, *(ball((-0.41, 0, 0.22) + 0.04 * out, 0.06) for out in scattered(9))), 160), WHITE
    )
    model.add(bead((0.405, 0, 0.485), (0.022, 0.032, 0.022)), "#e8687f")
    model.add_eyes(whole, (0.32, 0.12, 0.55), 0.036)
    model.bend_pair(paw, Joint((0.15, 0.08, 0.24), PITCH, stride=0.6))
    model.bend_pair(foot, Joint((-0.1, 0.17, 0.12), PITCH, stride=-0.5))
    return model


def fox() -> Model:
    model, dark = Model(Gait(cadence=2.2, hop=0.02)), "#3b2624"
    snout = limb((0.29, 0, 0.53, 0.085), (0.48, 0, 0.52, 0.028))
    cheeks = limb((0.23, 0.09, 0.52, 0.09), (0.18, 0.24, 0.5, 0.015)).paired()
    head = blend(0.06, ball((0.21, 0, 0.57), (0.165, 0.18, 0.15)), snout, cheeks)
    ear = squashed(limb((0.16, 0.1, 0.67, 0.092), (0.16, 0.2, 0.88, 0.014)), (0.16, 0, 0), (0.6, 1, 1))
    # The brush sweeps to one side, to show from the front and from above.
    tail = limb(
        (-0.2, 0, 0.33, 0.045),
        (-0.31, -0.03, 0.38, 0.105),
        (-0.4, -0.12, 0.48, 0.125),
        (-0.43, -0.28, 0.66, 0.015),
    )
    body = limb((-0.13, 0, 0.3, 0.125), (0.08, 0, 0.3, 0.14), (0.17, 0, 0.45, 0.11))
    whole = blend(0.035, body, head, ear.paired(), tail, _legs(model, 0.11, -0.15, 0.085, 0.26, 0.04))
    bib = blend(0.04, ball((0.35, 0, 0.44), (0.26, 0.4, 0.105)), ball((0.22, 0, 0.33), (0.11, 0.105, 0.16)))
    white = Paint(blend(0.01, bib, ball((-0.43, -0.29, 0.67), 0.21)), WHITE)
    ear_tips = Paint(ball((0.16, 0.21, 0.9), 0.125).paired(), dark)
    model.add(sculpt(whole, 1950), "#f97c1a", white, ear_tips, Paint(below(0.13), dark, 0.025))
    model.add(patch(whole, (0.23, 0.135, 0.735), (0.034, 0.045), rings=2).paired(), _CREAM)
    model.add(bead((0.5, 0, 0.53), 0.032), BLACK)
    model.add_eyes(whole, (0.34, 0.095, 0.63), 0.032)
    model.bend(tail, Joint((-0.2, 0, 0.33), YAW, stride=0.1, idle=0.16, idle_rate=0.5))
    return model


def deer() -> Model:
    model = Model(Gait(cadence=1.7, hop=0.02), tallest=1.35)
    head = blend(
        0.05, ball((0.29, 0, 0.78), (0.125, 0.115, 0.11)), limb((0.33, 0, 0.76, 0.07), (0.45, 0, 0.73, 0.042))
    )
    ears = ball((0.25, 0.19, 0.84), (0.028, 0.12, 0.062), (18, -30, 0)).paired()
    tail = ball((-0.37, 0, 0.57), (0.04, 0.045, 0.075), (0, -35, 0))
    body = blend(
        0.06,
        limb((-0.21, 0, 0.45, 0.14), (0.1, 0, 0.45, 0.14)),
        limb((0.15, 0, 0.5, 0.09), (0.25, 0, 0.73, 0.065)),
    )
    whole = blend(0.03, body, head, ears, tail, _legs(model, 0.13, -0.24, 0.085, 0.39, 0.033))
    pale = blend(
        0.03,
        ball((0.29, 0, 0.56), (0.085, 0.08, 0.18), (0, 20, 0)),
        ball((0.43, 0, 0.69), (0.13, 0.1, 0.045)),
        ball((-0.41, 0, 0.52), 0.085),
    )
    model.add(
        sculpt(whole, 1600),
        "#c4843f",
        Paint(ball((-0.05, 0, 0.62), (0.3, 0.07, 0.08)), "#96582a", 0.05),
        Paint(pale, _CREAM),
        Paint(below(0.055), "#3b2a24"),
    )
    model.add(patch(whole, (0.28, 0.2, 0.86), (0.06, 0.03), rings=2).paired(), "#f6c9b4")
    for spot in [
        (-0.24, 0.06, 0.6),
        (-0.12, 0.05, 0.6),
        (0, 0.06, 0.6),
        (-0.19, 0.13, 0.53),
        (-0.06, 0.13, 0.53),
        (0.06, 0.13, 0.53),
    ]:
        model.add(patch(whole, spot, (0.026, 0.021), sides=8).paired(), WHITE)
    antler = joined(
        tube(
            (0.27, 0.05, 0.86, 0.023),
            (0.23, 0.12, 1.0, 0.022),
            (0.16, 0.22, 1.09, 0.02),
            (0.15, 0.25, 1.21, 0.012),
        ),
        tube((0.25, 0.09, 0.96, 0.02), (0.32, 0.12, 1.01, 0.017), (0.35, 0.13, 1.07, 0.011)),
        tube((0.2, 0.16, 1.04, 0.02), (0.21, 0.13, 1.12, 0.016), (0.22, 0.12, 1.18, 0.011)),
        tube((0.16, 0.22, 1.09, 0.018), (0.08, 0.29, 1.14, 0.011)),
    )
    model.add(antler.paired(), "#f3e0b8", Paint(below(0.93), "#8a6540", 0.08))
    model.add(bead((0.485, 0, 0.745), (0.024, 0.03, 0.023)), BLACK)
    model.add_eyes(whole, (0.36, 0.09, 0.82), 0.029)
    model.bend(tail, Joint((-0.33, 0, 0.51), ROLL, idle=0.3, idle_rate=0.9))
    return model


def hedgehog() -> Model:
    model = Model(Gait(cadence=3.0, waddle=0.06))
    face = blend(
        0.08, ball((0.17, 0, 0.2), (0.2, 0.19, 0.16)), limb((0.28, 0, 0.18, 0.085), (0.47, 0, 0.21, 0.03))
    )
    centre, radii = np.array([-0.08, 0, 0.2]), np.array([0.33, 0.27, 0.25])
    coat = ball(centre, radii).without(below(0.05))
    model.add(sculpt(face, 450), "#f3d3a4", Paint(beyond((0.45, 0, 0), (1, 0, 0)), "#c99a6b", 0.08))
    model.add(sculpt(coat, 260), "#4a3226")
    spine = lathe([(0.048, -0.02), (0.03, 0.06), (0, 0.145)], 4)
    tip = Paint(lambda points: 0.1 - coat(points), "#ead6b2", 0.04)
    for out in scattered(135, lowest=-0.3):
        root = centre + radii * out
        if face(root) > 0.015:
            model.add(spine.aimed(root, unit(out / radii) - (0.55, 0, -0.1)), "#5b3c2a", tip)
    model.add(bead((0.23, 0.16, 0.33), (0.025, 0.048, 0.05), turn=(0, 0, 25)).paired(), "#e9ab8e")
    model.add(bead((0.5, 0, 0.22), 0.038), BLACK)
    model.add_eyes(face, (0.33, 0.1, 0.28), 0.031)
    for x, phase in ((0.17, 0.0), (-0.2, 0.5)):
        model.add_pair(
            bead((x + 0.03, 0.16, 0.035), (0.07, 0.045, 0.04)),
            "#c98d6e",
            joint=Joint((x, 0.16, 0.2), PITCH, 0.35, phase),
            delay=0.5,
        )
    return model


def squirrel() -> Model:
    model = Model(Gait(cadence=2.6, hop=0.13), tallest=1.05)
    head = blend(0.05, ball((0.18, 0, 0.58), (0.15, 0.14, 0.13)), ball((0.29, 0, 0.55), (0.08, 0.07, 0.06)))
    ears = squashed(
        limb((0.13, 0.08, 0.68, 0.048), (0.12, 0.12, 0.85, 0.012)), (0.13, 0, 0), (0.65, 1, 1)
    ).paired()
    foot = ball((0.15, 0.13, 0.03), (0.11, 0.045, 0.035))
    body = blend(
        0.05,
        limb((0.03, 0, 0.2, 0.17), (0.13, 0, 0.42, 0.11)),
        ball((0.04, 0.12, 0.14), (0.14, 0.085, 0.13)).paired(),
    )
    arms = limb((0.15, 0.1, 0.4, 0.045), (0.24, 0.12, 0.33, 0.036), (0.33, 0.065, 0.35, 0.03)).paired()
    whole = blend(0.03, body, head, ears, foot.paired(), arms)
    belly = blend(0.03, ball((0.22, 0, 0.27), (0.11, 0.085, 0.22)), ball((0.3, 0, 0.48), (0.12, 0.11, 0.055)))
    model.add(sculpt(whole, 1350), "#a63a20", Paint(belly, _CREAM), Paint(above(0.79), "#5e2415", 0.03))
    # The tail is broader and paler than the body, so that it shows from the front and from above.
    spine = [(0, 0, 0, 0.06), (-0.16, 0, 0.14, 0.11), (-0.12, 0, 0.4, 0.14), (-0.12, 0, 0.64, 0.145)]
    curl = [(-0.29, 0, 0.72, 0.115), (-0.39, 0, 0.59, 0.08), (-0.33, 0, 0.5, 0.05)]
    tail = sculpt(limb(*spine, *curl), 760).placed((-0.1, 0, 0.12), (8, -5, 10), (1, 1.4, 0.95))
    flick = Joint((-0.1, 0, 0.12), PITCH, stride=0.12, idle=0.05, idle_rate=0.6)
    model.add(tail, "#b24a26", Paint(above(0.8), "#dc9060", 0.35), joint=flick)
    model.add(bead((0.36, 0, 0.35), (0.06, 0.06, 0.075), 10), "#e2b04e")
    model.add(
        lathe([(0.05, 0), (0.072, 0.01), (0.055, 0.045), (0.012, 0.06), (0, 0.095)], 10).placed(
            (0.36, 0, 0.37)
        ),
        "#6b4423",
    )
    model.add(bead((0.368, 0, 0.565), 0.021), BLACK)
    model.add_eyes(whole, (0.27, 0.1, 0.63), 0.031, rim=_CREAM)
    model.bend_pair(foot, Joint((0.05, 0.13, 0.1), PITCH, stride=0.5))
    return model


def sheep() -> Model:
    model, dark = Model(Gait(cadence=1.9, hop=0.02, waddle=0.04)), "#433a3e"
    centre, radii = np.array([-0.06, 0, 0.39]), np.array([0.28, 0.2, 0.17])
    curls = [ball(centre + radii * out, 0.092) for out in scattered(30, lowest=-0.75)]
    model.add(sculpt(blend(0.012, ball(centre, radii + 0.025), *curls), 1700), "#fffaee")
    head = blend(
        0.06, ball((0.33, 0, 0.53), (0.115, 0.115, 0.12)), ball((0.42, 0, 0.47), (0.09, 0.078, 0.075))
    )
    ears = ball((0.3, 0.18, 0.55), (0.045, 0.095, 0.026), (-18, 20, 0)).paired()
    model.add(sculpt(blend(0.02, head, ears), 420), dark)
    model.add(
        sculpt(blend(0.012, *(ball((0.29, 0, 0.63) + 0.05 * out, 0.052) for out in scattered(6, 0))), 150),
        "#fffaee",
    )
    model.add(patch(head, (0.52, 0, 0.5), (0.03, 0.018)), _PINK)
    model.add_eyes(head, (0.41, 0.075, 0.57), 0.023, rim=WHITE)
    model.add(
        bead((-0.44, 0, 0.42), (0.06, 0.05, 0.07)),
        "#fffaee",
        joint=Joint((-0.38, 0, 0.5), ROLL, idle=0.35, idle_rate=1.1),
    )
    for x, phase in ((0.11, 0.0), (-0.22, 0.5)):
        leg = tube(
            (x, 0.11, 0.27, 0.048), (x, 0.11, 0.1, 0.036), (x + 0.005, 0.11, 0.0, 0.043), sides=7, rings=3
        )
        model.add_pair(leg, dark, joint=Joint((x, 0.11, 0.27), PITCH, 0.5, phase), delay=0.5)
    return model


def dog() -> Model:
    model = Model(Gait(cadence=2.2, hop=0.025))
    head = blend(
        0.04, ball((0.26, 0, 0.58), (0.155, 0.15, 0.145)), ball((0.4, 0, 0.54), (0.11, 0.085, 0.068))
    )
    tail = limb((-0.26, 0, 0.39, 0.042), (-0.37, 0, 0.48, 0.04), (-0.38, 0, 0.63, 0.026))
    body = limb((-0.17, 0, 0.32, 0.13), (0.09, 0, 0.32, 0.145), (0.21, 0, 0.48, 0.1))
    whole = blend(0.035, body, head, tail, _legs(model, 0.12, -0.19, 0.09, 0.27, 0.046))
    white = blend(
        0.03,
        ball((0.45, 0, 0.52), (0.115, 0.13, 0.1)),
        ball((0.36, 0, 0.66), (0.13, 0.028, 0.12)),
        ball((0.25, 0, 0.3), (0.11, 0.11, 0.16)),
        ball((-0.38, 0, 0.65), 0.085),
    )
    model.add(
        sculpt(whole, 1600),
        "#e0a04c",
        Paint(ball((-0.08, 0, 0.46), (0.18, 0.22, 0.14)), "#6b3f22"),
        Paint(white, WHITE),
        Paint(below(0.12), WHITE, 0.02),
    )
    ear = blend(
        0.05,
        ball((0.23, 0.135, 0.67), (0.05, 0.05, 0.03)),
        ball((0.22, 0.19, 0.56), (0.075, 0.032, 0.12), (14, 0, 0)),
    )
    model.add_pair(sculpt(ear, 130), "#6b3f22", joint=Joint((0.23, 0.13, 0.68), ROLL, stride=0.2, idle=0.04))
    model.add(
        lathe([(0.11, -0.025), (0.132, -0.018), (0.128, 0.018), (0.1, 0.025)], 14).aimed(
            (0.185, 0, 0.44), (0.55, 0, 0.8)
        ),
        "#dc2f33",
    )
    model.add(bead((0.5, 0, 0.57), (0.03, 0.04, 0.029)), BLACK)
    model.add(bead((0.46, 0, 0.47), (0.05, 0.033, 0.014), turn=(0, 50, 0)), "#f2687c")
    model.add_eyes(whole, (0.37, 0.08, 0.65), 0.029)
    model.bend(tail, Joint((-0.26, 0, 0.37), ROLL, idle=0.45, idle_rate=2.0))
    return model
