"""A patient's own gait, and the stones and beats that are laid out from it.

Both lie along the belt's travel, so the beat keeps step with the belt whatever its speed.
"""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median
from typing import Literal, NamedTuple

from immersive.body.gait.strikes import Strike
from immersive.body.landmarks import SIDES

_STEPS_OF_EACH = 6
_STEADY = 0.08  # of the speed
_MOST_STRETCH, _SHORTEST_STEP = 1.35, 0.1  # of a leg's own step, and m
_LAID_AHEAD, _KEPT_BEHIND = 5.0, 1.2  # m


class OwnGait(NamedTuple):
    """The patient's uncued gait: the speed in m/s, the cadence, and each leg's step length in metres."""

    speed: float
    cadence: float
    """Steps a minute."""
    lengths: dict[str, float]
    landing: float
    """How far ahead of the belt's middle the heels come down."""

    @classmethod
    def of(cls, walked: Sequence[tuple[Strike, float]]) -> "OwnGait | None":
        """Measures the gait from the latest strikes and their belt speeds.

        It is None until they alternate at a steady speed.
        """
        recent = walked[-2 * _STEPS_OF_EACH - 1 :]
        strikes, speeds = [strike for strike, _ in recent], [speed for _, speed in recent]
        if len(recent) <= 2 * _STEPS_OF_EACH or any(a.side == b.side for a, b in pairwise(strikes)):
            return None
        if min(speeds) <= 0 or max(speeds) - min(speeds) > 2 * _STEADY * fmean(speeds):
            return None
        lengths = {s: median(b.place - a.place for a, b in pairwise(strikes) if b.side == s) for s in SIDES}
        cadence = 60 * (len(strikes) - 1) / (strikes[-1].time - strikes[0].time)
        return cls(fmean(speeds), cadence, lengths, fmean(strike.ahead for strike in strikes[1:]))

    def step(self, side: str, stretch: float, goal: float, speed: float) -> float:
        """The step to ask for, in metres: `stretch` of the way from this leg's usual step to the goal.

        The goal is `goal` times the longer leg's usual step.
        """
        own = self.lengths[side]
        furthest = min(goal * max(self.lengths.values()), max(_MOST_STRETCH * own, own + _SHORTEST_STEP))
        # At another speed, people change length and cadence alike.
        return max(
            (own + stretch * (furthest - own)) * math.sqrt(max(speed, 0.1) / self.speed), _SHORTEST_STEP / 2
        )


class Asked(NamedTuple):
    """What is asked of one leg: a step length and its tolerance in metres, and the level that set them."""

    length: float
    tolerance: float
    level: int


@dataclass(eq=False)
class Stone:
    """A target for one footfall, and its beat. Places are metres of the belt's travel."""

    side: str
    place: float
    """Where the heel should land."""
    tolerance: float
    beat: float
    """The belt's travel at which its beat sounds."""
    level: int = 0
    """The level of its leg when it was laid."""
    sounded: float | None = None
    outcome: Literal["", "hit", "missed"] = ""
    since_beat: float = 1.0
    """The belt's travel from the beat before it."""


class Course:
    """The row of stepping stones, which is laid ahead of the patient and dropped behind them."""

    def __init__(self, last: Strike, landing: float) -> None:
        """Starts the row at the patient's last footfall."""
        self.stones: deque[Stone] = deque()
        self._last = Stone(last.side, last.place, 0.0, last.place - landing)

    def needs_more(self, carried: float) -> bool:
        return self._last.place < carried + _LAID_AHEAD

    def lay(self, carried: float, asked: Mapping[str, Asked]) -> None:
        """Lays stones ahead, and drops those behind. The beats are even, however uneven the steps."""
        while self.needs_more(carried):
            side, last = SIDES[self._last.side == "left"], self._last
            beat = last.beat + fmean(each.length for each in asked.values())
            length, tolerance, level = asked[side]
            self._last = Stone(side, last.place + length, tolerance, beat, level, since_beat=beat - last.beat)
            self.stones.append(self._last)
        while self.stones[0].place < carried - _KEPT_BEHIND:
            self.stones.popleft()

    def take_up(self, beyond: float) -> None:
        """Removes the stones that lie further along than that, so that others can be laid."""
        while len(self.stones) > 1 and self.stones[-1].place > beyond:
            self.stones.pop()
        self._last = self.stones[-1]

    def nearest(self, strike: Strike) -> Stone:
        return min(
            (s for s in self.stones if s.side == strike.side), key=lambda s: abs(s.place - strike.place)
        )

    def off_beat(self, strike: Strike, carried: float, now: float, speed: float) -> float:
        """The seconds from the nearest beat to a strike.

        Either foot's beat counts, since one cannot always hear whose it is.
        """
        beats = (
            now + (s.beat - carried) / max(speed, 0.05) if s.sounded is None else s.sounded
            for s in self.stones
        )
        return min((strike.time - beat for beat in beats), key=abs)
