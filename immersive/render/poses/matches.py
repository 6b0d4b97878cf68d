"""On the patient's image: which joints match, where a stray hand should go, and the hold."""

import numpy as np
from panda3d.core import NodePath

from immersive.arrays import Floats
from immersive.body.landmarks import SIDES
from immersive.body.poses.angles import FOREARMS, UPPER_ARMS, bones_of, chest_frame
from immersive.exercises.poses.copying import CopyingGame
from immersive.render.lesson.beads import Beads
from immersive.render.lesson.feedback import GOOD

ASTRAY = (1.0, 0.55, 0.1, 0.6)
"""Hollow, for those who cannot tell it from green."""
_GOAL, _TIMER = (1.0, 1.0, 1.0, 0.84), (*GOOD[:3], 0.86)
_FLIP, _ORDER = np.array([1, -1, 1]), 16


class Matches:
    def __init__(self, parent: NodePath, game: CopyingGame) -> None:
        """`parent` has the coordinates of the patient's seat."""
        self._game, root = game, parent.attach_new_node("matches")
        root.set_depth_test(False)
        self._marks, self._goals, self._timer = (Beads(root, _ORDER) for _ in range(3))

    def update(self) -> None:
        shown, matches = self._game.shown, self._game.shown.matches
        places = np.reshape([self._place(part) for part in matches], (-1, 3))
        paints = np.reshape([GOOD if match else ASTRAY for match in matches.values()], (-1, 4))
        self._marks.show(places * _FLIP, [0.036 if match else 0.052 for match in matches.values()], paints)
        astray = [
            side
            for side in SIDES
            if not all(matches.get(f"{side}_{part}", True) for part in ("shoulder", "elbow", "hand"))
        ]
        self._goals.show(
            [self._goal(shown.goal, s) * _FLIP for s in astray if shown.goal is not None], 0.08, _GOAL
        )
        self._timer.show([self._place("spine") * _FLIP] if shown.progress else [], 0.17, _TIMER)
        self._timer.node.set_shader_input("sweep", shown.progress)

    def _place(self, part: str) -> Floats:
        body, (side, _, joint) = self._game.body, part.rpartition("_")
        if part == "spine":
            return np.asarray(0.45 * np.array(body.pelvis) + 0.55 * np.array(body.neck))
        if part == "head":
            return np.add(body.head, (0, 0, 0.19), dtype=np.float64)
        if joint in ("hip", "knee"):
            return np.array(body.legs[side][joint == "knee"])
        return np.array(getattr(body.arms[side], "wrist" if joint == "hand" else joint))

    def _goal(self, pose: Floats, side: str) -> Floats:
        """From the patient's own shoulder."""
        bones, sizes, index = bones_of(pose), self._game.skeleton.measurements, SIDES.index(side)
        reach = sizes.upper_arm * bones[UPPER_ARMS][index] + (sizes.forearm + 0.06) * bones[FOREARMS][index]
        return np.asarray(self._game.body.arms[side].shoulder + reach @ chest_frame(bones))
