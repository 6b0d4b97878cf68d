"""The live meter, fed as the session's loop feeds it."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from immersive.body.gait import GaitMeter, measure_gait, measuring
from immersive.body.motion_files import read_recording
from tests.body.gait.walks import WALKS, Walk, between, match


def feed(meter, recording, start=0.0, belt_speed=None, hidden=(0, 0), seen_instead=None):
    """100 times a second, with the same array until the tracker has another."""
    frames = list(recording.points)
    for tick in range(int(recording.duration * 100)):
        points = frames[int(tick * recording.rate / 100 + 1e-9)]
        if hidden[0] <= tick / 100 < hidden[1]:
            points = None if seen_instead is None else frames[int(hidden[0] * recording.rate)]
        meter.add(start + tick / 100, points, belt_speed)
    return meter


@pytest.mark.parametrize(
    ("name", "rate", "on_belt"), [("brisk", 30, 1), ("limping", 100, 0), ("slow", 250, 1)]
)
def test_a_long_session_agrees_with_its_recording(name, rate, on_belt):
    walk = replace(WALKS[name], steps=130, spread=0.03)
    recording = walk.recording(rate, 1.0, 0.001, on_belt * walk.speed)
    live, filed = feed(GaitMeter(), recording).result(), measure_gait(recording)
    assert match(live.events, filed.events, within=0.025)[1:] == ([], [])
    assert live.steps == walk.steps
    assert live.on_belt == filed.on_belt == on_belt
    assert (live.speed, live.cadence) == approx((filed.speed, filed.cadence), rel=0.01)
    assert live.step_length.left == approx(filed.step_length.left, abs=0.01)
    assert live.stance.mean == approx(filed.stance.mean, abs=0.01)
    assert live.step_time.variability == approx(filed.step_time.variability, abs=0.005)


def test_cadence_follows_the_walker_and_ends_when_they_stop():
    meter, quick, slow = GaitMeter(), WALKS["brisk"], WALKS["limping"]
    assert meter.cadence is None
    feed(meter, between(quick.recording(), 0, 10))
    assert meter.cadence == approx(quick.cadence, rel=0.02)
    feed(meter, between(slow.recording(), 0, 15), start=10)
    assert meter.cadence == approx(slow.cadence, rel=0.02)
    standing = slow.recording().points[-1]
    feed(meter, between(slow.recording(), 15, 99), start=25)
    for tick in range(300):
        meter.add(31.1 + tick / 100, standing.copy(), None)
    assert meter.cadence is None


def test_cadence_is_unknown_while_unseen():
    meter = feed(GaitMeter(), between(Walk().recording(), 0, 8))
    assert meter.cadence
    meter.add(8.0, None, None)
    assert meter.cadence is None


@pytest.mark.parametrize("seen_instead", [None, "a frozen frame"])
def test_nothing_is_measured_across_a_gap(seen_instead):
    walk = Walk(steps=40)
    gait = feed(GaitMeter(), walk.recording(), hidden=(8, 9.3), seen_instead=seen_instead).result()
    _, missed, invented = match(gait.events, walk.events())
    assert not invented
    assert missed and all(7.85 < time < 9.45 for *_, time in missed)
    assert (gait.cadence, gait.speed) == approx((walk.cadence, walk.speed), rel=0.01)
    assert gait.step_time.variability < 0.01


@pytest.mark.parametrize("restart", [0.0, 7.0, 500.0])
def test_a_jump_of_the_clock_or_of_the_body_is_a_gap(restart):
    walk = Walk()
    part = between(walk.recording(), 3.2, 10.2)
    once = feed(GaitMeter(), part).result()
    twice = feed(feed(GaitMeter(), part), part, start=restart).result()
    assert twice.steps == 2 * once.steps > 20
    assert (twice.cadence, twice.speed) == approx((walk.cadence, walk.speed), rel=0.01)


def test_a_treadmill_recording_that_starts_over_keeps_its_measures():
    walk = Walk()
    part = between(walk.recording(belt=walk.speed), 3.2, 10.2)
    gait = feed(feed(GaitMeter(), part), part, start=7).result()
    assert (gait.cadence, gait.speed) == approx((walk.cadence, walk.speed), rel=0.01)


def test_asking_for_the_result_changes_nothing():
    recording = Walk().recording()
    first, second = between(recording, 0, 7.01), between(recording, 7, 99)
    asked, left_alone = feed(GaitMeter(), first), feed(GaitMeter(), first)
    assert 0 < asked.result().steps < 24
    assert feed(asked, second, start=7).result() == feed(left_alone, second, start=7).result()


def test_the_belts_own_speed_is_used():
    gait = feed(GaitMeter(), Walk().recording(belt=1.09), belt_speed=1.15).result()
    assert (gait.belt_speed, gait.speed) == approx((1.15, 1.15), abs=0.01)


def test_memory_does_not_grow(monkeypatch):
    monkeypatch.setattr(measuring, "_MOST_EVENTS", 100)
    walk, meter, sizes = Walk(), GaitMeter(), []
    stride = walk.recording(belt=walk.speed).points[500:610]
    for tick in range(40_000):
        meter.add(tick / 100, stride[tick % 110], None)
        if tick in (10_000, 36_000):
            sizes.append(len(pickle.dumps(meter)))
    gait = meter.result()
    assert sizes[1] < 1.02 * sizes[0]
    assert gait.steps == approx(400 / 0.55, abs=1)
    assert np.diff([event.time for event in gait.events]).max() < 0.55
    assert "Only the last 100 events" in gait.notes[-1]


def test_an_empty_session_has_no_measures():
    gait = GaitMeter().result()
    assert (gait.events, gait.cadence, gait.speed, gait.rows()) == ((), None, None, [])


def test_a_real_treadmill_walk_agrees_with_its_file(shared_data):
    recording = read_recording(shared_data / "walking" / "vicon_treadmill_events.c3d")
    meter, filed = feed(GaitMeter(), recording), measure_gait(recording)
    assert match(meter.result().events, filed.events, within=0.002)[1:] == ([], [])
    assert meter.result().speed == approx(filed.speed, abs=0.005)
    assert (meter.cadence, meter.result().cadence) == approx((106, 106), abs=1)
