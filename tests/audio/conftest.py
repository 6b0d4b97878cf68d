"""The voices, for the tests of speech."""

from importlib.util import find_spec

import pytest

from immersive.audio.speech.downloading import NoVoice, download
from immersive.audio.speech.voices import VOICES


@pytest.fixture(scope="session")
def english_voice(models_folder):
    """The folder of the English voice, which is downloaded once, and kept in pytest's cache."""
    if not find_spec("piper"):
        pytest.skip("needs the extra voice")
    folder = models_folder("voices")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IMMERSIVE_MODELS", str(folder))
        try:
            download(VOICES["en"])
        except NoVoice as error:
            pytest.skip(f"needs the English voice, but {error}")
    return folder


@pytest.fixture
def piper(english_voice, monkeypatch):
    monkeypatch.setenv("IMMERSIVE_MODELS", str(english_voice))
    monkeypatch.delenv("IMMERSIVE_VOICE")
