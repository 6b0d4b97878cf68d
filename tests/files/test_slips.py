"""Files that were rearranged, renamed or edited on their way to Immersive."""

import json
from pathlib import Path

import pytest

from immersive.audio.music import songs
from immersive.body.demonstration.movement_file import read_movement
from immersive.body.motion_files import SUFFIXES, read_recording
from immersive.console.pages.library import _with_usable_ending
from immersive.errors import UserError
from immersive.render.displays.mirror.saved import read_saved
from tests.files.kinds import KINDS

_TRAILS = (".gpx", ".tcx", ".csv", ".json")


def test_a_trc_file_whose_rows_start_with_positions_is_refused(tmp_path):
    lines = KINDS["walk.trc"].text.split("\n")
    lines[4:] = ["\t".join(reversed(line.split("\t"))) for line in lines[4:]]
    (path := tmp_path / "walk.trc").write_text("\n".join(lines))
    with pytest.raises(UserError, match="do not start with frame numbers"):
        read_recording(path)


def test_a_refusal_names_only_keys_that_belong_in_the_file(tmp_path):
    content = json.loads(KINDS["dome.rig.json"].text)
    content["measurements"]["dome_radius"] = None
    (tmp_path / "dome.rig.json").write_text(json.dumps(content))
    with pytest.raises(UserError, match="no usable 'measurements dome_radius';"):
        read_saved(tmp_path / "dome.data")


def test_a_movements_name_and_instruction_are_one_line_each(tmp_path):
    content = json.loads(KINDS["exercise.json"].text) | {"name": "Arm\r\nup\0", "instruction": "Go\tslowly"}
    (path := tmp_path / "exercise.json").write_text(json.dumps(content))
    movement = read_movement(path)
    assert (movement.name, movement.instruction) == ("Arm up", "Go slowly")


@pytest.mark.parametrize(
    ("given", "endings", "read_as"),
    [
        ("walk.gpx.xml", _TRAILS, "walk.gpx"),
        ("park.CSV.txt", _TRAILS, "park.CSV"),
        ("reach.trc.txt", SUFFIXES, "reach.trc"),
        ("reach v1.2.txt", SUFFIXES, "reach v1.2.txt"),
        ("Her song.MP4", songs.SUFFIXES, "Her song.MP4"),
    ],
)
def test_an_upload_is_read_by_its_own_ending(given, endings, read_as):
    assert _with_usable_ending(Path(given), endings).name == read_as


@pytest.mark.parametrize(
    ("given", "words"), [("park.xlsx", "save it as CSV"), ("park.xml", ".csv or .json.")]
)
def test_an_upload_of_another_kind_is_refused_with_what_to_do(given, words):
    with pytest.raises(UserError, match=words):
        _with_usable_ending(Path(given), _TRAILS)
