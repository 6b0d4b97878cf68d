"""Keeping what no body could do out of the landmarks, and smoothing the rest."""

import math

import numpy as np

from immersive.arrays import Floats, lengths
from immersive.body.landmarks import Landmark, centre_and_facing, no_points
from immersive.devices.live.source import Frame

_FARTHEST = 200.0  # m from the tracker's origin
_REACH, _SMALLEST = 2.0, 0.2  # m from the body's middle
_HEAD_AND_HANDS = 8  # landmarks, which may all be close together
_JITTER, _FASTEST = 0.3, 10.0  # m and m/s
_BRIDGED = 0.1  # s for which a hidden landmark moves along with the rest


class Steadier:
    """`lag` is the time constant of a first-order filter, and so what steady movement is delayed by."""

    def __init__(self, lag: float, lost_after: float) -> None:
        self._lag, self._lost_after = lag, lost_after
        self._raw, self._smooth = no_points(), no_points()
        self._seen_at = np.full(len(Landmark), -np.inf)
        self._accepted_at = self._offered_at = -math.inf
        self._leapt = False

    def take(self, frame: Frame) -> Floats | None:
        """The steadied landmarks, or None if the frame shows no believable person."""
        points = _within_a_body(frame.points)
        if np.isnan(centre_and_facing(points)[0]).any():
            return None
        seconds, interval = frame.time - self._accepted_at, frame.time - self._offered_at
        self._offered_at = frame.time
        # After a leap the wait is longer, so that the exercise pauses before the patient is somewhere else.
        if not 0 <= seconds <= self._lost_after * (2 if self._leapt else 1):
            self._raw, self._smooth = no_points(), no_points()
        moves = lengths(points - self._raw)
        leaps = moves > _JITTER + _FASTEST * interval
        self._leapt = bool(2 * leaps.sum() > np.isfinite(moves).sum())
        if self._leapt:
            return None
        points[leaps] = np.nan
        self._accepted_at, self._raw = frame.time, self._bridged(points, frame.time)
        kept = self._lag / (self._lag + seconds) if self._lag and seconds >= 0 else 0.0
        self._smooth = self._raw + kept * np.nan_to_num(self._smooth - self._raw)
        return self._smooth

    def _bridged(self, points: Floats, now: float) -> Floats:
        hidden, steps = np.isnan(points[:, 0]), points - self._raw
        self._seen_at[~hidden] = now
        briefly, followed = hidden & (now - self._seen_at <= _BRIDGED), ~np.isnan(steps[:, 0])
        if briefly.any() and followed.any():
            points[briefly] = self._raw[briefly] + np.median(steps[followed], axis=0)
        return points


def _within_a_body(given: Floats) -> Floats:
    seen = np.abs(given).max(axis=-1) < _FARTHEST
    points = np.where(seen[:, None], given, np.nan)
    if seen.sum() < 3:
        return points
    distances = lengths(points - np.median(points[seen], axis=0))
    strays = distances > _REACH
    shrunken = seen.sum() > _HEAD_AND_HANDS and distances[seen].max() < _SMALLEST
    if shrunken or 3 * strays.sum() > seen.sum():
        return no_points()
    points[strays] = np.nan
    return points
