"""Where a figure stands or sits: a mat, with a stool if it is needed."""

import math

import numpy as np
from panda3d.core import NodePath

from immersive.body.measurements import Measurements
from immersive.render.arms.props import REFITTING, Stool, add_prop, seat_height
from immersive.render.places.solids import Solids, paint

_RADIUS, _THICK = 0.56, 0.012  # m
_USUAL, _USUAL_PELVIS = Measurements.of_height(), 0.52  # and m, of someone who sits


class Spot:
    """A round mat for one figure, with a seat that is shown when the figure sits."""

    def __init__(self, parent: NodePath, x: float, y: float, colour: str) -> None:
        self.root = parent.attach_new_node("spot")
        """The figure is at its origin, and faces +x."""
        self.root.set_pos(x, y, _THICK + 0.002)
        solids, edge = Solids(), paint("f3ead2")
        rings = np.array([(1, -1), (1, 0), (0.93, 0), (0.92, 0), (0, 0)]) * (_RADIUS, _THICK) - (0, 0.002)
        solids.lathe(rings, [edge] * 3 + [paint(colour)] * 2, 40)
        add_prop(self.root, solids).set_x(0.1)
        self._seat, self._seat_height = self._add_seat()
        self._seat.hide()
        self._turn = math.nan

    def turn(self, heading: float, distance: float) -> None:
        """Turns the spot to `heading` from the line of sight, so that all spots are seen alike.

        The eye is `distance` metres away.
        """
        if (turn := heading + math.atan2(self.root.get_y(), distance)) != self._turn:
            self._turn = turn
            self.root.set_h(math.degrees(turn))

    def seat(self, sizes: Measurements, pelvis_height: float | None) -> None:
        """Fits the seat, or hides it if there is no `pelvis_height`.

        The seat is stretched, since a new one would take a frame.
        """
        if pelvis_height is None:
            self._seat.hide()
            return
        self._seat.show()
        height = seat_height(sizes, pelvis_height)
        if abs(height - self._seat_height * self._seat.get_sz()) > REFITTING:
            self._seat.set_sz(height / self._seat_height)

    def _add_seat(self) -> tuple[NodePath, float]:
        """Adds the seat, and returns it with its height in metres."""
        holder = self.root.attach_new_node("seat")
        Stool(holder).fit(_USUAL, _USUAL_PELVIS)
        return holder, seat_height(_USUAL, _USUAL_PELVIS)
