"""How well a hand moved on its way to a target."""

import math

import numpy as np

from immersive.arrays import Floats, lengths
from immersive.body.low_pass import low_passed

_CUT_OFF, _PADDING, _THRESHOLD = 10.0, 4, 0.05  # Hz, doublings, and a share of the spectrum's peak
_NOISE_ABOVE = 6.0  # Hz; voluntary arm movement lies below it
_ONSET = 0.05  # of the peak speed
_STILL = 0.02  # m/s
_LEAST_TRAVEL = 0.02  # m


def spectral_arc_length(speeds: Floats, rate: float) -> float:
    """Balasubramanian's SPARC. Nearer to zero is smoother, and one even movement gives about -1.4."""
    size = 2 ** (math.ceil(math.log2(len(speeds))) + _PADDING)
    spectrum = np.abs(np.fft.rfft(speeds, size))
    spectrum = (spectrum / spectrum.max())[np.fft.rfftfreq(size, 1 / rate) <= _CUT_OFF]
    strong = np.flatnonzero(spectrum >= _THRESHOLD)
    spectrum = spectrum[strong[0] : strong[-1] + 1]
    return -float(np.hypot(1 / (len(spectrum) - 1), np.diff(spectrum)).sum())


def log_dimensionless_jerk(speeds: Floats, rate: float) -> float:
    jerk = np.diff(speeds, 2) * rate**2
    return -math.log((len(speeds) / rate) ** 3 / speeds.max() ** 2 * (jerk**2).sum() / rate)


def measure_reach(path: Floats, rate: float, arrived: int | None = None) -> dict[str, float]:
    """The measures of one reach.

    `path` is the palm's from the moment that the target appeared, which it touched from `arrived` on. If it
    never did, the reach ends where the hand had got furthest. A hand that stayed put has only a travel.
    """
    if len(path) > 9:
        path = low_passed(path, min(_NOISE_ABOVE / (rate / 2), 0.99))
    away = lengths(path - path[0])
    end = int(np.argmax(away >= 0.98 * away.max())) if arrived is None else arrived
    measures = {"travel_m": float(away[end])}
    if away[end] < _LEAST_TRAVEL or len(path) < 3:
        return measures
    speeds = lengths(np.gradient(path, axis=0)) * rate
    peak = float(speeds[: end + 1].max())
    # Back from where it has clearly set off, so that a tremor at rest is not the start.
    under_way = int(np.argmax(away >= _LEAST_TRAVEL))
    slow = np.flatnonzero(speeds[:under_way] < max(_ONSET * peak, _STILL))
    start = int(slow[-1]) if len(slow) else 0
    # The slowing inside the target belongs to the movement; cut off, it would look like a jerk.
    halts = np.flatnonzero(speeds[end:] < _ONSET * peak)
    moving = speeds[start : end + int(halts[0]) + 1 if len(halts) else None]
    walked = float(lengths(np.diff(path[start : end + 1], axis=0)).sum())
    measures |= {
        "reaction_time_s": start / rate,
        "movement_time_s": (end - start) / rate,
        "peak_speed_mps": peak,
        "straightness_pct": 100 * math.dist(path[start], path[end]) / walked,
    }
    if len(moving) > 0.1 * rate and np.ptp(moving) > 1e-9:
        measures["smoothness"] = spectral_arc_length(moving, rate)
        measures["log_jerk"] = log_dimensionless_jerk(moving, rate)
    return measures
