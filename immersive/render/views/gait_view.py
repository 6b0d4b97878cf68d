"""Every gait exercise: in a setting around the room, or along a trail for a patient on a treadmill."""

from collections.abc import Sequence

from immersive.exercises.gait.game import GaitGame
from immersive.exercises.trail_walk import TrailWalk
from immersive.render.gait.footing import Footing, TrailFooting
from immersive.render.gait.scene_picture import ScenePicture
from immersive.render.places import Place
from immersive.render.quality import Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.stage import Stage
from immersive.render.views.trail_view import TrailView
from immersive.render.views.view import View


def gait_view(stage: Stage, game: GaitGame, quality: Quality) -> View:
    return BeltView(stage, game, game.walk, quality) if game.walk else RoomView(stage, game, quality)


class RoomView(View):
    """Seen from a still place, since a picture that moved would unbalance a patient on firm ground."""

    def __init__(self, stage: Stage, game: GaitGame, quality: Quality) -> None:
        self._game, self._size = game, (game.room.length, game.room.width)
        self._place = Place(stage, game.place, self._size, quality, game.steering.rules.seed)
        self._picture = ScenePicture(self._place.root, game, Footing(), game.place)

    def viewpoint(self, ahead: float) -> Viewpoint:
        return Viewpoint((self._game.body.x, self._game.body.y, 1.6), self._game.body.facing, room=self._size)

    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        self._place.update(viewpoint, sights, self._game.seconds)
        self._picture.update(viewpoint)


class BeltView(TrailView):
    def __init__(self, stage: Stage, game: GaitGame, walk: TrailWalk, quality: Quality) -> None:
        super().__init__(stage, walk, quality)
        self._picture = ScenePicture(
            self.landscape.root, game, TrailFooting(game, walk.trail.spline), "trail"
        )

    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        super().update(viewpoint, sights)
        self._picture.update(viewpoint)
