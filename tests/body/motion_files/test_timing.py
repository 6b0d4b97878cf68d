import numpy as np
import pytest

from immersive.body.landmarks import Landmark
from tests.body.motion_files.made import csv_text, error, person, trc_text

TIMES = np.arange(30) / 30


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("time", TIMES + 12),
        ("Time (ms)", TIMES * 1000),
        ("timestamp", (1.7e12 + TIMES * 1000).round()),
        ("timestamp_usec", TIMES * 1e6),
        ("t", TIMES.round(2)),
        ("time", [f"00:{(59.5 + time) // 60:02.0f}:{(59.5 + time) % 60:06.3f}" for time in TIMES]),
        ("DateTime", [f"2024-05-01T10:00:{time:06.3f}Z" for time in TIMES]),
    ],
)
def test_times_in_any_unit(read, heading, times):
    recording = read(csv_text(person(), times, heading))
    assert recording.rate == 30
    assert error(recording.points, person()) < 0.001


def test_rounded_times_do_not_overrule_a_stated_rate(read):
    recording = read(trc_text(person(), rate=59.94, start=3.067), ".trc")
    assert (recording.rate, len(recording.points)) == (59.94, 30)


def test_uneven_times_are_resampled(read):
    fine = person(901)
    rows = np.arange(0, 901, 10) + np.r_[0, np.random.default_rng(1).integers(-3, 4, 89), 0]
    rows = np.delete(rows, [20, 21, 50])
    recording = read(csv_text({name: places[rows] for name, places in fine.items()}, rows / 300))
    assert recording.rate == pytest.approx(30, rel=0.04)
    assert recording.duration == pytest.approx(3, abs=0.02)
    pelvis = recording.points[:-1, Landmark.PELVIS, 0]
    assert pelvis == pytest.approx(0.6 * recording.times[:-1], abs=0.002)


def test_lost_rows_leave_a_gap_and_do_not_shorten_time(read):
    rows = np.r_[0:20, 50:90]
    recording = read(csv_text({name: places[rows] for name, places in person(90).items()}, rows / 30))
    assert len(recording.points) == 90
    assert np.flatnonzero(np.isnan(recording.points[:, 0, 0])).tolist() == list(range(20, 50))


@pytest.mark.parametrize("missing", [np.nan, 0, -9999])
def test_short_gaps_are_filled_and_long_ones_reported(read, missing):
    body = person(90)
    body["left_wrist"][10:16] = body["right_wrist"][30:60] = body["head"][:2] = missing
    recording = read(trc_text(body), ".trc")
    assert error(recording.points, {"left_wrist": person(90)["left_wrist"]}) < 0.002
    lost = np.isnan(recording.points[..., 0])
    assert np.flatnonzero(lost[:, Landmark.RIGHT_WRIST]).tolist() == list(range(30, 60))
    assert np.flatnonzero(lost[:, Landmark.HEAD]).tolist() == [0, 1]
    assert "Not seen from 1.00 to 2.00 s: right wrist." in recording.notes
    assert "Filled 1 gap of up to 0.25 s." in recording.notes


@pytest.mark.parametrize("heading", ["frame", "time"])
def test_frame_numbers_need_a_rate(read, refusal, heading):
    text = csv_text(person(), np.arange(30), heading)
    assert "`rate`" in refusal(text)
    assert read(text, mapping="rate = 25 Hz").rate == 25


def test_times_that_cannot_be_one_recording(refusal):
    assert "backwards at frame 16" in refusal(csv_text(person(), np.r_[TIMES[:15] + 5, TIMES[:15]]))
    assert "500,000 frames" in refusal(csv_text(person(), np.r_[TIMES[:29], 1e9]))
