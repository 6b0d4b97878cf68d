"""`immersive motion gait`, on a marker file that the test writes."""

import json

import numpy as np
import pytest
from pytest import approx

from immersive.body.landmarks import Landmark
from immersive.cli.main import run
from tests.body.gait.walks import Walk, between


def write_trc(path, recording, rename=None):
    """With a head, shoulders and knees, so that the reader can tell up and size."""
    points = recording.points.copy()
    points[:, Landmark.HEAD] = points[:, Landmark.PELVIS] + np.array([0, 0, 0.7])
    for side in ("LEFT", "RIGHT"):
        hip, ankle = (points[:, Landmark[f"{side}_{part}"]] for part in ("HIP", "ANKLE"))
        points[:, Landmark[f"{side}_KNEE"]] = (hip + ankle) / 2 + np.array([0.05, 0, 0])
        points[:, Landmark[f"{side}_SHOULDER"]] = hip + np.array([0, 0, 0.5])
    marks = [mark for mark in Landmark if np.isfinite(points[0, mark, 0])]
    names = [(rename or {}).get(mark, mark.name.title().replace("_", "")) for mark in marks]
    lines = [
        f"PathFileType\t4\t(X/Y/Z)\t{path.name}",
        "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits",
        f"{recording.rate}\t{recording.rate}\t{len(points)}\t{len(marks)}\tm",
        "Frame#\tTime\t" + "\t\t\t".join(names),
        "\t\t" + "\t".join(f"{axis}{number + 1}" for number in range(len(marks)) for axis in "XYZ"),
    ]
    for frame, time in enumerate(recording.times):
        lines.append(
            "\t".join([str(frame + 1), *(f"{value:.4f}" for value in (time, *points[frame, marks].flat))])
        )
    path.write_text("\n".join(lines))
    return str(path)


@pytest.fixture
def belt_walk(tmp_path):
    return write_trc(tmp_path / "walk.trc", between(Walk().recording(50, belt=Walk().speed), 2, 12))


def test_json_has_the_promised_keys(belt_walk, capsys):
    assert run(["motion", "gait", belt_walk, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["speed_mps"], result["cadence_spm"]) == approx((1.091, 109.1), rel=0.01)
    assert result["events"][0] == {"side": "right", "kind": "strike", "time_s": approx(0.1, abs=0.04)}


def test_the_table_starts_with_cadence_and_uses_the_belt_speed(belt_walk, capsys):
    assert run(["motion", "gait", belt_walk, "--belt-speed", "1.15"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[:3] == ["walk.trc", "Cadence 109 steps a minute", "Speed 1.15 m/s on a belt"]


def test_no_walking_is_not_a_mistake(tmp_path, capsys):
    assert (
        run(["motion", "gait", write_trc(tmp_path / "still.trc", between(Walk().recording(), 0, 1.1))]) == 0
    )
    assert capsys.readouterr().out.startswith("- No walking was found")


@pytest.mark.parametrize("speed", ["-1", "4.5", "nan"])
def test_an_impossible_belt_speed_is_refused(belt_walk, speed, capsys):
    assert run(["motion", "gait", belt_walk, "--belt-speed", speed]) == 2
    assert "metres a second" in capsys.readouterr().err


def test_a_mapping_file_names_the_feet(tmp_path, capsys):
    feet = [mark for mark in Landmark if mark.name.endswith(("ANKLE", "HEEL", "TOE"))]
    names = {mark: f"Q{mark.value}" for mark in feet}
    walk, mapping = write_trc(tmp_path / "odd.trc", Walk().recording(50), names), tmp_path / "names.toml"
    mapping.write_text("\n".join(f'{mark.name.lower()} = "{name}"' for mark, name in names.items()))
    assert run(["motion", "gait", walk, "--map", str(mapping), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["steps"] == 24
