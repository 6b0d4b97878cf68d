import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from immersive.body.demonstration.phases import RATE, analyse
from immersive.body.landmarks import Landmark
from immersive.body.motion_files import read_recording
from immersive.body.recording import Recording
from immersive.errors import UserError
from tests.body.demonstration.acting import acted, straight

ONCE = (1, 3, 5, 7.5)


def seconds(demonstration):
    return np.array(demonstration.repetitions) / RATE


@pytest.fixture(scope="module")
def public_arms(shared_data):
    with (shared_data / "files.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["file"].startswith("arms/")]
    assert len(rows) >= 14
    return [(read_recording(shared_data / row["file"]), row["facts"]) for row in rows]


def test_every_public_recording_has_its_listed_side_and_peaks(public_arms):
    for recording, facts in public_arms:
        found = analyse(recording)
        side = re.search(r"larger wrist movement: (\w+)", facts)[1]
        assert found.side == {"L": "left", "R": "right", "both": "both"}[side], recording.name
        peaks = re.search(r"peaks at \[(.*?)\]", facts)
        plateau = re.search(r"of peak ([\d.]+)-([\d.]+) s", facts)
        spans = (
            [plateau.groups()] if plateau else [(p, p) for p in peaks[1].split(",")] if peaks else [(0, 9)]
        )
        assert len(found.repetitions) == len(spans), recording.name
        for (_, *apices, _), (first, last) in zip(seconds(found), spans, strict=True):
            assert float(first) - 0.3 <= apices[0] <= apices[1] <= float(last) + 0.3, recording.name


def test_the_same_public_motion_at_30_and_120_hz_gives_the_same_answer(public_arms):
    for recording, _ in public_arms:
        points = resample_poly(recording.points, 120, round(recording.rate), padtype="line")
        points = points[: int(recording.duration * 120) + 1]
        fast, slow = analyse(Recording(points, 120)), analyse(Recording(points[::4], 30))
        assert fast.side == slow.side != "none"
        assert seconds(fast)[:, 1:3] == pytest.approx(seconds(slow)[:, 1:3], abs=0.1), recording.name


@pytest.mark.parametrize(
    ("rate", "noise", "size"), [(30, 0, 1), (120, 0, 0.7), (30, 0.004, 1), (120, 0.006, 1.1)]
)
def test_known_phases_are_found_at_any_rate_noise_and_size(rate, noise, size):
    found = analyse(acted(9, rate, noise, size, left=straight(ONCE)))
    assert found.side == "left" and "left wrist travels 9" in found.reason
    assert seconds(found).tolist() == [pytest.approx(ONCE, abs=0.25)]


def test_with_no_hold_the_two_apices_are_together():
    ((_, first, second, _),) = seconds(analyse(acted(5, right=straight((0.5, 2, 2, 4)))))
    assert 1.9 < first <= second < 2.15


@pytest.mark.parametrize("top", [30, 200])
def test_a_small_movement_and_one_past_the_vertical_have_their_apices_at_the_turn(top):
    assert seconds(analyse(acted(9, right=straight(ONCE, top=top))))[0, 1:3] == pytest.approx((3, 5), abs=0.2)


def test_repetitions_are_split_and_those_that_the_recording_cuts_at_the_top_are_left_out():
    times = [(-2, -1, 0.5, 1.5), (2, 3, 3.5, 4.5), (4.5, 6, 6, 7), (8, 9, 12, 13)]
    found = analyse(acted(10, right=straight(*times)))
    assert seconds(found) == pytest.approx(np.array(times[1:3]), abs=0.2)


def test_both_arms_count_only_if_they_move_together():
    together = analyse(acted(9, left=straight(ONCE, top=110), right=straight(ONCE)))
    in_turn = analyse(acted(9, left=straight((4.5, 6, 7, 8.5), top=110), right=straight((0.5, 2, 3, 4.5))))
    drifting = analyse(acted(9, left=straight(ONCE, top=40), right=straight(ONCE)))
    assert [each.side for each in (together, in_turn, drifting)] == ["both", "right", "right"]


def test_glitches_are_neither_repetitions_nor_apices():
    recording = acted(9, 30, right=straight(ONCE))
    recording.points[[10, 11, 60, 120], Landmark.RIGHT_WRIST] += (0.4, 0, 0.5)
    recording.points[[40, 200], Landmark.LEFT_WRIST] += (0, 0, 1.2)
    recording.points[180:188] = np.nan
    found = analyse(recording)
    assert found.side == "right" and seconds(found).tolist() == [pytest.approx(ONCE, abs=0.25)]


def test_walking_to_the_spot_first_is_passed_over():
    recording = acted(12, right=straight((0, 0.5, 0.5, 1), (4, 6, 8, 10)))
    recording.points[..., 0] += np.minimum(recording.times, 2)[:, None]
    assert seconds(analyse(recording)).tolist() == [pytest.approx((4, 6, 8, 10), abs=0.2)]


def test_what_is_no_exercise_says_why():
    still, raised = acted(5, noise=0.004), acted(5, right=straight((1, 3, 9, 10)))
    legs_only = acted(5)
    legs_only.points[:, [Landmark.LEFT_WRIST, Landmark.RIGHT_WRIST]] = np.nan
    for recording, words in (
        (still, "Neither wrist"),
        (raised, "does not go out and come back"),
        (legs_only, "does not show a wrist"),
        (acted(0), "lasts under"),
    ):
        found = analyse(recording)
        assert found.side == "none" and not found.repetitions and words in found.reason
    with pytest.raises(UserError, match="limit of 10 minutes"):
        analyse(replace(still, rate=0.1))


def test_no_public_walk_is_an_exercise_even_on_a_treadmill_with_large_swings(shared_data):
    walks = [*(shared_data / "walking").iterdir(), *(shared_data / "bvh").glob("*walk*")]
    assert [analyse(read_recording(path)).side for path in walks] == ["none"] * len(walks) != []
    belt = acted(
        8, facing=0, right=straight(*[(n, n + 0.5, n + 0.5, n + 1) for n in range(8)], top=50, plane=0)
    )
    assert analyse(belt).side == "right"
    for foot, sign in ((Landmark.LEFT_ANKLE, 1), (Landmark.RIGHT_ANKLE, -1)):
        belt.points[:, foot, 0] += 0.25 * sign * np.cos(2 * np.pi * belt.times)
    assert "walks" in analyse(belt).reason
