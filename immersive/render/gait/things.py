"""An animal, prop or statue of a gait game, with its label, placed to suit where it is seen from."""

import math
from typing import Literal

from panda3d.core import NodePath

from immersive.exercises.gait.recall import ANIMALS
from immersive.exercises.gait.scene import Task, Thing
from immersive.exercises.gait.visiting import SPOT
from immersive.render.engine.figures import Figure
from immersive.render.engine.panels import Caption
from immersive.render.engine.sight import Viewpoint
from immersive.render.gait.footing import Footing

Angle = Literal["behind", "side", "above", "within"]

_GROWING = 0.3  # s in which a thing appears or goes, so that nothing startles
_TURNING = 7.0  # radians a second
_OVERHEAD = math.radians(-80)
_LABEL_WIDTH, _LABEL_HEIGHT = 1.05, 0.29  # m, and a share of that
_LABEL_ANGLE = 0.25  # radians across, which is read from three metres
_WIDEST_LABEL, _WIDEST_ON_STATUE = 2.1, 1.6  # m, beyond which it would cover the next
_ON_VERGE = 1.42  # m from the room's middle line, clear of anyone who stands in a circle
_PLINTH, _VEIL, _STATUE, _STATION = 0.62, 0.55, 0.75, 0.9  # m across
_TALLEST_STATION = 0.75  # m, seen from behind, where a taller one hides the next in its row
# The butterfly's size as a share of its own, and its height in metres.
_FLIGHT: dict[Angle, tuple[float, float]] = {
    "behind": (1.9, 0.8),
    "side": (2.0, 1.6),
    "above": (1.4, 0.1),
    "within": (0.8, 1.15),
}
# Each statue is of its own material, so that colour helps to remember it.
_MATERIALS = {
    "rabbit": (1.0, 0.98, 0.92),
    "fox": (0.85, 0.22, 0.07),
    "deer": (1.0, 0.62, 0.12),
    "hedgehog": (0.42, 0.24, 0.11),
    "owl": (0.55, 0.6, 0.68),
    "squirrel": (0.8, 0.38, 0.24),
    "frog": (0.14, 0.55, 0.45),
    "duck": (0.1, 0.22, 0.62),
}
_MUTED = (0.55, 0.5, 0.42), 0.3


def angle_of(viewpoint: Viewpoint) -> Angle:
    """How a display shows the room. A trail is seen from within."""
    if viewpoint.worn or not viewpoint.room:
        return "within"
    return "behind" if viewpoint.stretch else "above" if viewpoint.pitch < _OVERHEAD else "side"


