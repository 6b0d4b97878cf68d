"""A scripted person, whose palms go where a test says."""

import math

import numpy as np

from immersive.body.landmarks import SIDES, Landmark, landmark, turned
from immersive.devices.body_tracker import BodyTracker
from immersive.devices.simulated.arms import Dummy
from immersive.devices.treadmill import NoTreadmill
from immersive.session.loop import Session
from immersive.settings import SettingValues

_OF_A_HEADSET = [Landmark.HEAD, Landmark.NOSE]
_OF_A_HEADSET += [landmark(side, part) for side in SIDES for part in ("wrist", "hand", "thumb")]


class Puppeteer(BodyTracker):
    def __init__(self, exercise, headset=False, **settings):
        values = SettingValues()
        values.add(settings, "the test")
        self.game = exercise.create(None, values, 0)
        self.session = Session(self.game, NoTreadmill(), tracker=self)
        self.dummy = Dummy(1.7, settings.get("seated", True))
        self.homes = {side: np.array(home) for side, home in self.dummy.homes.items()}
        self.palms, self.lean = dict(self.homes), 0.0
        self.hidden = [mark for mark in Landmark if mark not in _OF_A_HEADSET] if headset else []
        self.place, self.gone = (0.0, 0.0, 0.0), False

    def read_points(self, now):
        points = self.dummy.points(
            {side: tuple(palm.tolist()) for side, palm in self.palms.items()}, self.lean
        )
        points[self.hidden] = np.nan
        return None if self.gone else turned(points, self.place[2]) + np.array([*self.place[:2], 0])

    def wait(self, seconds):
        self.session.advance(seconds)

    def until(self, condition, seconds=40):
        for _ in range(100 * seconds):
            if found := condition():
                return found
            self.session.step()
        raise AssertionError(f"it never happened, and the game says {self.game.caption}")

    def target(self, kind):
        return self.until(lambda: next((t for t in self.game.scene.targets if t.kind == kind), None))

    def move(self, side, goal, seconds=1.0, lean=0.0, most=math.inf):
        """With the least jerk, and at most so far from where the hand rests."""
        start, out, upright = self.palms[side], np.subtract(goal, self.homes[side]), self.lean
        goal = self.homes[side] + out * min(most / (np.linalg.norm(out) + 1e-12), 1)
        for share in np.linspace(0, 1, round(100 * seconds)):
            done = 10 * share**3 - 15 * share**4 + 6 * share**5
            self.palms[side], self.lean = start + done * (goal - start), upright + done * (lean - upright)
            self.session.step()

    def go_home(self, side):
        self.move(side, self.homes[side], 0.6)
