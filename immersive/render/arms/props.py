"""Things within arm's length, which are lit pixel by pixel and may be moved."""

import math
from functools import cache

import numpy as np
from panda3d.core import NodePath, TransparencyAttrib

from immersive.body.measurements import Measurements
from immersive.render.engine.assets import shader
from immersive.render.engine.geometry import attach, grid_triangles, mesh
from immersive.render.places.solids import Solids, paint

_OAK, _CUSHION = paint("b9854e"), paint("e8dcc0")
_UNDER_HIPS = 0.05  # of the height, from the hip joints down to the seat
_RADIUS, _TOP = 0.21, 0.44  # m, as it is modelled
REFITTING = 0.04  # m that the pelvis may rise or sink before its seat is resized


def add_prop(parent: NodePath, solids: Solids, gloss: float = 0.0) -> NodePath:
    node = attach(parent, solids.geom())
    node.set_shader(shader("prop"))
    node.set_shader_input("gloss", gloss)
    node.set_two_sided(True)
    return node


def add_shadow(parent: NodePath, radius: float) -> NodePath:
    """Adds a soft round shadow on the ground."""
    corners = np.array([(-1, -1, 0), (1, -1, 0), (-1, 1, 0), (1, 1, 0)])
    shadow = attach(parent, mesh(grid_triangles(2, 2), vertex=radius * corners, texcoord=corners[:, :2]))
    shadow.set_shader(shader("figure.shadow"))
    shadow.set_transparency(TransparencyAttrib.M_alpha)
    shadow.set_depth_write(False)
    return shadow


def seat_height(sizes: Measurements, pelvis_height: float) -> float:
    """The height in metres of the seat under a pelvis at that height."""
    return max(pelvis_height - _UNDER_HIPS * sizes.height, 0.2)


class Stool:
    """The stool under a seated avatar, scaled to the person's hips and sitting height."""

    def __init__(self, parent: NodePath) -> None:
        self._node = _stool().copy_to(parent)
        self._node.hide()
        self._fitted: tuple[Measurements | None, float] = None, 0.0

    def fit(self, sizes: Measurements, pelvis_height: float | None) -> None:
        """Resizes the stool if it no longer fits.

        With no `pelvis_height`, the person stands and it is hidden.
        """
        if pelvis_height is None:
            self._node.hide()
            return
        if sizes != self._fitted[0] or abs(pelvis_height - self._fitted[1]) > REFITTING:
            self._fitted, wide = (sizes, pelvis_height), (0.65 * sizes.hip_width + 0.1) / _RADIUS
            self._node.set_scale(wide, wide, seat_height(sizes, pelvis_height) / _TOP)
        self._node.show()


@cache
def _stool() -> NodePath:
    """The stool's model. It has no back, which would hide the hands from behind."""
    solids, top, radius = Solids(), _TOP, _RADIUS
    board = np.array([(0, -0.065), (0.97, -0.065), (1, -0.058), (1, -0.04), (0.97, -0.033), (0, -0.033)])
    cushion = np.array([(0.9, -0.034), (0.94, -0.022), (0.9, -0.008), (0.7, 0), (0, 0)])
    for profile, colour in ((board, _OAK), (cushion, _CUSHION)):
        solids.lathe(profile * (radius, 1) + (0, top), colour, 24)
    outward = [np.array([math.cos(turn), math.sin(turn), 0]) for turn in (np.arange(4) + 0.5) * math.pi / 2]
    for index, out in enumerate(outward):
        solids.tube([1.05 * radius * out, 0.7 * radius * out + (0, 0, top - 0.06)], (0.016, 0.024), _OAK, 8)
        rung = 0.92 * radius * np.array([out, outward[index - 1]]) + (0, 0, 0.35 * top)
        solids.tube(rung, 0.011, 0.8 * _OAK, 6)
    stool = NodePath("stool")
    add_prop(stool, solids, 0.1)
    add_shadow(stool, 1.7 * radius)
    return stool
