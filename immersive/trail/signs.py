"""Which signs a trail gets, and where they stand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.spatial import cKDTree

from immersive.arrays import Floats, runs
from immersive.trail.model import Trail, plain_text
from immersive.trail.sketch import Message
from immersive.trail.terrain.land import Terrain

SignKind = Literal["message", "hill", "distance"]

BOARD_WIDTH = 1.9  # m
_FROM_EDGE = 0.45 + BOARD_WIDTH / 2  # m from the trail's edge to the sign's middle
_SPACING = 8.0  # m along the trail, so that no sign hides another
_READ_FROM = 9.0  # m before it
_POSTED_AHEAD = 16.0  # m
_HILL_GRADE, _HILL_FOOT, _HILL_RISE = 0.04, 0.02, 1.0  # a hill's steepest part, its ends, and its height in m
_HILL_WARNING = 15.0  # m before its foot


@dataclass(frozen=True)
class Sign:
    kind: SignKind
    text: str
    at: float
    """Metres along the trail."""
    position: tuple[float, float, float]
    facing: float
    """Where its front points, in radians anticlockwise from the x axis."""


def place_signs(trail: Trail, terrain: Terrain, side: int = 0) -> list[Sign]:
    spline = trail.spline
    line = cKDTree(spline.position(spline.stations(0.5))[:, :2])
    wanted: list[tuple[SignKind, list[Message]]] = [
        ("message", list(trail.signs)),
        ("hill", hill_warnings(trail)),
        ("distance", _distance_marks(trail)),
    ]
    signs: list[Sign] = []
    taken = np.empty((0, 2))
    for kind, messages in wanted:
        for message in messages:
            at = message.at % spline.length if trail.closed else min(message.at, spline.length)
            spots = _spots(trail, at, prefer_left=side < 0 if side else kind == "distance")
            off_trail = line.query(spots)[0] >= trail.width / 2 + BOARD_WIDTH / 2 + 0.2
            free = (
                np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1, initial=np.inf) > BOARD_WIDTH + 0.5
            )
            spot = spots[np.argmax(2 * off_trail + free)]
            taken = np.vstack([taken, spot])
            signs.append(_sign(trail, terrain, kind, Message(at, message.text), spot))
    return sorted((sign for sign in signs if sign.text), key=lambda sign: sign.at)


def next_sign(trail: Trail, terrain: Terrain, signs: Sequence[Sign], message: Message, side: int = 0) -> Sign:
    """For words sent to a walker at `message.at`. It takes the place of a sign that comes up soon."""
    length = trail.spline.length
    at = (message.at + _POSTED_AHEAD) % length if trail.closed else min(message.at + _POSTED_AHEAD, length)
    near = min(signs, key=lambda sign: abs(sign.at - at), default=None)
    if near and near.kind != "hill" and abs(near.at - at) < _SPACING:
        return replace(near, kind="message", text=plain_text(message.text))
    # A warning of a hill stays, on its own side.
    spot = _spots(trail, at, prefer_left=(side < 0) != bool(near and abs(near.at - at) < _SPACING))[0]
    return _sign(trail, terrain, "message", Message(at, message.text), spot)


def _sign(trail: Trail, terrain: Terrain, kind: SignKind, message: Message, spot: Floats) -> Sign:
    x, y = spot.tolist()
    to_reader = trail.spline.position(message.at)[:2] - spot
    heading = float(trail.spline.heading(max(message.at - _READ_FROM / 2, 0)))
    to_reader -= _READ_FROM * np.array([math.cos(heading), math.sin(heading)])
    position = (x, y, float(terrain.height_at(spot[None])[0]))
    return Sign(kind, plain_text(message.text), message.at, position, math.atan2(*to_reader[::-1]))


def _spots(trail: Trail, at: float, prefer_left: bool) -> Floats:
    """Places for a sign, best first: either side of the trail, then further out, then a little later."""
    further, later = np.array([(0, 0), (0, _SPACING / 2), (1.5, 0), (0, _SPACING), (3, 0), (6, 0), (10, 0)]).T
    heading = trail.spline.heading(at + later)
    out = (trail.width / 2 + _FROM_EDGE + further) * (1 if prefer_left else -1)
    aside = np.column_stack([-np.sin(heading) * out, np.cos(heading) * out])
    centre = trail.spline.position(at + later)[:, :2]
    return np.stack([centre + aside, centre - aside], axis=1).reshape(-1, 2)


def hill_warnings(trail: Trail) -> list[Message]:
    """One before each climb and each descent, with its steepest grade."""
    spline = trail.spline
    stations = spline.stations(1.0)
    if trail.closed:
        # From the flattest place, so that the loop's start cuts no hill in two.
        stations += stations[np.abs(spline.grade(stations)).argmin()]
    grades, heights = spline.grade(stations), spline.position(stations)[:, 2]
    warnings = []
    for direction, words in ((1, "Hill ahead"), (-1, "Downhill ahead")):
        for start, end in runs(direction * grades > _HILL_FOOT):
            steepest = float(np.abs(grades[start:end]).max())
            if steepest >= _HILL_GRADE and abs(heights[end - 1] - heights[start]) >= _HILL_RISE:
                at = float(stations[start]) - _HILL_WARNING
                at = at % spline.length if trail.closed else max(at, _SPACING)
                warnings.append(Message(at, f"{words}\n{steepest:.0%}"))
    return warnings


def _distance_marks(trail: Trail) -> list[Message]:
    length = trail.spline.length
    every = 50 if length <= 500 else 100
    marks = []
    for at in range(every, int(length - 2 * _SPACING), every):
        remaining = "" if trail.closed else f"\n{_rounded(length - at)} to go"
        marks.append(Message(at, _rounded(at) + remaining))
    return [*marks, Message(length, f"Full lap\n{_rounded(length)}" if trail.closed else "Finish")]


def _rounded(metres: float) -> str:
    return f"{metres / 1000:.1f} km" if metres >= 995 else f"{round(metres, -1):.0f} m"
