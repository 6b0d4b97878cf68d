"""The trail, through the walker's eyes."""

from collections.abc import Sequence

from immersive.exercises.trail_walk import TrailWalk
from immersive.render.quality import Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.stage import Stage
from immersive.render.views.view import View
from immersive.render.world.landscape import Landscape
from immersive.trail.world import build_world


class TrailView(View):
    def __init__(
        self, stage: Stage, walk: TrailWalk, quality: Quality, resolution: int | None = None
    ) -> None:
        self._walk = walk
        self.landscape = Landscape(stage, build_world(walk.trail, resolution), quality)

    def viewpoint(self, ahead: float) -> Viewpoint:
        return Viewpoint(*self._walk.eye(ahead))

    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        self.landscape.update(viewpoint, sights)
