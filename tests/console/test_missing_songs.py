"""A plan whose song is not in the Library plays a built-in piece."""

import pytest

from immersive.clinic.patients import Patient
from immersive.console.missing_songs import missing_song, with_playable_music
from immersive.session.plan import Step
from immersive.station.plan_checks import check_for_any_station


@pytest.mark.parametrize("music", ["", "none", "Harbour", "her SONG", "songs/on the station.mp3"])
def test_other_music_is_left_alone(data_folder, music):
    (data_folder / "music").mkdir()
    (data_folder / "music" / "Her song.mp3").touch()
    step = Step(exercise="trail", settings={"music": music} if music else {})
    assert not missing_song(step) and with_playable_music(step) == step


def test_a_missing_song_is_named_and_its_plan_keeps_its_beat():
    step = Step(exercise="trail", on_treadmill=True, settings={"music": "Her song", "beat_rate": "104"})
    played = with_playable_music(step)
    assert (missing_song(step), played.settings) == ("Her song", {"music": "meadow", "beat_rate": "104"})
    check_for_any_station(Patient("Ann"), [played], {})