class ThingPicture:
    """Draws one animal, prop or statue with its label.

    It changes the scene only when it must, since most things stand still.
    """

    def __init__(self, parent: NodePath, thing: Thing, task: Task, footing: Footing, angle: Angle) -> None:
        self._thing, self._footing, self._angle = thing, footing, angle
        self.root = parent.attach_new_node(thing.kind)
        self.figure, self.sign = Figure(self.root, thing.kind), self.root.attach_new_node("label")
        self._label = Caption(self.sign, _LABEL_HEIGHT, (1.0, 1.0, 0.97, 1.0))
        self.grown, self._heading = 0.0, thing.heading
        self._size, self._aside, self._lift, self._flight = thing.size, 0.0, 0.0, 0.0
        self._is_statue = task == "pair"
        self._facing: float | None = None
        self._placed: tuple[float, ...] = ()
        self._labelled: tuple[object, ...] = ()
        if thing.kind == "butterfly":
            self._size, self._flight = thing.size * _FLIGHT[angle][0], _FLIGHT[angle][1]
            self.figure.shadow.set_scale(0.4)
        self.is_in_circle = angle == "above" and task in ("pair", "order") and thing.kind not in ANIMALS
        """Whether it fills its circle on a floor, and so is what the patient walks to."""
        # A floor has no room beyond an animal, and the caption names it.
        self.has_label = bool(thing.label) and not (angle == "above" and thing.kind in ANIMALS)
        if task == "order":
            self.figure.finish(*_MUTED)
        elif self._is_statue and thing.kind in _MATERIALS:
            self.figure.finish(_MATERIALS[thing.kind], 1.0)
        if task in ("pair", "order"):
            self._stand_beside_circle()
        # From straight above an animal is mostly back, and taller it shows its face and legs.
        self._stretch = 1.6 if angle == "above" and thing.kind in ANIMALS and not thing.in_the_way else 1.0

    def _stand_beside_circle(self) -> None:
        thing, angle = self._thing, self._angle
        side = math.copysign(1, thing.y)
        if angle == "above":
            # A projector may light little more than the room, so only an animal leaves the patient's feet.
            self._aside = side * SPOT if thing.kind in ANIMALS else 0.0
            return
        self._aside = side * _ON_VERGE - thing.y
        if angle != "side":
            self._facing = math.pi + side * (0.7 if angle == "behind" else 1.2)
        # From the side, the near row would hide its own circles.
        share = 0.7 if angle == "side" and side < 0 else 1.0
        self._size = share * (_STATUE if thing.kind in ANIMALS else _VEIL if self._is_statue else _STATION)
        if angle == "behind" and not self._is_statue:
            self._size = min(self._size, _TALLEST_STATION / self.figure.height)
        if self._is_statue:
            plinth = Figure(self.root, "plinth")
            plinth.root.set_scale(share * _PLINTH)
            self._footing.stand(plinth.root, thing.x, thing.y + self._aside, 0.0)
            self._lift = share * _PLINTH * plinth.height
            self.figure.shadow.hide()

    def update(self, is_wanted: bool, seconds: float, now: float, held: float, viewpoint: Viewpoint) -> None:
        """Updates the thing. `seconds` have passed, and a belt has moved the course by `held` metres."""
        thing, figure = self._thing, self.figure
        self.grown = min(self.grown + (seconds if is_wanted else -seconds) / _GROWING, 1)
        if self._facing is not None:
            self._heading = self._facing
        elif turn := math.remainder(thing.heading - self._heading, math.tau):
            self._heading += math.copysign(min(abs(turn), _TURNING * seconds), turn)
        if self._placed != (placed := (thing.x, thing.y, self._heading, self.grown, held)):
            self._placed, size = placed, self._size * max(self.grown * (2 - self.grown), 0.01)
            figure.root.set_scale(size, size, size * self._stretch)
            figure.body.set_z(self._flight / self._size)
            self._footing.stand(figure.root, thing.x, thing.y + self._aside, self._heading, self._lift)
        if not self._is_statue:
            figure.animate(now, thing.speed / thing.size)
        if self.has_label:
            self._label.show(thing.label if is_wanted else "", "")
            if self._labelled != (labelled := (viewpoint.position, self._label.width)):
                self._labelled = labelled
                self._place_label(viewpoint)

    def _place_label(self, viewpoint: Viewpoint) -> None:
        thing, (eye_x, eye_y, eye_z) = self._thing, viewpoint.position
        x, y, top = thing.x, thing.y + self._aside, self._lift + self._size * self.figure.height
        if self._angle == "within":
            # Over the thing, and turned to a patient who may be on any side of it.
            turn = math.degrees(math.atan2(y - eye_y, x - eye_x)) - 90
            place, turned, width = (x, y, top + 0.15), (turn, -20.0, 0), 0.6 * _LABEL_WIDTH
        elif self._angle == "behind":
            # Circle, thing and label make one line across the picture, whose sides are free.
            widest = _WIDEST_ON_STATUE if self._is_statue else _WIDEST_LABEL
            width = min(_LABEL_ANGLE * math.hypot(eye_z, x - eye_x), widest)
            pitch = viewpoint.pitch or -math.atan2(eye_z, x - eye_x)
            y += math.copysign(0.55 * self._size + self._label.width * width / 2, y)
            place, turned = (x, y, 0.35), (-90, math.degrees(pitch), 0)
        else:
            # Outside the rows, where it hides neither the stations nor the way between them.
            beyond = (0.4, 0.2 + 0.75 * top) if y > 0 else (-0.55, 0.0)
            place, width = (x, y + beyond[0], beyond[1]), _LABEL_WIDTH * (1.25 if self._is_statue else 1)
            turned = 0, math.degrees(viewpoint.pitch or -0.5), 0
        self.sign.set_pos_hpr_scale(place, turned, (width,) * 3)
