"""A display owns cameras, and knows nothing of what they show."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from panda3d.core import NodePath

from immersive.render.engine.panels import CAPTION_HEIGHT
from immersive.render.engine.quality import Quality
from immersive.render.engine.sight import Sight, Viewpoint
from immersive.render.engine.stage import Stage

_SLANT = math.radians(38)  # at which a flat screen looks down along a room
_DOME_SPAN = math.radians(54), math.radians(20)  # below the horizon, between which a dome shows a stretch
_LEAST_SPAN = math.radians(12)
_HALF_WIDTH = 3.0  # m shown to each side at least, for what stands beside the room
_LOWEST_IN_DOME, _BEYOND_ROOM = 3.2, 0.4  # m


class Display(ABC):
    """The base of every display. It places the cameras, and the anchors on which text is hung."""

    shows_patient = True
    """Whether an avatar belongs in it."""
    adapts = False
    """Whether its quality is to be chosen by how long frames take."""
    frame_budget = 1 / 60
    """The seconds that a frame may take."""
    from_inside = False
    """Whether it shows the patient's body from their own eyes, whatever the settings."""
    holds_still = False
    """Whether a room is shown whole, so that what is under the mouse stays there. For one exercise."""
    looks_along_room = False
    """Whether +x was last shown as ahead. Otherwise +y was."""
    therapist_anchor: NodePath | None = None
    """The anchor for notices to the therapist, if they have a picture of their own."""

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

    @contextmanager
    def act(self) -> Iterator[None]:
        """A context for one exercise of several. What it adds to the scene is removed at its end."""
        anchors = (self.readout_anchor, self.caption_anchor, self.footnote_anchor, self.notice_anchor)
        parents = [self.stage.scene, *anchors, *([self.therapist_anchor] if self.therapist_anchor else [])]
        before = {child.get_key() for parent in parents for child in parent.get_children()}
        self._size = None  # Its text and its quality may be other than the last one's.
        self.holds_still = False
        try:
            with self.stage.act():
                yield
        finally:
            for parent in parents:
                parent.show()
                for child in parent.get_children():
                    if child.get_key() not in before:
                        child.remove_node()

    def place(self, viewpoint: Viewpoint) -> Viewpoint:
        """Moves the cameras for a viewpoint, and returns the viewpoint that is really used."""
        self._fit_window()
        if room := viewpoint.room:
            stretch = viewpoint.stretch
            if stretch and self.holds_still:
                stretch = -room[0] / 2 - _BEYOND_ROOM, room[0] / 2 + _BEYOND_ROOM
            viewpoint = self.look_along(room, stretch) if stretch else self.overlook(room)
            self.looks_along_room = viewpoint.stretch is not None
        turn = math.degrees(viewpoint.heading) - 90, math.degrees(viewpoint.pitch), 0
        self.head.set_pos_hpr(viewpoint.position, turn)
        return viewpoint

    def look_along(self, room: tuple[float, float], stretch: tuple[float, float]) -> Viewpoint:
        """A viewpoint above the room's middle line, looking along +x.

        It puts `stretch` between the picture's foot and the caption.
        """
        sight, caption = self.sights[0], self.caption_anchor
        if sight.camera.get_parent() == self.head:
            pitch, (_, right, bottom, _) = -_SLANT, sight.edges
            near = _SLANT + math.atan(-0.95 * bottom)
            far = _SLANT - math.atan(caption.get_z() - caption.get_sz() * CAPTION_HEIGHT / 2)
            # A very wide or upright screen reaches past the camera's foot and above the horizon.
            near = min(near, math.radians(80))
            far = min(max(far, _LEAST_SPAN), near - _LEAST_SPAN)
            lowest = _HALF_WIDTH / right * math.sin(near) / math.cos(near - _SLANT)
        else:
            # A dome's cameras turn with it, and its horizon must stay level.
            pitch, (near, far) = self.overlook(room).pitch, _DOME_SPAN
            lowest = _LOWEST_IN_DOME
        height = max((stretch[1] - stretch[0]) / (1 / math.tan(far) - 1 / math.tan(near)), lowest)
        return Viewpoint(
            (stretch[0] - height / math.tan(near), 0.0, height), 0.0, pitch, room, stretch=stretch
        )

    @property
    def trouble(self) -> str:
        """Why the patient cannot see the picture just now, and the remedy."""
        return ""

    @property
    def dismissed(self) -> bool:
        """Whether the session was closed from the display's own menu."""
        return False

    def on_freeze(self, act: Callable[[str], None]) -> None:  # noqa: B027 (optional)
        """Sets a callback, which is given the trouble on another thread while a display call is stuck."""

    def await_frame(self) -> None:  # noqa: B027 (optional)
        """Waits until it is time to draw, if the display sets the pace. Call it before each `draw`."""

    def draw(self) -> None:
        self.stage.draw()

    def _fit_window(self) -> None:
        if self._size != self.stage.size:
            self._size = self.stage.size
            self.fit(*self._size)

    def floor_under(self, x: float, y: float) -> tuple[float, float] | None:
        """The place on the floor that a spot of the window shows, if known. `x` and `y` run from -1 to 1."""
        return None

    def touch(self, side: str, strength: float, seconds: float) -> None:  # noqa: B027 (optional)
        """Vibrates a hand's controller, if the display has one. `strength` is from 0 to 1."""

    @abstractmethod
    def overlook(self, room: tuple[float, float]) -> Viewpoint:
        """A fixed viewpoint on the side of -y, from which the room and its verges fill the picture."""

    @abstractmethod
    def fit(self, width: int, height: int) -> None:
        """Lays the display out for a window of this size in pixels, at the start and after each resize."""
