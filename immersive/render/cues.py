"""Lets the patient hear and feel an exercise's cues."""

from collections.abc import Callable
from functools import cached_property
from itertools import product
from typing import get_args, get_type_hints

from panda3d.core import AudioSound

from immersive.arrays import Floats
from immersive.body.landmarks import SIDES
from immersive.exercises.exercise import Cue, Exercise
from immersive.render.displays.display import Display
from immersive.render.sound import Loudspeaker
from immersive.render.sound_settings import SoundSettings
from immersive.render.sound_synthesis import cue_sound

# Strength and seconds. A miss is not felt, so that a weak hand is never punished.
_FELT = {"touch": (0.25, 0.03), "pick": (0.7, 0.08), "deliver": (0.45, 0.15), "beat": (0.5, 0.04)}
_CUES = [Cue(*cue) for cue in product(get_args(get_type_hints(Cue)["name"]), (*SIDES, None))]


class CuePlayer:
    def __init__(
        self,
        exercise: Exercise,
        display: Display,
        sound: SoundSettings | None = None,
        background: Callable[[], Floats] | None = None,
    ) -> None:
        """It is silent without `sound`. `background` makes what is heard all the time."""
        self._exercise, self._display, self._played = exercise, display, len(exercise.cues)
        self._volume = sound.volume / 100 if sound else 0.0
        self._speaker: Loudspeaker | None = None
        self._background: AudioSound | None = None
        if background and self._sounds and self._speaker and sound and sound.background_volume:
            self._background = self._speaker.load("background", background())
            self._background.set_volume(sound.background_volume / 100)
            self._background.set_loop(True)
            self._background.play()

    def update(self) -> None:
        for cue in self._exercise.cues[self._played :]:
            if cue.side and cue.name in _FELT:
                self._display.touch(cue.side, *_FELT[cue.name])
            if cue in self._sounds:
                self._sounds[cue].play()
        self._played = len(self._exercise.cues)
        if self._speaker:
            self._speaker.update()

    @cached_property
    def _sounds(self) -> dict[Cue, AudioSound]:
        """On first use, so that an exercise with nothing to hear leaves the audio device alone."""
        if not self._volume:
            return {}
        speaker = self._speaker = Loudspeaker(self._volume)
        self._display.stage.on_close.callback(speaker.close)
        return {
            cue: speaker.load(f"{cue.name} {cue.side}", cue_sound(*cue)) for cue in _CUES if speaker.works
        }
