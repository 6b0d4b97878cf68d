"""The part of a patient's journey that one walk makes: its landmarks, and what is said about them."""

import math
from dataclasses import replace
from itertools import cycle, takewhile
from typing import Any

import numpy as np

from immersive.exercises.exercise import Reading
from immersive.exercises.readings import distance_text
from immersive.settings import Settings, flag, number
from immersive.trail.journey import Landmark, clearings_for, landmarks_after, site_of
from immersive.trail.model import LONGEST_TRAIL, MOST_CLEARINGS, Trail

_FURTHEST_WALK = 6000.0  # m for which landmarks are placed
_NAMED_WITHIN = 18.0  # m before a landmark, where it is best seen
_CAPTION_SECONDS = 7.0
_AHEAD = {"left": "It is just ahead, on your left.", "right": "It is just ahead, on your right."}
_SHORTEST_REMAINDER = 100.0  # m; with less of a one-way trail left, a walk begins it again
_LEVEL_GROUND, _FURTHEST_BACK = 0.02, 300  # rise over run, and m


class JourneySettings(Settings):
    """The settings of the journey that a patient's walks add up to, and where a walk begins, in metres."""

    journey: bool = flag(True, "Walks go on where the last ended, pass landmarks, and add up on a map")
    journey_walked: float | None = number(
        None, 0, 1e8, "m", "How far the journey has come; if not set, what the patient's record says"
    )
    trail_start: float | None = number(
        None, 0, LONGEST_TRAIL, "m", "Where on the trail a walk begins; if not set, where the last one ended"
    )


def starting_place(trail: Trail, wanted: float) -> float:
    """The last level ground up to `wanted` metres along the trail, so that no walk begins on a hill."""
    spline = trail.spline
    if not trail.closed and wanted > spline.length - _SHORTEST_REMAINDER:
        return 0.0
    places = np.maximum(wanted % spline.length - np.arange(_FURTHEST_BACK), 0)
    return float(places[np.maximum(np.abs(spline.grade(places)), _LEVEL_GROUND).argmin()])


class JourneyLeg:
    """Follows one walk along the journey. It changes no score."""

    def __init__(self, trail: Trail, before: float, start: float = 0.0) -> None:
        """`before` is the metres of earlier walks, and `start` the place on the trail where this begins."""
        self.before = self.walked = before
        self.start = start
        furthest = _FURTHEST_WALK if trail.closed else min(_FURTHEST_WALK, trail.spline.length - start)
        ahead = takewhile(lambda each: each.at - before <= furthest, landmarks_after(before))
        sides = cycle([1, -1])
        self.sites = [site_of(each, trail, start + each.at - before, next(sides)) for each in ahead]
        self.reached: list[Landmark] = []
        self.next = next(landmarks_after(before))
        self._unnamed, self._seconds = list(self.sites), 0.0
        self._words = "Your journey goes on", f"Next stop: {self.next.name}"
        self._words_until = _CAPTION_SECONDS if before else 0.0

    def cleared(self, trail: Trail) -> Trail:
        """The trail with no trees in the landmarks' way."""
        circles = [circle for site in self.sites for circle in clearings_for(site, trail)]
        return replace(trail, clearings=(*trail.clearings, *circles)[:MOST_CLEARINGS])

    def step(self, distance: float, seconds: float) -> None:
        """Takes the metres and the seconds of this walk so far."""
        self.walked, self._seconds = self.before + distance, seconds
        if self.walked >= self.next.at:
            self.reached.append(self.next)
            self.next = next(landmarks_after(self.walked))
        if self._unnamed and self._unnamed[0].landmark.at - self.walked <= _NAMED_WITHIN:
            site = self._unnamed.pop(0)
            self._words = site.landmark.name, _AHEAD[site.side]
            self._words_until = seconds + _CAPTION_SECONDS

    @property
    def caption(self) -> tuple[str, str]:
        return self._words if self._seconds < self._words_until else ("", "")

    def heading(self) -> Reading:
        """The map's heading: how far the journey has come, and how far it is to the next landmark."""
        left = math.ceil((self.next.at - self.walked) / 10) * 10
        return Reading(
            f"Your journey: {distance_text(self.walked)}", f"{self.next.name}: {distance_text(left)} to go"
        )

    def details(self) -> dict[str, Any]:
        return {
            "from_m": round(self.before, 1),
            "to_m": round(self.walked, 1),
            "reached": [each.name for each in self.reached],
        }
