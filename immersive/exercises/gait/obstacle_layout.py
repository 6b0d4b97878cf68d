"""Where obstacles stand. Lyu's algorithm 2 is a heuristic, so this goes by its two aims.

There is a way through, because obstacles are further apart than the visual circle and leave that much beside
them. There is no straight one, because a plant stands at each edge of the road and a third obstacle always
covers what lies between. If all crossed the road, walking along its edge would pass.
"""

import random
from typing import NamedTuple

import numpy as np

from immersive.arrays import Floats
from immersive.exercises.gait.paths import Path
from immersive.exercises.gait.room import Body, Room

ROAD = 1.3  # m wide, which fits the narrowest room
_ELBOW_ROOM = 0.15  # m between obstacles, beyond the visual circle
_SHIFT = 0.3  # of the spare length, so that no two need a sudden swerve between them
_OVERLAP = 0.02  # m by which the lanes that two obstacles block overlap
_MOSTLY = 0.85  # of a line that must be on the road for it to be worth blocking
_CANDIDATES, _LINES = 200, 120


class Beat(NamedTuple):
    """Where an obstacle patrols, in metres: at `x`, and within `swing` of `y`."""

    x: float
    y: float
    swing: float


def pitch(room: Room, size: float) -> float:
    """The least distance along the road from one obstacle to the next."""
    return size + room.visual + _ELBOW_ROOM


def layout(
    room: Room, path: Path, count: int, size: float, moving: bool, body: Body, chance: random.Random
) -> list[Beat]:
    """Places the obstacles.

    Of many random layouts that best block straight lines, it takes one of middling effort.
    """
    draw = np.random.default_rng(chance.getrandbits(63))
    heights, slopes = _straight_lines(room, path, body)
    # On a winding road, the third obstacle may need to walk less far, to cover what the plants leave open.
    for freedom in (1.0, 0.6, 0.3) if moving else (0.0, 0.0, 0.0):
        xs, offsets, swings = _candidates(room, path, count, size, freedom, draw)
        ys = _centre(path, xs) + offsets
        aside = np.abs(heights + slopes * (xs[..., None] - body.x) - ys[..., None])
        surely_blocked = aside < ((size + room.collider - _OVERLAP) / 2 - swings)[..., None]
        open_lines = (~surely_blocked.any(axis=1)).sum(axis=1)
        if not open_lines.min():
            break
    best = np.flatnonzero(open_lines == open_lines.min())
    effort = np.abs(np.diff(offsets[best], axis=1)).sum(axis=1)
    chosen = best[np.argsort(effort, kind="stable")[len(best) // 2]]
    return [Beat(*beat) for beat in np.column_stack([xs[chosen], ys[chosen], swings[chosen]]).tolist()]


def kept_within(beat: Beat, path: Path, size: float, side: int, share: float) -> Beat:
    """Moves an obstacle to within `share` of the way from the road's centre to its edge on `side`."""
    centre, outermost = path.y_at(beat.x), (ROAD - size) / 2
    offset = side * (beat.y - centre)
    if (over := offset + beat.swing - share * outermost) <= 0:
        return beat
    near, far = max(offset - beat.swing - over, -outermost), share * outermost
    return Beat(beat.x, centre + side * (near + far) / 2, (far - near) / 2 if beat.swing else 0.0)


def _candidates(
    room: Room, path: Path, count: int, size: float, freedom: float, draw: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """For each layout and obstacle: x, the offset from the road's centre, and the swing.

    `freedom` is the share of its range that an obstacle walks. Chance places it in the rest.
    """
    lane = path.lane
    shape, share = (_CANDIDATES, count), lane.length / count
    shifts = _SHIFT * (share - pitch(room, size)) * draw.uniform(-1, 1, shape)
    xs = lane.start + lane.direction * ((np.arange(count) + 0.5) * share + shifts)

    touch, outermost = (size + room.collider) / 2, (ROAD - size) / 2
    middle = min(max(2 * touch - outermost - _OVERLAP, 0), outermost)
    ranges = np.array([0, 0, middle] + [outermost] * (count - 3))
    offsets = (1 - freedom) * ranges * draw.uniform(-1, 1, shape)
    offsets[:, :2] = -outermost, outermost
    order = draw.permuted(np.tile(np.arange(count), (_CANDIDATES, 1)), axis=1)
    return xs, np.take_along_axis(offsets, order, axis=1), freedom * ranges[order]


def _centre(path: Path, xs: Floats) -> Floats:
    along, ys = path.points[:: path.direction].T
    return np.asarray(np.interp(xs, along, ys))


def _straight_lines(room: Room, path: Path, body: Body) -> tuple[Floats, Floats]:
    """Each lane and each line from the patient that keeps to the road: its y beside them, and its slope."""
    ends = np.linspace(-ROAD, ROAD, 2 * _LINES)
    heights = np.concatenate([ends, np.full_like(ends, body.y)])
    slopes = np.concatenate([np.zeros_like(ends), (ends - body.y) / (path.lane.finish - body.x)])
    xs = np.linspace(path.lane.start, path.lane.finish, 40)
    aside = heights + slopes * (xs[:, None] - body.x) - _centre(path, xs)[:, None]
    on_road = (np.abs(aside) <= (ROAD + room.gravity) / 2).mean(axis=0) >= _MOSTLY
    return heights[on_road], slopes[on_road]
