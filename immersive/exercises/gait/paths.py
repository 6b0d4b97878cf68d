"""Straight and winding paths along a lane."""

import math
import random

import numpy as np
from numpy.typing import ArrayLike

from immersive.arrays import running_length
from immersive.exercises.gait.room import Lane, Room

_SPACING = 0.025  # m along x
_LEAD = 0.6  # m that a path runs on into each rest zone
LEAST_WEAVE = 0.1  # m by which a bend's inner edge must cross the middle, so that no straight line fits
_WANTED_WEAVE = 0.25  # m
_TIGHTEST_BEND = 0.5  # m of radius
_BELT_BEND = 4.0  # m along the trail, so that steps aside on a belt are slow
_END_SHARE = 0.7  # of a bend's length, before the first and after the last
_LENGTH_SPREAD, _LEAST_AMPLITUDE = 0.18, 0.6


class Path:
    """Its centre is a smooth function of x, through crests and troughs at the given metres along the lane."""

    def __init__(
        self, lane: Lane, width: float, along: ArrayLike = (0, 1), ys: ArrayLike | None = None
    ) -> None:
        self.lane, self.width, self.direction = lane, width, lane.direction
        knots = np.asarray(along, float)
        heights = np.full(len(knots), lane.y) if ys is None else np.asarray(ys, float)
        metres = np.arange(-_LEAD, lane.length + _LEAD + _SPACING / 2, _SPACING)
        phase = np.interp(metres, knots, np.arange(len(knots)))
        eased = np.floor(phase) + (1 - np.cos(np.pi * (phase % 1))) / 2
        self.points = np.column_stack(
            [lane.start + self.direction * metres, np.interp(eased, np.arange(len(knots)), heights)]
        )
        # Lists, because NumPy is slow on one number at a time.
        self.xs, self.ys = self.points.T.tolist()
        self.along: list[float] = running_length(self.points).tolist()

    def index_at(self, x: float) -> int:
        return min(max(round((x - self.xs[0]) * self.direction / _SPACING), 0), len(self.xs) - 1)

    def y_at(self, x: float) -> float:
        return float(self.ys[self.index_at(x)])

    def nearest(self, x: float, y: float, index: int) -> tuple[int, float]:
        """The nearest point's index and distance, searching from where the last one was."""
        xs, ys = self.xs, self.ys
        best = math.hypot(xs[index] - x, ys[index] - y)
        for step in (1, -1):
            while (
                0 <= index + step < len(xs)
                and (gap := math.hypot(xs[index + step] - x, ys[index + step] - y)) < best
            ):
                index, best = index + step, gap
        return index, best


def room_for_slalom(room: Room, width: float) -> str | None:
    """What is lacking, if anything. The room may cut off a path's outer edge, but never its centre."""
    return room.lacks_width(width + room.gravity + 2 * LEAST_WEAVE + room.visual)


def slalom_path(
    room: Room,
    lane: Lane,
    width: float,
    chance: random.Random,
    uneven_bends: bool = False,
    uneven_spacing: bool = False,
) -> Path:
    """Lyu's equation 4.1, bend by bend. Chance only orders a fixed set of bends, so all are equally hard."""
    least = (width + room.gravity) / 2 + LEAST_WEAVE
    amplitude = min(max((room.width - width) / 2, least - LEAST_WEAVE + _WANTED_WEAVE), room.reach)
    return weaving_path(
        room,
        lane,
        width,
        chance,
        (max(least, _LEAST_AMPLITUDE * amplitude) if uneven_bends else amplitude, amplitude),
        uneven_spacing,
    )


def weaving_path(
    room: Room,
    lane: Lane,
    width: float,
    chance: random.Random,
    amplitudes: tuple[float, float],
    uneven_spacing: bool = False,
) -> Path:
    # Half a sine wave of amplitude A and length L has a least radius of L² / (π² A).
    bend = _BELT_BEND if room.on_belt else max(math.pi * math.sqrt(amplitudes[1] * _TIGHTEST_BEND), 1.6)
    bends = max(int(lane.length / bend + 1 - 2 * _END_SHARE), 2)
    sizes = np.linspace(*amplitudes, bends).tolist()
    spread = _LENGTH_SPREAD * uneven_spacing
    stretches = np.linspace(1 - spread, 1 + spread, bends + 1).tolist()
    chance.shuffle(sizes)
    chance.shuffle(stretches)
    along = np.cumsum([0, _END_SHARE * stretches[0], *stretches[1:-1], _END_SHARE * stretches[-1]])
    # From one side of the room, the first bend is on that side; crossing the room at once would be a kink.
    side = math.copysign(1, lane.y) if abs(lane.y) > 0.15 else chance.choice((-1, 1))
    ys = [lane.y, *(side * (-1) ** number * size for number, size in enumerate(sizes)), 0.0]
    return Path(lane, width, along * lane.length / along[-1], ys)
