"""Thinning out switchbacks that are stacked too closely for round turns to fit between them."""

import math

import numpy as np
import scipy  # Its signal takes most of a second to load, and so waits until it is used.

from immersive.arrays import Integers, lengths
from immersive.trail.hike.line import Line
from immersive.trail.hike.wording import counted

_ARM = 8  # m on each side of a point, between which its turn is measured
_HAIRPIN = math.radians(110)
_LONGEST_LEG = 200  # m
_LEAST_RISE = 1.0  # m on each leg; this tells a zigzag up a slope from walking to and fro
_CROWDED = 4.0  # radii between two hairpins on one side, below which their rounded turns touch
_ROOM = 2.6  # radii between two legs, for a turn to join them


def thin_switchbacks(line: Line, radius: float, changes: list[str]) -> Line:
    """Goes straight from a hairpin to the next on the same side, until the legs are far enough apart."""
    tips = _hairpins(line)
    kept = np.ones(len(line.rows), bool)
    first = skipped = 0
    while first < len(tips):
        last = first
        while _zigzag(line, tips[last : last + 3]) and _apart(line, tips[first], tips[last]) < _ROOM * radius:
            last += 2
        if last == first + 2 and _apart(line, tips[first], tips[last]) >= _CROWDED * radius:
            last = first
        kept[tips[first] + 1 : tips[last]] = False
        skipped += last - first
        first = last + 1
    if not skipped:
        return line
    changes.append(f"Left out {counted(skipped, 'leg')} of switchbacks that lay too close together to round.")
    return Line(line.rows[kept], line.closed).evenly_spaced()


def _hairpins(line: Line) -> Integers:
    arms = line.plan[_ARM:] - line.plan[:-_ARM]
    arms = arms / np.maximum(lengths(arms), 1e-9)[:, None]
    reversal = -np.einsum("ij,ij->i", arms[:-_ARM], arms[_ARM:])
    return np.asarray(scipy.signal.find_peaks(reversal, height=-math.cos(_HAIRPIN), distance=_ARM)[0] + _ARM)


def _zigzag(line: Line, tips: Integers) -> bool:
    rises = np.diff(line.elevation[tips])
    one_way = (rises > _LEAST_RISE).all() or (rises < -_LEAST_RISE).all()
    return bool(len(tips) == 3 and one_way and np.diff(tips).max() < _LONGEST_LEG)


def _apart(line: Line, one: int, other: int) -> float:
    return math.dist(line.plan[one], line.plan[other])
