"""Plans whose song is no longer in the Library, as after a restore, since backups hold no songs."""

from immersive.audio.music.songs import song_path
from immersive.errors import UserError
from immersive.exercises.beat import PIECES, BeatSettings
from immersive.files.folders import typed_path
from immersive.session.plan import Step

STAND_IN = next(iter(PIECES))
"""The built-in piece that plays instead. It suits any tempo, and silence would lose a prescribed beat."""


def missing_song(step: Step) -> str:
    """The name of the step's song if the Library lacks it, or else an empty string.

    A path is not judged here, since it may lead to a file on the station's computer.
    """
    name = BeatSettings.model_construct(music=step.settings.get("music", "")).chosen_music
    if not name or name in PIECES or len(typed_path(name).parts) > 1:
        return ""
    try:
        song_path(name)
    except UserError:
        return name
    return ""


def with_playable_music(step: Step) -> Step:
    """A copy of the step, with a built-in piece in place of a song that is missing."""
    music = {"music": STAND_IN} if missing_song(step) else {}
    return step.model_copy(update={"settings": step.settings | music})
