"""What the tests of calibrating a dome and a floor in a real window share."""

import json
from contextlib import ExitStack, contextmanager

import numpy as np

from tests.desktop import Desktop


class CalibrationScreen(Desktop):
    """An X server on which a calibration runs in full screen. A subclass names the command."""

    command = ()

    @classmethod
    @contextmanager
    def opened(cls, size, wait_until):
        with ExitStack() as stack:
            screen = cls.on_xvfb(stack, size)
            screen.wait_until = wait_until
            yield screen

    def calibrate(self):
        """Starts the command, and returns its process once the card of instructions is shown."""
        self.wait_until(lambda: not self.look().any())
        process = self.immersive(*self.command, "--fullscreen")
        self.wait_until(lambda: self.card().any())
        return process

    def card(self):
        """A mask of the cyan pixels. Only the text on the card of instructions has that colour."""
        red, green, blue = np.moveaxis(self.look(), -1, 0)
        return (red < 150) & (green > 220) & (blue > 220)


def finished(process):
    """Waits for the command to succeed, and returns its results."""
    printed = process.communicate(timeout=60)[0]
    assert process.returncode == 0
    return json.loads(printed)
