"""Moves a target to where the real arm can touch it within the patient's limits."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from immersive.arrays import Floats
from immersive.body.egocentric.curves import Curve
from immersive.body.egocentric.distortion import shifts_at
from immersive.body.egocentric.surface import Surface
from immersive.body.measurements import USUAL_HEIGHT, Measurements
from immersive.body.poses.arm_space import ArmSpace
from immersive.body.poses.built_in import rest
from immersive.body.poses.figure import Figure
from immersive.body.poses.limits import Limits
from immersive.body.skeleton import Skeleton
from immersive.body.upper_body import UpperBody, UpperBodyFollower
from immersive.body.vectors import FORWARD, LEFT, UP, Vector, minus, plus, scaled, unit

_SAME_PLACE = 0.002  # m
_MOST_STEPS = 15
_NUDGE, _MOST_MARGIN = 0.002, 0.04  # m
_SCIPYS_STEP = math.ulp(1.0) ** 0.5  # for a slope; with any other, the answer is the same but slower


class Placer:
    """Keeps one arm's targets within its limits, for the body as it is now. With no limit, nothing moves."""

    def __init__(self, limits: Limits, side: str, body: UpperBody, surface: Surface) -> None:
        self.side, self.body, self.surface = side, body, surface
        self._rests, self.is_limited = side in limits.resting, limits.of_arm(side).binds
        self.space = ArmSpace(limits.of_arm(side), side, body, surface.sizes)
        self._shown_at: dict[tuple[Curve, Vector], Vector] = {}
        self._clearances: dict[Vector, float] = {}

    def allows(self, place: Vector, curve: Curve | None = None) -> bool:
        """Whether the hand may be shown there, when the curve amplifies it."""
        return not self._rests and (not self.is_limited or self.space.allows(self._real(place, curve)))

    def within(
        self,
        place: Vector,
        curve: Curve | None = None,
        suits: Callable[[Vector], bool] = lambda _: True,
    ) -> Vector | None:
        """The place, or else the nearest allowed one that is clear of the body and passes `suits`, if any."""
        if not self.is_limited:
            return place
        real = self._real(place, curve)
        if self.space.allows(real) and math.dist(self._shown(real, curve), place) < _SAME_PLACE:
            return place
        return self.nearest(real, curve, suits)

    def well_within(
        self, place: Vector, curve: Curve | None, suits: Callable[[Vector], bool]
    ) -> Vector | None:
        """As `within`, but the real places that look the same to the patient are allowed too.

        Near the end of its reach a helped hand hardly follows the real one, which may stop a centimetre off.
        """
        if not (self.is_limited and curve):
            return self.within(place, curve, suits)

        def foresee(places: list[Vector]) -> None:
            self._cache_shown_places((each for at in places for each in (at, *_nudged(at))), curve)

        def has_margin(at: Vector) -> bool:
            return all(map(self.space.allows, self._lookalikes(at, curve)))

        def is_good(at: Vector) -> bool:
            foresee([at])
            return self.clearance(at) > 0 and suits(self._shown(at, curve)) and has_margin(at)

        real = self._real(place, curve)
        shown_there = math.dist(self._shown(real, curve), place) < _SAME_PLACE
        if shown_there and self.space.allows(real) and has_margin(real):
            return place
        found = self.space.nearest(real, is_good, foresee)
        return found and self._shown(found, curve)

    def nearest(self, real: Vector, curve: Curve | None, suits: Callable[[Vector], bool]) -> Vector | None:
        """Where the hand is shown at the nearest allowed place that clears the body and passes `suits`."""

        def is_good(at: Vector) -> bool:
            shown = self._shown(at, curve)
            return self.clearance(at) > 0 and suits(shown)

        found = self.space.nearest(real, is_good, lambda places: self._cache_shown_places(places, curve))
        return found and self._shown(found, curve)

    def clearance(self, place: Vector) -> float:
        if place not in self._clearances:
            self._clearances[place] = self.surface.clearance(self.body, self.side, place)
        return self._clearances[place]

    def _shown(self, real: Vector, curve: Curve | None) -> Vector:
        if not curve:
            return real
        self._cache_shown_places([real], curve)
        return self._shown_at[curve, real]

    def _cache_shown_places(self, places: Iterable[Vector], curve: Curve | None) -> None:
        """Caches where each place is shown, and its clearance.

        One batch is faster, since NumPy's cost is mostly per call.
        """
        if not (curve and (new := [place for place in places if (curve, place) not in self._shown_at])):
            return
        shoulder, sizes, palms = self.space.shoulder, self.surface.sizes, np.array(new)
        # Of the arm's joints, only the wrist's distance from the shoulder affects the shift.
        wrists = shoulder + (sizes.upper_arm + sizes.forearm) / self.space.length * (palms - shoulder)
        moves, clearances = shifts_at(self.surface, self.body, self.side, curve, wrists, palms)
        for place, move, clearance in zip(new, moves, clearances, strict=True):
            self._shown_at[curve, place], self._clearances[place] = plus(place, move), clearance

    def _lookalikes(self, real: Vector, curve: Curve) -> list[Vector]:
        """The furthest real places that are shown about where this one is, along each axis of the help."""
        self._cache_shown_places((real, *_nudged(real)), curve)
        shown, nudged = self._shown(real, curve), [self._shown(each, curve) for each in _nudged(real)]
        _, gains, ways = np.linalg.svd(np.subtract(nudged, shown).T / _NUDGE)
        margins = _SAME_PLACE / np.maximum(gains, _SAME_PLACE / _MOST_MARGIN)
        steps = (ways * margins[:, None]).tolist()
        return [plus(real, (x, y, z), sign) for x, y, z in steps for sign in (-1, 1)]

    def _real(self, shown: Vector, curve: Curve | None) -> Vector:
        """Where the palm must be to be shown there, or as near to there as the arm's length lets it."""
        if not curve:
            return shown
        from scipy.optimize import least_squares

        def miss(guess: Floats) -> Floats:
            # SciPy next tries a step along each axis, away from zero, so those are cached in one batch.
            if (curve, place := self._in_reach(guess)) not in self._shown_at:
                steps = np.diag(_SCIPYS_STEP * np.where(guess >= 0, 1, -1) * np.maximum(np.abs(guess), 1))
                self._cache_shown_places((place, *map(self._in_reach, guess + steps)), curve)
            return np.subtract(self._shown(place, curve), shown)

        return self._in_reach(least_squares(miss, shown, xtol=1e-3, ftol=1e-3, max_nfev=_MOST_STEPS).x)

    def _in_reach(self, place: Floats) -> Vector:
        out = minus(tuple(place.tolist()), self.space.shoulder)
        return plus(self.space.shoulder, scaled(unit(out), min(math.hypot(*out), self.space.length)))


def _nudged(place: Vector) -> list[Vector]:
    return [plus(place, axis, _NUDGE) for axis in (FORWARD, LEFT, UP)]


def placers_before_seeing(
    limits: Limits, side: str, height: float | None, seated: bool | None
) -> dict[bool, Placer]:
    """Placers for a resting body of the usual build, keyed by whether it sits.

    Both are made unless `seated` is given.
    """
    skeleton, found = Skeleton(Measurements.of_height(height or USUAL_HEIGHT)), {}
    for stance in (True, False) if seated is None else (seated,):
        body = UpperBodyFollower(skeleton, stance).follow(Figure(stance, skeleton).points(rest(stance)))
        found[stance] = Placer(limits, side, body, Surface(skeleton.measurements))
    return found
