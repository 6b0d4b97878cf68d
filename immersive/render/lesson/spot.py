"""Where a figure stands or sits: a mat, with a stool if it is needed."""

import math

import numpy as np
from panda3d.core import NodePath

from immersive.body.measurements import Measurements
from immersive.render.arms.props import Stool, add_prop
from immersive.render.places.solids import Solids, paint

_RADIUS, _THICK = 0.56, 0.012  # m


class Spot:
    def __init__(self, parent: NodePath, x: float, y: float, colour: str) -> None:
        self.root = parent.attach_new_node("spot")
        """The figure is at its origin, and faces +x."""
        self.root.set_pos(x, y, _THICK + 0.002)
        solids, edge = Solids(), paint("f3ead2")
        rings = np.array([(1, -1), (1, 0), (0.93, 0), (0.92, 0), (0, 0)]) * (_RADIUS, _THICK) - (0, 0.002)
        solids.lathe(rings, [edge] * 3 + [paint(colour)] * 2, 40)
        add_prop(self.root, solids).set_x(0.1)
        self._stool = Stool(self.root)

    def turn(self, heading: float, distance: float) -> None:
        """From the line of sight of an eye that is `distance` away, so that all spots are seen alike."""
        self.root.set_h(math.degrees(heading + math.atan2(self.root.get_y(), distance)))

    def seat(self, sizes: Measurements, pelvis_height: float | None) -> None:
        self._stool.fit(sizes, pelvis_height)
