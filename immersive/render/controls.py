"""The therapist's keys."""

from collections.abc import Callable
from functools import partial
from typing import cast

from direct.showbase.DirectObject import DirectObject
from panda3d.core import ButtonThrower, ModifierButtons

from immersive.exercises.exercise import Reading
from immersive.render.stage import CLOSE_REQUEST, Stage
from immersive.session.loop import Session

SPEED_STEP = 0.1  # m/s
KEYS = [
    Reading("Pause, or go on", "Space"),
    Reading("Stop", "Esc or Q"),
    Reading("Faster, slower", "Up, Down"),
    Reading("Show or hide this help", "H or F1"),
]


def bind_keys(stage: Stage, actions: dict[str, Callable[[], object]]) -> None:
    """Each key works with Shift, Ctrl or Alt held too, so that a hurried hand still stops the belt."""
    for thrower in stage.base.dataRoot.find_all_matches("**/+ButtonThrower"):
        cast(ButtonThrower, thrower.node()).set_modifier_buttons(ModifierButtons())
    listener = DirectObject()
    for event, action in actions.items():
        listener.accept(event, action)
    stage.on_close.callback(listener.ignore_all)


class Controls:
    def __init__(self, stage: Stage, session: Session) -> None:
        self._session = session
        self.help_shown = False
        faster, slower = (partial(session.treadmill.change_speed, step) for step in (SPEED_STEP, -SPEED_STEP))
        bind_keys(
            stage,
            {
                "space": session.toggle_pause,
                "escape": self._stop,
                "q": self._stop,
                "h": self._toggle_help,
                "f1": self._toggle_help,
                # Holding a key slows the belt, but never speeds it up.
                "arrow_up": faster,
                "arrow_down": slower,
                "arrow_down-repeat": slower,
                CLOSE_REQUEST: session.interrupt,
            },
        )

    def _stop(self) -> None:
        """Pressed again, it closes the summary, though not while the picture still follows the belt."""
        if self._session.results and self._session.standing:
            self._session.interrupt()
        self._session.stop()

    def _toggle_help(self) -> None:
        self.help_shown = not self.help_shown
