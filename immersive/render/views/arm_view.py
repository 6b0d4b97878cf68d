"""Every arm exercise: in an orchard, seen from behind the patient or through their eyes."""

import math
from collections.abc import Sequence

from panda3d.core import NodePath

from immersive.body.measurements import Measurements
from immersive.body.skeleton import Posture, Skeleton
from immersive.exercises.arms.game import ArmGame
from immersive.render.arms.framing import Framing
from immersive.render.arms.props import add_stool
from immersive.render.arms.scene_picture import ScenePicture
from immersive.render.arms.targets import Moment
from immersive.render.figures import Figure
from immersive.render.places import Place
from immersive.render.places.orchard import PASTURE
from immersive.render.quality import Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.sound_synthesis import orchard_sound
from immersive.render.stage import Stage
from immersive.render.views.view import View

_HAND = 0.085  # m
_REFITTING = 0.04  # m that the pelvis may rise or sink before the stool is made again


class ArmView(View):
    has_first_person = True
    patient_opacity = 0.99  # only a translucent avatar can have windows

    def __init__(self, stage: Stage, game: ArmGame, quality: Quality) -> None:
        self._game, self.patient_windows = game, []
        self.background_sound = orchard_sound
        self._place = Place(stage, "orchard", (0.0, 0.0), quality, game.steering.rules.seed)
        self.lit_root = self._place.root
        self._picture, self._framing = ScenePicture(self.lit_root), Framing()
        self._animals = [self._animal(*row) for row in PASTURE]
        self._stool = NodePath("stool")
        self._fitted: tuple[Measurements | None, float] = None, 0.0
        self._pelvis_height: float | None = None

    def patient_body(self) -> tuple[Skeleton, Posture] | None:
        posture = self._game.posture()
        if posture is None:
            return None
        self._pelvis_height = float(posture.root[2])
        hands = [(*palm, _HAND) for palm in self._game.palms.values()]
        self.patient_windows = hands + self._picture.balls()
        return self._game.skeleton, posture

    def viewpoint(self, ahead: float) -> Viewpoint:
        game = self._game
        position, heading, pitch = self._framing.camera(
            game.skeleton.measurements, game.seated, self.first_person
        )
        return Viewpoint(position, heading, pitch, tracked_origin=game.tracked_origin)

    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        game = self._game
        self._place.update(viewpoint, sights, game.seconds)
        self._picture.update(
            game.scene, Moment(game.seconds, viewpoint.position, game.palms, self.first_person)
        )
        if self.first_person:
            self._framing.follow(game.scene.targets, viewpoint, sights, game.seconds)
        for number, animal in enumerate(self._animals):
            animal.animate(game.seconds + 1.3 * number, 0.0)
        self._seat()

    def _animal(self, kind: str, x: float, y: float, heading: float, size: float) -> Figure:
        animal = Figure(self.lit_root, kind)
        animal.root.set_pos_hpr_scale((x, y, 0), (math.degrees(heading), 0, 0), (size,) * 3)
        return animal

    def _seat(self) -> None:
        sizes, height = self._game.skeleton.measurements, self._pelvis_height
        if not self._game.seated or height is None:
            self._stool.hide()
            return
        if sizes != self._fitted[0] or abs(height - self._fitted[1]) > _REFITTING:
            self._stool.remove_node()
            self._stool, self._fitted = add_stool(self.lit_root, sizes, height), (sizes, height)
        self._stool.show()
