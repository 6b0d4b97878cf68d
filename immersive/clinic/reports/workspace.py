"""Maps of where a hand reaches, for one session and over time."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from immersive.body.landmarks import SIDES
from immersive.clinic.history import PastRun
from immersive.clinic.reports.charts import WIDTH, Point, round_ticks

Extents = Mapping[str, float]
"""Metres, by names such as `across_m`."""

CENTRE: Point = WIDTH / 2, 112
_RADIUS, _LABEL_GAP = 92, 6
# Degrees up from the hand's own side, as seen from behind. They are a diagram's, and not measured.
_SPOKES = {"across": 165, "up": 90, "ahead": 50, "out": 10, "low": -30}
# One camera measures only across its picture, so its figures are never drawn over a tracker's.
_KINDS = {"envelope": "", "picture_envelope": ", as one camera saw it"}
_MOST_MAPS = 3
_FEWEST_WAYS = 3


class Spoke(NamedTuple):
    """One direction of a map of a hand's reach."""

    end: Point
    label: str
    label_at: Point
    anchor: str


@dataclass
class WorkspaceMap:
    """How far one hand got from where it rests, in each direction that was measured."""

    title: str
    side: str
    spokes: list[Spoke]
    rings: list[list[Point]]
    ring_cm: float
    outline: list[Point]
    first_outline: list[Point]
    """The outline of the first measurement, if this is a later one."""
    picked: str = ""
    centre: Point = CENTRE


def session_maps(run: PastRun, reaches: Sequence[Mapping[str, Any]]) -> list[WorkspaceMap]:
    """A map for each hand, at one scale, with the fruit that it picked in each direction."""
    found = [
        (side, words, extents)
        for kind, words in _KINDS.items()
        for side in SIDES
        if (extents := run.figures.get(kind, {}).get(side))
    ]
    rings, maps = _rings(extents for *_, extents in found), []
    for side, words, extents in found:
        maps.append(_map(f"{side.capitalize()} hand’s reach{words}", side, extents, {}, rings))
        maps[-1].picked = _picked([each for each in reaches if each["side"] == side])
    return maps


def progress_maps(runs: Sequence[PastRun]) -> list[list[WorkspaceMap]]:
    """A row of maps for each hand: its first measurement, the middle one and the latest, at one scale."""
    rows = [
        (side, words, _spaced(measured))
        for kind, words in _KINDS.items()
        for side in SIDES
        if (measured := _measurements(runs, kind, side))
    ]
    rings = _rings(extents for *_, shown in rows for _, extents in shown)
    return [
        [
            _map(
                f"{side.capitalize()} hand, {at.day} {at:%b %Y}{words}",
                side,
                extents,
                shown[0][1] if number else {},
                rings,
            )
            for number, (at, extents) in enumerate(shown)
        ]
        for side, words, shown in rows
    ]


def _measurements(runs: Sequence[PastRun], kind: str, side: str) -> list[tuple[datetime, Extents]]:
    found = [(run.at, run.figures.get(kind, {}).get(side, {})) for run in runs]
    return [(at, extents) for at, extents in found if len(extents) >= _FEWEST_WAYS]


def _spaced(measured: list[tuple[datetime, Extents]]) -> list[tuple[datetime, Extents]]:
    return measured if len(measured) <= _MOST_MAPS else [measured[n] for n in (0, len(measured) // 2, -1)]


def _rings(every: Iterable[Extents]) -> list[float]:
    return round_ticks(0, max([0.1, *(value for extents in every for value in extents.values())]))[1:]


def _map(title: str, side: str, extents: Extents, first: Extents, rings: Sequence[float]) -> WorkspaceMap:
    def point(way: str, pixels: float) -> Point:
        angle = math.radians(_SPOKES[way])
        x = CENTRE[0] + (-1 if side == "left" else 1) * pixels * math.cos(angle)
        return round(x, 2), round(CENTRE[1] - pixels * math.sin(angle), 2)

    def outline(its: Extents) -> list[Point]:
        return [point(way, _RADIUS * its[f"{way}_m"] / rings[-1]) for way in _SPOKES if f"{way}_m" in its]

    ways, spokes = [way for way in _SPOKES if f"{way}_m" in extents.keys() | first.keys()], []
    for way in ways:
        x, y = point(way, _RADIUS + _LABEL_GAP)
        anchor = "middle" if way == "up" else "start" if x > CENTRE[0] else "end"
        length = f"{100 * extents[f'{way}_m']:.0f} cm" if f"{way}_m" in extents else "–"
        label_at = x, y if way == "up" else y + 4
        if way == "across":  # Beside its spoke, this longest label would run into the next map.
            label_at, anchor = (x, y + 24), "middle"
        spokes.append(Spoke(point(way, _RADIUS), f"{way.capitalize()} {length}", label_at, anchor))
    webs = [[point(way, _RADIUS * ring / rings[-1]) for way in ways] for ring in rings]
    return WorkspaceMap(title, side, spokes, webs, 100 * rings[0], outline(extents), outline(first))


def _picked(reaches: Sequence[Mapping[str, Any]]) -> str:
    """The fruit picked in each direction, such as "across 2 of 3, up 3 of 3".

    Earlier records name no directions.
    """
    tries = {way: [each["success"] for each in reaches if each.get("direction") == way] for way in _SPOKES}
    return ", ".join(f"{way} {sum(its)} of {len(its)}" for way, its in tries.items() if its)
