"""Rasterising the trail: the grid nodes near it, each with its distance and the trail's height there.

The centre line is cut into chords. Each chord claims the nodes beside it in a small window, and one
sort picks the nearest claim on each node, which is several times faster than a search from every node.
"""

from dataclasses import dataclass

import numpy as np

from immersive.arrays import Floats, Integers, lengths, running_length, wrapped
from immersive.trail.spline import Spline
from immersive.trail.terrain.grid import Grid

_LINK = 0.1  # m between the points of the centre line at which a chord may end
_LONGEST_CHORD = 16  # cells
_CHORD_ERROR = 0.02  # of a cell, that a chord may stray from the curve
_MOST_SKEW = 0.15  # radians between a chord and the curve; more is a corner
_SLACK = 0.01  # of a cell, so that rounding drops no node between two chords
_NODES_AT_ONCE = 200_000  # which stay in the processor's cache
# A claim is one integer that sorts by node, then by distance, and names its chord.
_DISTANCE_BITS, _CHORD_BITS = 15, 21
_NODE_SHIFT = _DISTANCE_BITS + _CHORD_BITS


@dataclass(frozen=True)
class Ribbon:
    nodes: Integers
    """Indices into the flattened grid, in rising order."""
    distance: Floats
    """Metres from the centre line."""
    height: Floats
    """Of the nearest point of the centre line, which makes the trail level across."""


class CentreLine:
    """A trail's spline, sampled once for rasterising at any resolution."""

    def __init__(self, spline: Spline) -> None:
        self._points = spline.position(spline.stations(_LINK))
        self._run = running_length(self._points[:, :2])
        east, north = np.diff(self._points[:, :2], axis=0).T
        self._heading = np.arctan2(np.gradient(self._points[:, 1]), np.gradient(self._points[:, 0]))
        turn = np.abs(wrapped(np.diff(np.arctan2(north, east))))
        # An arc of length s that turns by an angle a strays s·a/8 from its chord.
        self._bending = np.concatenate([[0], np.cumsum(np.sqrt(turn * _LINK / 8))])
        self._end_grades = np.zeros(2) if spline.closed else spline.grade([0, spline.length])

    def rasterise(self, grid: Grid, reach: float) -> Ribbon:
        """Every node within `reach` metres."""
        ends = self._chord_ends(grid.cell)
        chords = _Chords((self._points[ends, :2] - grid.origin) / grid.cell)
        nodes, chord = chords.nearest(reach / grid.cell, grid.resolution)
        distance, along, across = chords.measure(chord, *grid.rows_and_columns(nodes))

        # Level lines are square to the curve, not to the chord; else the trail's edges would ripple.
        at_start, at_end = (
            wrapped(self._heading[end] - chords.heading).clip(-_MOST_SKEW, _MOST_SKEW).astype(np.float32)
            for end in (ends[:-1], ends[1:])
        )
        length = chords.length[chord]
        skew = at_start[chord] + (along / length).clip(0, 1) * (at_end - at_start)[chord]
        foot = np.minimum(np.maximum(along + across * skew, -0.5), length + 0.5)
        run = self._run[ends][chord] + foot * grid.cell
        height = np.interp(run, self._run, self._points[:, 2])

        # Past an open end the slope carries on, so the last steps have no kink.
        first, last = chord == 0, chord == len(chords.length) - 1
        height[first] += self._end_grades[0] * grid.cell * np.minimum(along[first], 0)
        height[last] += self._end_grades[1] * grid.cell * np.maximum(along[last] - chords.length[-1], 0)
        return Ribbon(nodes, distance * grid.cell, height)

    def _chord_ends(self, cell: float) -> Integers:
        chords = self._run[1:] / (_LONGEST_CHORD * cell) + self._bending / np.sqrt(_CHORD_ERROR * cell)
        inner = np.flatnonzero(np.diff(chords.astype(int))) + 1
        return np.concatenate([[0], inner, [len(self._run) - 1]])


class _Chords:
    """A chain of straight lines, measured in cells from the grid's origin."""

    def __init__(self, points: Floats) -> None:
        self._points = points
        steps = np.diff(points, axis=0)
        self.length = np.maximum(lengths(steps), _SLACK).astype(np.float32)
        self.heading = np.arctan2(steps[:, 1], steps[:, 0])
        self._x, self._y = points[:-1].T.astype(np.float32, order="C")
        self._cos, self._sin = np.cos(self.heading, dtype=np.float32), np.sin(self.heading, dtype=np.float32)

    def measure(self, chord: Integers, rows: Integers, columns: Integers) -> tuple[Floats, Floats, Floats]:
        """Each node's distance from its chord, and how far it is ahead and to the left of the start."""
        x, y = columns.astype(np.float32) - self._x[chord], rows.astype(np.float32) - self._y[chord]
        cos, sin = self._cos[chord], self._sin[chord]
        along, across = x * cos + y * sin, y * cos - x * sin
        beyond = along - np.minimum(np.maximum(along, 0), self.length[chord])
        return np.sqrt(across**2 + beyond**2), along, across

    def nearest(self, reach: float, resolution: int) -> tuple[Integers, Integers]:
        """The nodes within reach, and the chord that is nearest to each."""
        side = min(int(2 * reach + self.length.max()) + 2, resolution)
        corners = np.floor(np.minimum(self._points[:-1], self._points[1:]) - reach + 1).astype(np.int64)
        left, bottom = corners.clip(0, resolution - side).T
        steps = np.arange(side)[:, None]
        batches = []
        at_once = _NODES_AT_ONCE // side**2 + 1
        for first in range(0, len(left), at_once):
            chords = np.arange(first, min(first + at_once, len(left)))
            chord, rows, columns = self._beside(chords, bottom[chords] + steps, left[chords] + steps, reach)
            distance = self.measure(chord, rows, columns)[0]
            rank = (distance * ((2**_DISTANCE_BITS - 2) / reach)).astype(np.int64)
            claims = (rows * resolution + columns) << _NODE_SHIFT | rank << _CHORD_BITS | chord
            batches.append(claims[distance <= reach])
        claims = np.concatenate(batches)
        claims.sort()
        best = claims[np.diff(claims >> _NODE_SHIFT, prepend=-1) != 0]
        return best >> _NODE_SHIFT, best & (2**_CHORD_BITS - 1)

    def _beside(
        self, chords: Integers, rows: Integers, columns: Integers, reach: float
    ) -> tuple[Integers, Integers, Integers]:
        """The nodes of each window that are beside its chord, or in the wedge between that and the next."""

        def ahead_of(start: Integers, cos: Floats, sin: Floats) -> Floats:
            x, y = columns.astype(np.float32) - self._x[start], rows.astype(np.float32) - self._y[start]
            return np.asarray(x * cos[start] + (y * sin[start])[:, None])  # [row, column, chord]

        along = ahead_of(chords, self._cos, self._sin)
        along_next = ahead_of(np.minimum(chords + 1, len(self.length) - 1), self._cos, self._sin)
        beside = np.abs(ahead_of(chords, -self._sin, self._cos)) <= reach
        beside &= along >= np.where(chords == 0, -reach, -_SLACK).astype(np.float32)
        beside &= (along <= self.length[chords]) | (along_next <= _SLACK) | (chords == len(self.length) - 1)
        place = np.flatnonzero(beside)
        node = place // len(chords)
        row = node // len(rows)
        which = place - node * len(chords)
        return chords[which], rows[0][which] + row, columns[0][which] + node - row * len(rows)
