"""Each forward swing of a foot, timed as Zeni, Richards and Higginson (2008) do.

A foot leaves the ground where its toe is furthest behind the pelvis, and strikes where its heel is furthest
ahead. The swing is found first and those extremes are sought at its ends, since a person who halts leaves a
plateau on which the furthest point could be anywhere.
"""

from dataclasses import dataclass

import numpy as np

from immersive.arrays import Floats, runs
from immersive.body.gait.tracks import Stretch, smoothed

_LEAST_SPEED = 0.1  # metres a second, ahead of the pelvis
_LEAST_GAIN = 0.05  # metres on the pelvis
_LEAST_STRIDE = 0.08  # metres on the other foot
_HESITATION = 0.25  # seconds for which a foot may falter within one swing
_OUTSIDE, _INSIDE = 0.1, 0.2  # seconds either side of a swing's end in which its event lies


@dataclass(frozen=True)
class Swing:
    side: int
    start: int
    end: int
    """Frames of the stretch, from the foot-off to the strike or as far as they were seen."""
    off: float | None
    strike: float | None
    """Seconds, or None if it is beyond the stretch. A foot-off also needs some swing to follow it."""
    clear: bool
    """False if too little of it was seen to tell it from a fidget."""


def find_swings(stretch: Stretch) -> list[Swing]:
    """In order of time. They need not be walking."""
    blur = _smoothing(stretch) * stretch.rate
    heels, toes = (_speed_ahead(stretch, feet) for feet in (stretch.heels, stretch.toes))
    speeds = smoothed((heels + toes) / 2, 1.5 * blur, axis=1)
    heel_reach, toe_reach, reach = (
        np.pad(np.cumsum(speed, axis=1), ((0, 0), (1, 0))) / stretch.rate
        for speed in (smoothed(heels, blur, axis=1), smoothed(toes, blur, axis=1), speeds)
    )
    outside, last = round(_OUTSIDE * stretch.rate), len(stretch.times) - 1
    swings = []
    for side in (0, 1):
        for start, end in _advances(speeds[side], speeds[1 - side], stretch.rate):
            gain = reach[:, end] - reach[:, start]
            clear = gain[side] >= _LEAST_GAIN and gain[side] - gain[1 - side] >= _LEAST_STRIDE
            if not clear and start > 0 and end < last:
                continue
            inside = min(round(_INSIDE * stretch.rate), (end - start) // 2)
            off = _peak(-toe_reach[side], start - outside, start + inside)
            strike = _peak(heel_reach[side], end - inside, end + outside)
            off_seen = start > 0 and blur / 2 < off < last - outside
            strike_seen = end < last and strike < last - blur / 2
            seconds = (stretch.times[0] + np.array([off, strike]) / stretch.rate).tolist()
            events = (seconds[0] if off_seen else None, seconds[1] if strike_seen else None)
            swings.append(Swing(side, round(off), round(strike), events[0], events[1], bool(clear)))
    return sorted(swings, key=lambda swing: swing.start + swing.end)


def _smoothing(stretch: Stretch) -> float:
    """Seconds. Smoothing shifts the events, so there is no more of it than the tracker needs."""
    for_noise = 0.01 + 16 * stretch.noise * stretch.interval**0.5
    return min(max(for_noise, 0.6 * stretch.interval), 0.06)


def _speed_ahead(stretch: Stretch, feet: Floats) -> Floats:
    """[side, frame - 1]. Taken as a speed so that turning on the spot does not move a standing foot."""
    moves = np.diff(feet - stretch.pelvis, axis=1)
    return np.asarray(np.einsum("sfi,fi->sf", moves, stretch.forward[1:]) * stretch.rate)


def _advances(speed: Floats, other: Floats, rate: float) -> list[tuple[int, int]]:
    """When a foot gains on the pelvis and on the other foot."""
    found: list[tuple[int, int]] = []
    for start, end in runs((speed > _LEAST_SPEED) & (speed - other > _LEAST_SPEED)):
        if 0 < start < end < len(speed) and speed[start:end].sum() / rate < _LEAST_GAIN / 2:
            continue
        if found and start - found[-1][1] < _HESITATION * rate:
            before = found[-1][1]
            if (other - speed)[before:start].sum() / rate < _LEAST_GAIN / 2:
                start = found.pop()[0]
        found.append((start, end))
    return found


def _peak(values: Floats, first: int, last: int) -> float:
    """The frame of the highest value in a range, with its fraction."""
    first = max(first, 0)
    near = values[first : last + 1]
    top = int(near.argmax())
    if not 0 < top < len(near) - 1:
        return first + top
    before, at, after = near[top - 1 : top + 2].tolist()
    return float(first + top + (after - before) / (2 * ((at - before) + (at - after))))
