"""The owl and the duck."""

import numpy as np

from figures.fields import above, ball, below, beyond, blend, limb, squashed
from figures.model import BLACK, PITCH, ROLL, WHITE, YAW, Gait, Joint, Model, Paint
from figures.surfaces import bead, joined, patch, sculpt, tube

_ORANGE = "#f7801e"


def owl() -> Model:
    model, cream = Model(Gait(cadence=2.0, hop=0.08), tallest=1.1), "#f5e4c4"
    head = ball((0.0, 0, 0.62), (0.27, 0.31, 0.22), (0, 15, 0))
    tufts = limb((-0.09, 0.17, 0.75, 0.07), (-0.17, 0.3, 0.89, 0.014)).paired()
    tail = ball((-0.27, 0, 0.1), (0.15, 0.11, 0.035), (0, -20, 0))
    whole = blend(0.06, ball((0, 0, 0.31), (0.28, 0.28, 0.29)), head, tufts, tail)
    belly = Paint(ball((0.25, 0, 0.26), (0.17, 0.19, 0.2)), cream)
    model.add(sculpt(whole, 1000), "#86695a", Paint(above(0.87), "#4a3a36", 0.04), belly)
    # The face looks up, to be seen from above.
    eye = whole.nearest(np.array([0.16, 0.13, 0.76]))
    for radius, lift, colour, rings in (
        (0.15, 0.008, "#fdf3dc", 3),
        (0.1, 0.014, "#ffc01e", 2),
        (0.063, 0.02, BLACK, 2),
    ):
        model.add(patch(whole, eye, radius, lift, 16, rings).paired(), colour)
    model.add(patch(whole, eye + np.array([-0.02, 0, 0.02]), 0.018, 0.026, sides=6).paired(), WHITE)
    model.add(tube((0.21, 0, 0.69, 0.04), (0.3, 0, 0.66, 0.034), (0.33, 0, 0.58, 0.006)), _ORANGE)
    model.bend(above(0.52), Joint((0, 0, 0.5), YAW, idle=0.22, idle_rate=0.17))
    for x, y, z in [(0.3, 0.045, 0.37), (0.3, 0.12, 0.28), (0.3, 0.04, 0.27), (0.3, 0.06, 0.17)]:
        model.add(patch(whole, (x, y, z), (0.018, 0.03), sides=6).paired(), "#8a6a55")
    for x, y, z in [
        (-0.3, 0.05, 0.42),
        (-0.3, 0.12, 0.33),
        (-0.3, 0.04, 0.27),
        (-0.27, 0.07, 0.73),
        (-0.25, 0.17, 0.64),
    ]:
        model.add(patch(whole, (x, y, z), (0.02, 0.028), sides=6).paired(), cream)
    feathers = [
        ball(
            (0.03 - 0.07 * row, 0.28 - 0.012 * row, 0.32 - 0.02 * row),
            (0.085, 0.06, 0.17 + 0.015 * row),
            (12, 12 + 9 * row, 0),
        )
        for row in range(3)
    ]
    tips = Paint(below(0.17), "#c9b08f", 0.07)
    flap = Joint((0, 0.24, 0.48), ROLL, stride=0.35, idle=0.03)
    model.add_pair(sculpt(blend(0.015, *feathers), 240), "#5c463e", tips, joint=flap)
    toes = [tube((0.12, 0.1, 0.04, 0.028), (0.25, y, 0.02, 0.02), sides=5) for y in (0.05, 0.1, 0.15)]
    model.add(joined(*toes).paired(), _ORANGE)
    return model


def duck() -> Model:
    model = Model(Gait(cadence=2.0, waddle=0.14))
    tail = squashed(
        limb((-0.2, 0, 0.3, 0.13), (-0.35, 0, 0.38, 0.07), (-0.42, 0, 0.48, 0.02)), (0, 0, 0), (1, 1.3, 1)
    )
    whole = blend(
        0.06,
        ball((-0.03, 0, 0.28), (0.3, 0.22, 0.18)),
        tail,
        limb((0.14, 0, 0.33, 0.12), (0.18, 0, 0.55, 0.08)),
        ball((0.2, 0, 0.65), (0.155, 0.145, 0.145)),
    )
    model.add(sculpt(whole, 1300), "#ffd21f", Paint(above(0.58), "#ffe857", 0.1))
    bill = blend(
        0.04, ball((0.41, 0, 0.605), (0.105, 0.082, 0.027)), ball((0.34, 0, 0.625), (0.06, 0.065, 0.045))
    )
    model.add(sculpt(bill, 200), "#f96d14")
    wing = blend(
        0.015,
        *(
            ball(
                (-0.06 - 0.025 * row, 0.21 - 0.022 * row, 0.28 + 0.045 * row),
                (0.14 + 0.025 * row, 0.045, 0.06),
                (0, 12, 8),
            )
            for row in range(3)
        ),
    )
    model.add_pair(
        sculpt(wing, 220),
        "#f9b916",
        Paint(beyond((-0.2, 0, 0), (-1, 0, 0)), "#f0a414", 0.08),
        joint=Joint((0, 0.15, 0.4), ROLL, stride=0.15, idle=0.05),
    )
    web = blend(
        0.03,
        *(
            ball((0.09, 0.11 + 0.0013 * angle, 0.016), (0.09, 0.028, 0.016), (0, 0, angle))
            for angle in (-28, 0, 28)
        ),
    )
    foot = joined(
        sculpt(web, 110),
        tube((0.02, 0.1, 0.16, 0.026), (0.02, 0.11, 0.02, 0.022)),
        bead((0.02, 0.11, 0.02), 0.026, 6),
    )
    model.add_pair(foot, "#f96d14", joint=Joint((0.02, 0.1, 0.2), PITCH, stride=0.5), delay=0.5)
    model.add_eyes(whole, (0.29, 0.1, 0.71), 0.031)
    return model
