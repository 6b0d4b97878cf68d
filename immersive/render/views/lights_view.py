"""`lights`: lanterns in a garden, seen from behind the patient or through their eyes."""

import math
from collections.abc import Sequence

import numpy as np

from immersive.body.landmarks import turned
from immersive.body.skeleton import Posture, Skeleton
from immersive.exercises.poses.lights import LightsGame
from immersive.render.arms.framing import is_wide
from immersive.render.arms.props import Stool
from immersive.render.places import Place
from immersive.render.poses.lanterns import Lanterns
from immersive.render.quality import Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.stage import Stage
from immersive.render.views.view import View

_FLOOR, _FACING = (6.4, 6.4), math.pi / 2
_BEHIND, _BEHIND_IN_A_DOME, _ABOVE_SHOULDERS = 1.75, 0.8, 0.3  # m


class LightsView(View):
    patient_opacity = 0.45

    def __init__(self, stage: Stage, game: LightsGame, quality: Quality) -> None:
        self._game, self.patient_windows = game, []
        self._place = Place(stage, "studio", _FLOOR, quality, game.steering.rules.seed)
        self.lit_root = self._place.root.attach_new_node("patient's seat")
        self.lit_root.set_h(math.degrees(_FACING))
        self._lanterns, self._stool = Lanterns(self.lit_root), Stool(self.lit_root)
        self._posture: Posture | None = None
        self._wide = False

    def patient_body(self) -> tuple[Skeleton, Posture] | None:
        self._posture = self._game.posture()
        return (self._game.skeleton, self._posture) if self._posture else None

    def viewpoint(self, ahead: float) -> Viewpoint:
        game, (x, y, heading) = self._game, self._game.tracked_origin
        shoulders = (0.6 if game.seated else 0.82) * game.skeleton.measurements.height
        east, north, _ = turned(np.array([x, y, 0.0]), _FACING).tolist()
        position = 0.0, -(_BEHIND_IN_A_DOME if self._wide else _BEHIND), shoulders + _ABOVE_SHOULDERS
        return Viewpoint(
            position,
            _FACING,
            math.radians(-3),
            tracked_origin=(east, north, heading + _FACING),
            watches_figures=True,
        )

    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        game, self._wide = self._game, is_wide(viewpoint, sights)
        self._place.update(viewpoint, sights, game.seconds)
        self._lanterns.update(game.shown, game.palms)
        height = float(self._posture.root[2]) if self._posture and game.seated else None
        self._stool.fit(game.skeleton.measurements, height)
