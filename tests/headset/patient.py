"""Someone in Monado's headset. Their own axes are ahead, left and up, from the floor under their pelvis."""

import time

import numpy as np
from scipy.spatial.transform import Rotation

# The head's middle is 9 cm behind the eyes, and 0.8% of the default height of 1.7 m ahead of the spine.
EYES_AHEAD = 0.09 + 0.008 * 1.7
LAP = np.array([0.24, -0.1, 0.6])
_POINTING_AHEAD = Rotation.from_euler("x", 90, degrees=True)


class Patient:
    """By default they sit away from the runtime's origin, and askew, so that no mistake cancels out."""

    def __init__(self, remote, place=(0.7, 0, -0.4), facing=30, eye_height=1.2):
        self.remote, self.eyes = remote, np.array([EYES_AHEAD, 0, eye_height])
        self.palms = {"right": LAP, "left": LAP * (1, -1, 1)}
        self.settle(place, facing)

    def settle(self, place, facing):
        """In the runtime's axes, which are right, up and back, and in degrees to the left."""
        self.place, self.turn = np.array(place), Rotation.from_euler("y", facing, degrees=True)
        self._pose_hands()
        self.look()

    def in_runtime(self, point):
        return self.place + self.turn.apply([-point[1], point[2], -point[0]])

    def look(self, left=0, up=0, roll=0, shift=(0, 0, 0)):
        turn = self.turn * Rotation.from_euler("YXZ", [left, up, roll], degrees=True)
        self.remote.head.position, self.remote.head.turn = self.in_runtime(self.eyes + shift), turn.as_quat()
        self.remote.send()

    def move(self, goal, seconds=0.4):
        """The right palm, with the least jerk."""
        goal = np.array(goal)
        start, began, share = self.palms["right"], time.monotonic(), 0.0
        while share < 1 and not np.allclose(start, goal):
            time.sleep(0.005)
            share = min((time.monotonic() - began) / seconds, 1)
            self.palms["right"] = start + (goal - start) * share**3 * (10 - 15 * share + 6 * share**2)
            self._pose_hands()
            self.remote.send()

    def _pose_hands(self):
        for side, inward in (("left", -1), ("right", 1)):
            # A controller lies against the palm, on the side towards the other hand.
            hand = self.remote.hands[side]
            hand.position = self.in_runtime(self.palms[side] + (0.008, 0.02 * inward, 0))
            hand.turn = (self.turn * _POINTING_AHEAD).as_quat()
