"""Rounding tight turns, by letting a walker who cannot turn sharply follow the hike (pure pursuit).

Smoothing alone cannot do this: it pulls a hairpin's legs together and leaves the tip as sharp as before.
"""

import math

import numpy as np

from immersive.arrays import Floats, lengths, runs
from immersive.trail.hike.line import Line, blurred

# Of the radius. Above 1, so that the walker cannot circle its goal for ever without reaching it.
_LOOK_AHEAD = 1.25
_STEP = 0.5  # m
_EASING = 0.25  # of the radius: the blur that leads into each turn and out of it


def round_turns(line: Line, radius: float) -> Line:
    """Nearly the same line, with no turn much tighter than `radius`."""
    look_ahead = _LOOK_AHEAD * radius
    count = len(line.rows)
    if line.closed:
        walk = _one_lap(_pursue(np.tile(line.plan, (4, 1)), radius), count)
        passing = (walk[:, 3] - look_ahead) % count
        # The loop starts where the hike did.
        start = (lengths(walk[:, :2] - line.plan[0]) + np.minimum(passing, count - passing)).argmin()
        walk, passing = np.roll(walk, -start, axis=0), np.roll(passing, -start)
    else:
        onward = line.plan[-1] - line.plan[-4]
        beyond = np.linspace(0, look_ahead, int(look_ahead) + 1)[1:, None] / max(math.hypot(*onward), 1e-9)
        walk = _pursue(np.vstack([line.plan, line.plan[-1] + beyond * onward]), radius)
        passing = walk[:, 3] - look_ahead
    walked = Line(np.column_stack([walk[:, :2], line.at(passing)[:, 2]]), line.closed)
    return walked.evenly_spaced().smoothed(_EASING * radius)


def count_tight_turns(line: Line, radius: float) -> int:
    tight = (np.abs(line.turns()) > 1 / radius).astype(float)
    return len(runs(blurred(tight, radius / 4, line.closed) > 0))


def _pursue(path: Floats, radius: float) -> Floats:
    """For each step: x, y, heading, and the index of the point of `path` that the walker makes for."""
    points, look_ahead = path.tolist(), _LOOK_AHEAD * radius
    x, y = points[0]
    goal, heading = 0, math.nan
    walk = []
    while True:
        while goal < len(points) and math.dist((x, y), points[goal]) < look_ahead:
            goal += 1
        goal_x, goal_y = points[min(goal, len(points) - 1)]
        bearing = math.atan2(goal_y - y, goal_x - x)
        if not walk:
            heading = bearing
        walk.append((x, y, heading, goal))
        if goal == len(points):
            return np.array(walk)
        off = math.remainder(bearing - heading, math.tau)
        arc = 2 * math.sin(min(abs(off), math.pi / 2)) / look_ahead
        turn = math.copysign(min(arc, 1 / radius), off) * _STEP
        x += _STEP * math.cos(heading + turn / 2)
        y += _STEP * math.sin(heading + turn / 2)
        heading += turn


def _one_lap(walk: Floats, count: int) -> Floats:
    """The lap that best joins up with itself, after one to warm up."""
    goals = walk[:, 3]
    starts = np.flatnonzero((goals >= count) & (goals < 2 * count))
    ends = np.searchsorted(goals, goals[starts] + count).clip(max=len(walk) - 1)
    apart = walk[ends] - walk[starts]
    best = (lengths(apart[:, :2]) + 20 * np.abs(np.sin(apart[:, 2] / 2))).argmin()
    lap = walk[starts[best] : ends[best]].copy()
    lap[:, :2] -= np.linspace(0, 1, len(lap), endpoint=False)[:, None] * apart[best, :2]
    return lap
