"""The patient's tracked position in a timed walk, without the leaps that no walker makes.

A tracker may jump to a bystander, or lose the patient for a moment. Such samples are held back. If the
patient is soon found where they could have walked to, the gap is bridged. Otherwise they count as lost, and
are followed afresh from wherever they are seen next.
"""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

from immersive.exercises.exercise import Sample, Walker

_FASTEST = 3.5  # m/s from one sample to the next; anything quicker is not walking
_SLACK = 0.3  # m of sway and jitter
_SPURT, _SETTING_OFF = 1.5, 0.5  # while unseen, a patient may keep this times their speed, plus this in m/s
_ESTIMATED = 0.5  # a sample with more trust than this was measured, even if it was then corrected
_RECENT = 1.0  # s over which their speed is taken, and for which a repeated position may be a frozen tracker


class Fix(NamedTuple):
    """A tracked position that has been accepted as the patient's."""

    walker: Walker
    gap: float = 0.0
    """Seconds before it in which the patient was not seen."""
    is_fresh: bool = False
    """Whether the way here from the last one is unknown."""


@dataclass
class Tally:
    """How well the patient was tracked over a stretch of time."""

    seconds: float = 0.0
    unseen: float = 0.0
    """Seconds without a position, or with another person's."""
    repaired: float = 0.0
    """Seconds with a position that was only estimated."""
    leaps: int = 0


class Position:
    """Filters a tracker's positions, holding back those to which the patient could not have walked."""

    def __init__(self, longest_gap: float) -> None:
        """A gap of more than `longest_gap` seconds is not bridged."""
        self.tally = Tally()
        """Replace it to count from now."""
        self.unseen = 0.0
        """Seconds since the patient was last seen."""
        self.takes_every_sample = False
        """The rule of records in format 1."""
        self._longest_gap, self._clock, self._recentrings = longest_gap, 0.0, 0
        self._believed: deque[tuple[float, Walker]] = deque()
        self._previous: Walker | None = None
        self._stranger: Walker | None = None

    def step(self, sample: Sample, seconds: float) -> Fix | None:
        """Takes a sample, and returns the patient's position, or None while there is none to believe."""
        self._clock += seconds
        self.tally.seconds += seconds
        if self.takes_every_sample:
            self.unseen = 0.0 if sample.walker else self.unseen + seconds
            return Fix(sample.walker) if sample.walker else None
        if sample.paused or sample.recentrings != self._recentrings or self.unseen > self._longest_gap:
            self._believed.clear()
            self._stranger, self._recentrings = None, sample.recentrings
        walker = sample.walker if sample.trust > 0 and not sample.paused else None
        previous, self._previous = self._previous, walker
        if walker and self._is_patient(walker, previous, seconds):
            self.tally.repaired += seconds if sample.trust <= _ESTIMATED else 0.0
            return self._believe(walker)
        self.unseen += seconds
        # A step that was only too quick is jitter, or a slow tracker's next frame.
        self.tally.unseen += seconds if self._stranger or not walker else 0.0
        return None

    def _is_patient(self, walker: Walker, previous: Walker | None, seconds: float) -> bool:
        if not self._believed:
            return True
        is_calm = previous is not None and _apart(walker, previous) <= _FASTEST * seconds
        if is_calm and not self.unseen:
            return True
        (then, earlier), (seen_at, last) = self._believed[0], self._believed[-1]
        span, since = max(seen_at - then, _RECENT / 4), min(self._clock - seen_at, self.unseen + _RECENT)
        speed_x, speed_y = (last.x - earlier.x) / span, (last.y - earlier.y) / span
        speed = min(_SPURT * math.hypot(speed_x, speed_y) + _SETTING_OFF, _FASTEST)
        if _apart(walker, last) > _SLACK + speed * since:
            self.tally.leaps += 0 if self._stranger else 1
            self._stranger = walker
            return False
        expected = last.x + speed_x * since, last.y + speed_y * since
        if self._stranger and _apart(walker, self._stranger) <= _SLACK < math.dist(walker[:2], expected):
            # The tracker is still on the other person, though the patient could have got there by now.
            self._stranger = walker if is_calm else self._stranger
            return False
        return is_calm

    def _believe(self, walker: Walker) -> Fix:
        fix = Fix(walker, self.unseen, is_fresh=not self._believed)
        self.unseen, self._stranger = 0.0, None
        if fix.is_fresh or _apart(walker, self._believed[-1][1]):
            self._believed.append((self._clock, walker))
        while len(self._believed) > 2 and self._clock - self._believed[1][0] >= _RECENT:
            self._believed.popleft()
        return fix


def _apart(one: Walker, other: Walker) -> float:
    return math.dist(one[:2], other[:2])
