"""A display owns cameras, and knows nothing of what they show."""

import math
from abc import ABC, abstractmethod

from immersive.render.quality import Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.stage import Stage


class Display(ABC):
    def __init__(self, stage: Stage, quality: Quality) -> None:
        self.stage = stage
        self.quality = quality
        self.sights: list[Sight] = []
        self.head = stage.scene.attach_new_node("head")
        """At the patient's eyes, with y ahead and z up."""
        self.readout_anchor = self.head.attach_new_node("readout")
        self.notice_anchor = self.head.attach_new_node("notice")
        """Where a panel that is one unit wide is easy to read."""
        self._size: tuple[int, int] | None = None

    def place(self, viewpoint: Viewpoint) -> None:
        self.head.set_pos_hpr(viewpoint.position, (math.degrees(viewpoint.heading) - 90, 0, 0))
        if self._size != self.stage.size:
            self._size = self.stage.size
            self.fit(*self._size)

    @abstractmethod
    def fit(self, width: int, height: int) -> None:
        """Called before the first frame, and whenever the window changes size."""
