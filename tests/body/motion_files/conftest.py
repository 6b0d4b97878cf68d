import pytest

from immersive.body.motion_files import read_recording
from immersive.errors import UserError


@pytest.fixture
def read(tmp_path):
    def reading(content, suffix=".csv", mapping=None):
        path, mapping_path = tmp_path / f"made{suffix}", tmp_path / "map.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if mapping is not None:
            mapping_path.write_text(mapping, encoding="utf-8")
        return read_recording(path, None if mapping is None else mapping_path)

    return reading


@pytest.fixture
def refusal(read, tmp_path):
    """The sentence, which must be one line and name a file."""

    def refusing(*arguments, **keywords):
        with pytest.raises(UserError) as caught:
            read(*arguments, **keywords)
        sentence = str(caught.value)
        assert str(tmp_path) in sentence and "\n" not in sentence
        return sentence

    return refusing
