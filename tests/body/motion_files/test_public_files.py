"""Expected values are those of files.tsv, which other programs computed."""

import csv
import re

import ezc3d
import numpy as np
import pytest

from immersive.arrays import lengths
from immersive.body.landmarks import Landmark as L
from immersive.body.landmarks import centre_and_facing, landmark
from immersive.body.measurements import Measurements
from immersive.body.motion_files import landmark_reader, read_recording


@pytest.fixture(scope="module")
def public(shared_data):
    with (shared_data / "files.tsv").open(encoding="utf-8") as file:
        rows = [
            row for row in csv.DictReader(file, delimiter="\t") if re.match("bvh|walking|arms", row["file"])
        ]
    return {row["file"]: (read_recording(shared_data / row["file"]), row["facts"]) for row in rows}


def stating(public, pattern):
    found = [
        (name, recording, match)
        for name, (recording, facts) in public.items()
        if (match := re.search(pattern, facts))
    ]
    assert found
    return found


def test_frames_and_rates(public):
    for name, recording, facts in stating(public, r"(\d+) (?:frames|rows).*?([\d.]+) Hz"):
        assert len(recording.points) == int(facts[1]), name
        assert recording.rate == pytest.approx(float(facts[2]), abs=0.01), name


def test_everyone_is_upright_on_the_floor_at_human_size(public):
    assert len(public) >= 30
    for name, (recording, _) in public.items():
        points = recording.points
        trunk = points[:, L.NECK] - points[:, L.PELVIS]
        assert np.nanmedian(trunk[:, 2] / lengths(trunk)) > 0.7, name
        assert 1.4 < Measurements.of_points(points).height < 2.0, name
        lowest, low = np.nanpercentile(points[:, [L.LEFT_TOE, L.RIGHT_TOE], 2], [3, 25])
        assert lowest < 0.1 and low > -0.03, name


def test_toes_point_the_way_that_left_and_right_say(public):
    for name, (recording, _) in public.items():
        _, facing = centre_and_facing(recording.points)
        feet = (
            recording.points[:, [L.LEFT_TOE, L.RIGHT_TOE]]
            - recording.points[:, [L.LEFT_ANKLE, L.RIGHT_ANKLE]]
        )
        ahead = feet[..., 0] * np.cos(facing)[:, None] + feet[..., 1] * np.sin(facing)[:, None]
        assert np.nanmean(ahead) > 0.02, name
        assert not any("left-handed" in note for note in recording.notes), name


@pytest.mark.parametrize("side", ["left", "right"])
def test_each_arm_rises_as_far_as_stated(public, side):
    for name, recording, facts in stating(public, side[0].upper() + r" upper-arm elevation \S+ \d+/(\d+)/"):
        arm = recording.points[:, landmark(side, "elbow")] - recording.points[:, landmark(side, "shoulder")]
        peak = np.degrees(np.nanmax(np.arccos(-arm[:, 2] / lengths(arm))))
        # The table goes by skin markers and by the camera's own up, and we by joint centres and the floor.
        assert peak == pytest.approx(int(facts[1]), abs=3 if name.startswith("bvh") else 15), name


def test_walkers_travel_as_far_as_stated(public):
    for name, recording, facts in stating(public, r"pelvis net travel ([\d.]+) m"):
        pelvis = recording.points[:, L.PELVIS, :2]
        seen = pelvis[~np.isnan(pelvis[:, 0])]
        # Restoring a hidden marker follows the pelvis for longer than the table does.
        slack = 0.5 if any("hidden" in note for note in recording.notes) else 0.06
        assert -0.06 < lengths(seen[-1] - seen[0]) - float(facts[1]) < slack, name


@pytest.mark.parametrize("markers", ["ASI PSI KNE ANK", "ASIS PSIS LEK MEK LM MM"])
def test_centres_are_near_those_of_the_laboratorys_own_model(shared_data, markers):
    file = ezc3d.c3d(str(shared_data / "walking" / "vicon_treadmill_events.c3d"))
    places = dict(
        zip(
            file["parameters"]["POINT"]["LABELS"]["value"],
            file["data"]["points"][:3].T.swapaxes(0, 1) / 1000,
            strict=True,
        )
    )
    names = [side + name for side in "LR" for name in markers.split()]
    points = landmark_reader(names)(np.stack([places[name] for name in names], axis=1))
    for side in ("left", "right"):
        for part, theirs in (("hip", "FEP"), ("knee", "FEO"), ("ankle", "TIO")):
            apart = np.nanmedian(lengths(points[:, landmark(side, part)] - places[side[0].upper() + theirs]))
            assert apart < 0.04


def test_only_the_added_poses_are_replaced(public):
    replaced = {name for name, (one, _) in public.items() if any("no part of" in note for note in one.notes)}
    assert replaced == {"bvh/cmu_mb_12_01_walk.bvh", "bvh/cmu_blender_01_01.bvh"}
