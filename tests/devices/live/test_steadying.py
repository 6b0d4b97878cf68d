"""Smoothing and the refusal of absurd frames, on a clock of the test's own."""

import numpy as np
import pytest

from immersive.body.landmarks import Landmark as L
from immersive.body.landmarks import no_points
from immersive.body.motion_files import read_recording
from immersive.body.skeleton import Skeleton
from immersive.devices.live.settings import LiveSettings
from immersive.devices.live.source import Frame
from immersive.devices.live.steadying import Steadier

STANDING = Skeleton().points(Skeleton().rest)
AHEAD = np.array([1.0, 0, 0])


def steadied(frames, rate, lag=0.0):
    steadier = Steadier(lag, lost_after=0.25)
    taken = [steadier.take(Frame(index / rate, points)) for index, points in enumerate(frames)]
    return np.array([no_points() if points is None else points for points in taken])


def walking(frames, rate):
    return STANDING + (np.arange(frames) / rate)[:, None, None] * AHEAD


@pytest.mark.parametrize("rate", [30, 60, 240])
@pytest.mark.parametrize("lag", [0, 0.025, 0.1])
def test_steady_movement_lags_by_the_stated_time_at_any_rate(rate, lag):
    frames = walking(2 * rate, rate)
    assert (frames - steadied(frames, rate, lag))[-1, :, 0] == pytest.approx(lag, abs=1e-4)


def test_real_heels_lag_by_the_default_and_keep_their_stride(shared_data):
    walk = read_recording(shared_data / "walking/vicon_treadmill_events.c3d")
    smooth = steadied(walk.points, walk.rate, LiveSettings().tracker_smoothing / 1000)
    true, got = walk.points[:, L.LEFT_HEEL], smooth[:, L.LEFT_HEEL]
    axis = np.nanstd(true, axis=0).argmax()
    true, got, lags = true[:, axis], got[:, axis], np.arange(60) / 1000
    errors = [np.nanstd(np.interp(walk.times - lag, walk.times, true) - got) for lag in lags]
    assert lags[np.argmin(errors)] == pytest.approx(0.025, abs=0.0015)
    assert np.nanstd(got) / np.nanstd(true) > 0.98


def test_the_default_halves_jitter_at_60_hz():
    frames = STANDING + np.random.default_rng(1).normal(0, 0.01, (600, len(L), 3))
    smooth = steadied(frames, 60, LiveSettings().tracker_smoothing / 1000)
    assert (smooth - STANDING).std() == pytest.approx(0.005, rel=0.05)


def test_fast_real_movement_is_not_taken_for_a_glitch(shared_data):
    recording = read_recording(shared_data / "bvh/cmu_jumping_jacks.bvh")
    points = recording.points[1:]  # the first may be a T-pose
    assert steadied(points, recording.rate) == pytest.approx(points, nan_ok=True)


@pytest.mark.parametrize("glitch", [np.nan, np.inf, 1e30, 0.8])
def test_a_landmark_that_flickers_or_leaps_moves_on_with_the_body(glitch):
    frames = walking(30, 60)
    spoiled = frames.copy()
    spoiled[10:13, L.LEFT_WRIST, 1] += glitch
    assert steadied(spoiled, 60) == pytest.approx(frames)


def test_a_landmark_that_stays_hidden_becomes_unknown():
    frames = walking(30, 60)
    frames[10:25, L.LEFT_WRIST] = np.nan
    got = steadied(frames, 60, lag=0.025)
    assert np.flatnonzero(np.isnan(got).any(axis=(1, 2))).tolist() == list(range(16, 25))


@pytest.mark.parametrize("scale", [0, 0.1, 10, 1000, np.nan])
def test_a_body_of_absurd_size_is_nobody(scale):
    assert np.isnan(steadied([STANDING * scale], 60)).all()


def test_a_body_that_is_suddenly_elsewhere_is_lost_before_it_is_believed():
    got = steadied([STANDING] * 5 + [STANDING + 2 * AHEAD] * 60, 60, lag=0.025)[:, L.PELVIS, 0]
    assert set(got[~np.isnan(got)]) == {0, 2}
    assert 0.4 < np.isnan(got).sum() / 60 < 0.6
