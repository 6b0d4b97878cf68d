"""From the mouse in the window to a place in the room, or on the belt."""

import math
from functools import partial

from immersive.devices.tracker import MouseTracker
from immersive.exercises.exercise import Exercise
from immersive.exercises.gait.game import GaitGame
from immersive.render.controls import bind_keys
from immersive.render.displays.display import Display

_NOTCH = math.radians(30)
_OVERSHOOT = 0.3  # m by which the pointer can lead the patient out of the room


class Pointer:
    """The wheel and the left and right keys turn the patient, and a held button keeps them facing one way."""

    def __init__(self, tracker: MouseTracker, exercise: Exercise, display: Display) -> None:
        assert isinstance(exercise, GaitGame)
        self._tracker, self._room, self._display = tracker, exercise.room, display
        display.stage.show_cursor()
        keys = {
            "mouse1": partial(setattr, tracker, "keeps_facing", True),
            "mouse1-up": partial(setattr, tracker, "keeps_facing", False),
        }
        turns = {
            "wheel_up": 1,
            "arrow_left": 1,
            "arrow_left-repeat": 0.2,
            "wheel_down": -1,
            "arrow_right": -1,
            "arrow_right-repeat": -0.2,
        }
        bind_keys(
            display.stage,
            {**keys, **{key: partial(tracker.turn, share * _NOTCH) for key, share in turns.items()}},
        )

    def update(self) -> None:
        watcher, room = self._display.stage.base.mouseWatcherNode, self._room
        if not watcher.has_mouse():
            self._tracker.pointer = None
            return
        right, up = watcher.get_mouse_x(), watcher.get_mouse_y()
        if room.on_belt:
            self._tracker.pointer = up * room.settings.belt_length / 2, -right * room.settings.belt_width
            return
        far, wide = room.length / 2 + _OVERSHOOT, room.width / 2 + _OVERSHOOT
        x, y = self._display.floor_under(right, up) or (right * far, up * wide)
        self._tracker.pointer = min(max(x, -far), far), min(max(y, -wide), wide)
