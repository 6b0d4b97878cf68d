"""Calibrating a dome by eye: keys change the measurements, and the test pattern follows."""

import logging
import signal
import time
from collections.abc import Callable
from functools import partial

from immersive.render.calibration_card import CalibrationCard
from immersive.render.controls import bind_keys
from immersive.render.displays.dome import DomeDisplay
from immersive.render.displays.mirror.adjusting import COARSE, STEPS, Adjustment, meaning, value_text
from immersive.render.presenter import arrange
from immersive.render.stage import CLOSE_REQUEST
from immersive.render.views.view import View

_KEYS = (
    ("Up, Down", "Choose a measurement"),
    ("Left, Right", "Change it; faster with Shift"),
    ("R", "Reset it; all with Shift"),
    ("S, Esc", "Save, leave"),
    ("P, M, H", "Move, mirror, shrink this card"),
)
_ANSWERS = (("S", "Save and leave"), ("D", "Discard and leave"), ("Esc", "Go back"))

_log = logging.getLogger(__name__)


class Calibrator:
    def __init__(self, adjustment: Adjustment, pattern: View, dome: DomeDisplay, projected: bool) -> None:
        """If the picture is `projected`, the card is turned round to be read by way of the mirror."""
        self._adjustment, self._pattern, self._dome, self._projected = adjustment, pattern, dome, projected
        self._card = CalibrationCard(dome.stage)
        self._shift = self._asking = self._done = self._card_turned = self._keys_hidden = False
        self._repeated = False

    def run(self) -> None:
        """Until the operator leaves."""
        adjustment, stage, shown = self._adjustment, self._dome.stage, None
        bind_keys(stage, self._actions())
        before = signal.signal(signal.SIGINT, self._interrupt)
        stage.on_close.callback(signal.signal, signal.SIGINT, before)
        while not self._done:
            if shown is not adjustment.calibration:
                shown = adjustment.calibration
                self._dome.reshape(shown.rig.dome, shown.mesh)
            arrange(self._pattern, self._dome)
            self._show_card()
            self._repeated = False
            stage.draw()
            time.sleep(0.02)

    def _actions(self) -> dict[str, Callable[[], object]]:
        adjustment = self._adjustment
        adjusting: dict[str, Callable[[], object]] = {
            "r": lambda: adjustment.reset(everything=self._shift),
            "h": self._toggle_keys,
            "f1": self._toggle_keys,
        }
        for key, onward in (("arrow_up", -1), ("arrow_down", 1)):
            adjusting[key] = adjusting[f"{key}-repeat"] = partial(adjustment.choose, onward)
        for key, sign in (("arrow_left", -1), ("arrow_right", 1)):
            adjusting[key] = partial(self._step, sign)
            adjusting[f"{key}-repeat"] = partial(self._step_again, sign)
        return {key: partial(self._unless_asking, action) for key, action in adjusting.items()} | {
            # Followed by its events, because by the end of a slow frame it may be up again.
            "shift": partial(self._set_shift, True),
            "shift-up": partial(self._set_shift, False),
            "p": self._card.move,
            "m": self._turn_card,
            "s": self._save,
            "d": self._discard,
            "escape": self._leave_or_go_back,
            "q": self._leave,
            CLOSE_REQUEST: self._leave,
        }

    def _show_card(self) -> None:
        adjustment, calibration = self._adjustment, self._adjustment.calibration
        reversed_on_dome = self._projected and not calibration.rig.optics.projector_mirrored
        mirrored = reversed_on_dome != self._card_turned
        if self._asking:
            explanation = adjustment.remark or "This calibration is not saved yet."
            self._card.show("Save before leaving?", explanation, "", _ANSWERS, mirrored)
            return
        status = (
            f"{adjustment.place + 1} of {len(STEPS)}",
            f"{calibration.dome_lit:.0%} of the dome lit",
            "Not saved" if adjustment.unsaved else "Saved",
        )
        self._card.show(
            f"{adjustment.name} = {value_text(adjustment.name, adjustment.value)}",
            adjustment.remark or meaning(adjustment.name),
            "  ·  ".join(status),
            () if self._keys_hidden else _KEYS,
            mirrored,
        )

    def _unless_asking(self, action: Callable[[], object]) -> None:
        if not self._asking:
            action()

    def _step(self, sign: int) -> None:
        self._adjustment.step(sign * (COARSE if self._shift else 1))

    def _step_again(self, sign: int) -> None:
        """Once a frame, or a held key would run ahead of the picture and go on after it is let go."""
        if not self._repeated and not isinstance(self._adjustment.value, bool):
            self._repeated = True
            self._step(sign)

    def _set_shift(self, down: bool) -> None:
        self._shift = down

    def _toggle_keys(self) -> None:
        self._keys_hidden = not self._keys_hidden

    def _turn_card(self) -> None:
        self._card_turned = not self._card_turned

    def _save(self) -> None:
        self._done |= self._adjustment.save() and self._asking

    def _discard(self) -> None:
        self._done |= self._asking

    def _leave(self) -> None:
        self._adjustment.remark = ""
        self._asking = self._adjustment.unsaved
        self._done |= not self._asking

    def _interrupt(self, *_: object) -> None:
        """Ctrl+C in the terminal asks like Esc, and a second one discards."""
        self._discard()
        self._leave()
        if not self._done:
            _log.warning("The calibration is not saved; press S in its window to save, or Ctrl+C to discard.")

    def _leave_or_go_back(self) -> None:
        if self._asking:
            self._asking = False
        else:
            self._leave()
