"""Lets the patient hear and feel an exercise's cues."""

from immersive.exercises.exercise import Exercise
from immersive.render.displays.display import Display

# Strength and seconds. A miss is not felt, so that a weak hand is never punished.
_FELT = {"touch": (0.25, 0.03), "pick": (0.7, 0.08), "deliver": (0.45, 0.15)}


class CuePlayer:
    def __init__(self, exercise: Exercise, display: Display) -> None:
        self._exercise, self._display, self._played = exercise, display, len(exercise.cues)

    def update(self) -> None:
        for cue in self._exercise.cues[self._played :]:
            if cue.side and cue.name in _FELT:
                self._display.touch(cue.side, *_FELT[cue.name])
        self._played = len(self._exercise.cues)
