"""The owl and the duck."""

import numpy as np

from figures.fields import above, ball, beyond, blend, limb, squashed
from figures.model import BLACK, PITCH, ROLL, WHITE, Gait, Joint, Model, Paint
from figures.surfaces import bead, joined, patch, sculpt, tube

_ORANGE = "#f7801e"


def owl() -> Model:
    model = Model(Gait(cadence=2.0, hop=0.08), tallest=1.1)
    head = ball((0.0, 0, 0.62), (0.26, 0.3, 0.23))
    tufts = limb((-0.03, 0.17, 0.76, 0.07), (-0.07, 0.28, 0.92, 0.014)).paired()
    whole = blend(
        0.06,
        ball((0, 0, 0.31), (0.27, 0.28, 0.29)),
        head,
        tufts,
        ball((-0.27, 0, 0.1), (0.15, 0.11, 0.035), (0, -20, 0)),
    )
    model.add(
        sculpt(whole, 950),
        "#86624f",
        Paint(above(0.86), "#4f382f", 0.06),
        Paint(ball((0.24, 0, 0.26), (0.17, 0.19, 0.21)), "#f0dcb8", 0.02),
    )
    # The face looks up, to be seen from above.
    eye = whole.nearest(np.array([0.2, 0.125, 0.72]))
    for radius, lift, colour in ((0.145, 0.008, "#fdf3dc"), (0.098, 0.014, "#ffc01e"), (0.06, 0.02, BLACK)):
        model.add(patch(whole, eye, radius, lift, sides=16, rings=3 if radius > 0.1 else 2).paired(), colour)
    model.add(
        patch(whole, eye + 0.03 * whole.normals(eye) + (-0.015, 0, 0.025), 0.018, 0.026, sides=6).paired(),
        WHITE,
    )
    model.add(tube((0.22, 0, 0.66, 0.04), (0.3, 0, 0.62, 0.034), (0.31, 0, 0.54, 0.006)), _ORANGE)
    for fleck in [(0.3, 0.05, 0.38), (0.3, 0.11, 0.28), (0.3, 0, 0.28), (0.3, 0.055, 0.18)]:
        mark = patch(whole, fleck, (0.02, 0.032), sides=6)
        model.add(mark.paired() if fleck[1] else mark, "#9a704f")
    wing = blend(
        0.015,
        *(
            ball(
                (0.03 - 0.07 * row, 0.275 - 0.012 * row, 0.33 - 0.02 * row),
                (0.085, 0.055, 0.17 + 0.015 * row),
                (6, 12 + 9 * row, 0),
            )
            for row in range(3)
        ),
    )
    model.add_pair(sculpt(wing, 220), "#5a4036", joint=Joint((0, 0.24, 0.5), ROLL, stride=0.5, idle=0.03))
    toes = joined(
        *(
            tube((0.12, 0.1, 0.04, 0.028), (0.25, 0.1 + spread, 0.02, 0.02), sides=5)
            for spread in (-0.05, 0, 0.05)
        )
    )
    model.add(toes.paired(), _ORANGE)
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
    model.add(sculpt(whole, 1300), "#ffd92b")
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
        "#fbc21c",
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
