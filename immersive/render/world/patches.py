"""Levels of detail for the ground, after Strugar's "Continuous Distance-Dependent Level of Detail".

Square patches double in size with distance. Towards the far side of its band, a patch's odd vertices slide
onto the even ones, so that it has the next level's shape where they meet: no cracks, and nothing pops.
Distance is the larger of the east and north offsets from the eye.
"""

import numpy as np

from immersive.arrays import Floats

MORPH_WIDTH = 0.75  # of a patch's side
_QUARTERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])


def choose_patches(eye: Floats, smallest: float, reach: float, slack: float) -> Floats:
    """Rows of x, y, side and where it starts to morph, good until the eye has moved by `slack`."""
    sides, starts, ends = [smallest], [2 * smallest + 4], [(2 + MORPH_WIDTH) * smallest + 4]
    while ends[-1] < reach:
        sides.append(2 * sides[-1])
        # Beyond every vertex that a finer patch can have.
        starts.append(ends[-1] + 2 * slack + sides[-1])
        ends.append(starts[-1] + MORPH_WIDTH * sides[-1])

    span = int(reach // sides[-1]) + 1
    corners = (np.indices((2 * span + 1,) * 2).reshape(2, -1).T - span + eye[:2] // sides[-1]) * sides[-1]
    patches = []
    for level in reversed(range(len(sides))):
        side = sides[level]
        gap = (np.abs(corners + side / 2 - eye[:2]) - side / 2).max(axis=1)
        split = gap < ends[level - 1] + slack if level else np.zeros(len(gap), bool)
        kept = corners[~split & (gap < reach)]
        patches.append(np.column_stack([kept, np.tile((side, starts[level]), (len(kept), 1))]))
        corners = (corners[split, None] + _QUARTERS * side / 2).reshape(-1, 2)
    return np.vstack(patches)
