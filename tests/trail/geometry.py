"""Measuring a trail from its positions alone, and trails such as people click together."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from immersive.trail.model import Trail


class Measured(NamedTuple):
    length: float
    grade: float
    radius: float


def trail_through(points, closed=False, **fields):
    """Heights may be left out."""
    return Trail(tuple((*map(float, point), 0.0)[:3] for point in points), closed, **fields)


def sampled(trail, spacing=0.25):
    return trail.spline.position(trail.spline.stations(spacing))


def measured(trail):
    """By finite differences over a metre, which read a sharp peak of grade or curvature a little low."""
    line = sampled(trail)
    length = np.linalg.norm(np.diff(line, axis=0), axis=1).sum()
    if trail.closed:
        line = np.vstack([line, line[1:9]])
    steps = line[4:] - line[:-4]
    flat = steps[:, 0] + 1j * steps[:, 1]
    curvature = np.abs(np.angle(flat[4:] * flat[:-4].conj())) / (np.abs(flat[4:]) + np.abs(flat[:-4])) * 2
    run = np.convolve(np.linalg.norm(np.diff(line[:, :2], axis=0), axis=1), np.ones(4), "valid")
    return Measured(length, np.abs(steps[:, 2] / run).max(), 1 / max(curvature.max(initial=0), 1e-12))


def meetings(trail, within):
    """The heights between spots that are `within` metres on the map, but far apart along the trail."""
    line = sampled(trail, 0.5)
    first, second = cKDTree(line[:, :2]).query_pairs(within, output_type="ndarray").T
    apart = second - first
    if trail.closed:
        apart = np.minimum(apart, len(line) - 1 - apart)
    return np.abs(line[first, 2] - line[second, 2])[apart * 0.5 > 2 * within + 2]


def furthest_from(trail, other):
    """The greatest distance on the map from a spot of `trail` to `other`."""
    return cKDTree(sampled(other)[:, :2]).query(sampled(trail)[:, :2])[0].max()


def clicked_trail(seed):
    """Scattered points, a wander with very uneven steps, a ring, a zigzag or an out-and-back."""
    random = np.random.default_rng(seed)
    count, size = random.integers(3, 13), random.choice([15, 40, 100, 250])
    closed = bool(random.integers(2))
    style = seed % 5
    if style == 0:
        plan = random.uniform(0, size, (count, 2))
    elif style in (1, 4):
        heading = np.cumsum(random.normal(0, 0.9, count))
        steps = size / 2 * 10 ** random.uniform(-1.3, 0, count)
        plan = np.cumsum(steps[:, None] * np.column_stack([np.cos(heading), np.sin(heading)]), axis=0)
        if style == 4:
            plan = np.vstack(
                [plan, plan[-2::-1] + random.choice([0, 1]) * random.normal(0, 1, (count - 1, 2))]
            )
            closed = False
    elif style == 2:
        angle = np.sort(random.uniform(0, 2 * np.pi, count))
        plan = size * random.uniform(0.3, 0.6, (count, 1)) * np.column_stack([np.cos(angle), np.sin(angle)])
        closed = True
    else:
        plan = np.column_stack([np.arange(count) * size / 8, np.arange(count) % 2 * size / 3])
        plan += random.normal(0, size / 40, plan.shape)
    heights = random.normal(0, size * random.choice([0, 0.01, 0.05]), len(plan))
    heights[random.integers(len(plan))] += random.choice([0, 10])
    return trail_through(
        np.column_stack([plan, heights]).round(2), closed, width=random.choice([1.0, 2.0, 2.0, 4.0])
    )
