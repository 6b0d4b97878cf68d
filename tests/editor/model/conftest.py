import time
from contextlib import closing

import numpy as np
import pytest

from immersive.editor.model.document import Document
from immersive.editor.model.mouse import Mouse
from immersive.editor.model.picking import Picker
from immersive.editor.model.workbench import Workbench
from immersive.trail.sketch import Prescription, Sketch

SQUARE = ((0.0, 0.0, 0.0), (60.0, 0.0, 1.0), (60.0, 60.0, 2.0), (0.0, 60.0, 1.0))


class Hand:
    """Uses the mouse on a workbench, at places in the world."""

    def __init__(self, bench):
        self.bench, self.picker = bench, Picker(bench)
        self.mouse = Mouse(bench, self.picker)

    def settle(self):
        self.bench.update()
        while self.bench.busy_with or not self.bench.land.ready:
            time.sleep(0.005)
            self.bench.update()

    def pixel(self, *place):
        return self.bench.camera.project(place if len(place) == 3 else self.bench.land.on_ground(*place))

    def click(self, pixel, **keys):
        self.drag(pixel, pixel + 1, **keys)

    def drag(self, start, end, button="left", **keys):
        self.mouse.press(button, start, **keys)
        for pixel in np.linspace(start, end, 4)[1:]:
            self.mouse.move(pixel)
        self.mouse.release()
        self.bench.update()


@pytest.fixture
def bench():
    with closing(Workbench(Document(Sketch(SQUARE, closed=True)), Prescription())) as bench:
        bench.frame_all()
        yield bench


@pytest.fixture
def hand(bench):
    hand = Hand(bench)
    hand.settle()
    return hand
