"""Discs and rings that face the eye, all in one drawing."""

import numpy as np
from numpy.typing import ArrayLike
from panda3d.core import NodePath, PTA_LVecBase4f

from immersive.render.arms.glows import add_glow

MOST_BEADS = 96  # as in bead.vert


class Beads:
    def __init__(self, parent: NodePath, order: int) -> None:
        self.node = add_glow(parent, MOST_BEADS, "bead", "bead")
        self.node.set_bin("fixed", order)
        self._balls, self._paints = (PTA_LVecBase4f.empty_array(MOST_BEADS) for _ in range(2))
        self.node.set_shader_inputs(balls=self._balls, paints=self._paints, sweep=1.0)
        self.show([], 0, 0)

    def show(self, places: ArrayLike, radii: ArrayLike, paints: ArrayLike) -> None:
        """A paint is a colour, and the share of the radius that is hollow."""
        if not (count := np.size(places) // 3) and self.node.is_hidden():
            return
        self.node.show() if count else self.node.hide()
        places = np.reshape(places, (-1, 3))
        balls, colours = np.zeros((2, MOST_BEADS, 4), np.float32)
        balls[: len(places), :3], balls[: len(places), 3], colours[: len(places)] = places, radii, paints
        self._balls.set_data(balls.tobytes())
        self._paints.set_data(colours.tobytes())
