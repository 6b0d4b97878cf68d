"""A display owns cameras, and knows nothing of what they show."""

import math
from abc import ABC, abstractmethod

from immersive.render.quality import Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.stage import Stage


class Display(ABC):
    shows_patient = True
    """Whether an avatar belongs in it."""
    from_inside = False
    """Whether it shows the patient's body from their own eyes, whatever the settings."""

    def __init__(self, stage: Stage, quality: Quality) -> None:
        self.stage = stage
        self.quality = quality
        self.sights: list[Sight] = []
        self.head = stage.scene.attach_new_node("head")
        """At the patient's eyes, with y ahead and z up."""
        self.readout_anchor = self.head.attach_new_node("readout")
        self.caption_anchor = self.head.attach_new_node("caption")
        self.footnote_anchor = self.head.attach_new_node("footnote")
        self.notice_anchor = self.head.attach_new_node("notice")
        """Where panels that are one unit wide are easy to read. Only a notice may hide the exercise."""
        self._size: tuple[int, int] | None = None

    def place(self, viewpoint: Viewpoint) -> Viewpoint:
        """Returns where it really looks from."""
        if self._size != self.stage.size:
            self._size = self.stage.size
            self.fit(*self._size)
        if viewpoint.room:
            viewpoint = self.overlook(viewpoint.room)
        turn = math.degrees(viewpoint.heading) - 90, math.degrees(viewpoint.pitch), 0
        self.head.set_pos_hpr(viewpoint.position, turn)
        return viewpoint

    def floor_under(self, x: float, y: float) -> tuple[float, float] | None:
        """The place on the floor that a spot of the window shows, if that is known. Both run from -1 to 1."""
        return None

    def touch(self, side: str, strength: float, seconds: float) -> None:  # noqa: B027 (optional)
        """Makes a hand feel something, where it can. `strength` is from 0 to 1."""

    @abstractmethod
    def overlook(self, room: tuple[float, float]) -> Viewpoint:
        """A still place on the side of -y, from which the room and its verges fill the picture."""

    @abstractmethod
    def fit(self, width: int, height: int) -> None:
        """Called before the first frame, and whenever the window changes size."""
