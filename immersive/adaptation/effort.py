"""How hard a patient is working, judged by the pulse or by a rating of perceived exertion."""

import math
from typing import Literal

Effort = Literal["unknown", "low", "right", "high", "far too high"]
LOWEST_RATING, HIGHEST_RATING = 6, 20  # Borg's scale
RATING_LASTS = 120.0  # s
_ASK_AFTER = 90.0  # s
_TRUSTED_AFTER, _SMOOTHED_OVER = 5.0, 3.0  # s
_FAR_ABOVE, _UNDER_THE_LIMIT, _NARROWEST = 10, 5, 10  # bpm


def predicted_maximum(age: float) -> int:
    """The maximum heart rate by Tanaka's equation. One person's may be 10 bpm or more from it."""
    return round(208 - 0.7 * age)


def pulse_zone(maximum: int, resting: int | None, shares: tuple[float, float]) -> tuple[int, int]:
    """The training zone in bpm: `shares` of the reserve, up to 85% of the maximum (Hornby and others, 2020).

    Without a resting pulse there is no reserve, and the same shares of the maximum are lower in every case.
    """
    low, high = ((resting or 0) + share * (maximum - (resting or 0)) for share in shares)
    return _up_to((round(low), round(high)), math.floor(0.85 * maximum))


def under_limit(zone: tuple[int, int], limit: int | None) -> tuple[int, int]:
    """The zone with a margin below the heart rate at which a belt is stopped."""
    return _up_to(zone, limit - _UNDER_THE_LIMIT) if limit else zone


def _up_to(zone: tuple[int, int], most: int) -> tuple[int, int]:
    return zone if zone[1] <= most else (min(zone[0], most - _NARROWEST), most)


class EffortGauge:
    """Weighs the pulse against its zone, and the latest rating against its own. The higher one counts."""

    def __init__(self, zone: tuple[int, int] | None, ratings: tuple[int, int]) -> None:
        """`zone` is in bpm, and `ratings` is on Borg's scale. Without a `zone`, the pulse is ignored."""
        self.zone, self.ratings = zone, ratings
        self.rating: int | None = None
        """The latest rating of exertion, for as long as it counts."""
        self._rated_for = self._felt_for = self._pulse = 0.0
        self._has_raised = False

    def add(self, pulse: float | None, seconds: float) -> None:
        self._rated_for += seconds
        if self._rated_for > RATING_LASTS:
            self.rating = None
        if pulse is None or not self.zone:
            # A rating from before the pulse was lost is too old to allow a rise in speed.
            if self.has_pulse:
                self.doubt_rating()
            self._felt_for = 0.0
            return
        self._pulse += (pulse - self._pulse) * (seconds / (_SMOOTHED_OVER + seconds) if self._felt_for else 1)
        self._felt_for += seconds

    def rate(self, rating: int) -> None:
        self.rating, self._rated_for, self._has_raised = rating, 0.0, False

    def doubt_rating(self) -> None:
        """Forgets a rating that would allow a faster pace. A rating that was too high is kept."""
        if self._by_rating() in ("low", "right"):
            self.rating = None

    def note_rise(self) -> None:
        """Notes a rise in speed. Each rating allows only one, since it says nothing of a later pace."""
        self._has_raised = True

    @property
    def has_pulse(self) -> bool:
        return self._felt_for >= _TRUSTED_AFTER

    @property
    def allows_work(self) -> bool:
        return self.effort in ("low", "right")

    @property
    def allows_rise(self) -> bool:
        """Whether the speed may rise above the one at which the effort was judged."""
        return self.allows_work and (self.has_pulse or not self._has_raised)

    @property
    def wants_rating(self) -> bool:
        return not self.has_pulse and (self.rating is None or self._rated_for > _ASK_AFTER)

    @property
    def effort(self) -> Effort:
        order: tuple[Effort, ...] = ("unknown", "low", "right", "high", "far too high")
        return max(self._by_pulse(), self._by_rating(), key=order.index)

    @property
    def evidence(self) -> str:
        """What `effort` rests on, such as "The pulse is 120"."""
        if self._by_pulse() == self.effort:
            return f"The pulse is {self._pulse:.0f}"
        return f"Exertion was rated {self.rating}"

    def _by_pulse(self) -> Effort:
        if not (self.zone and self.has_pulse):
            return "unknown"
        pulse, (low, high) = round(self._pulse), self.zone
        if pulse > high:
            return "far too high" if pulse > high + _FAR_ABOVE else "high"
        return "low" if pulse < low else "right"

    def _by_rating(self) -> Effort:
        if self.rating is None:
            return "unknown"
        low, high = self.ratings
        # Ratings are too rare to slow down in small steps, so any rating above the zone is "far too high".
        return "far too high" if self.rating > high else "low" if self.rating < low else "right"
