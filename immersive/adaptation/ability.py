"""A belief about one track's ability, updated by Bayes' rule from each segment's outcome.

Success falls with the level along a logistic curve, and ability is the level at which it has halved. The
curve's width differs between exercises and patients, and some patients slip often even at easy levels, so the
belief is a grid over all three.

The constants here and in `pacing` were tuned on simulated patients. Recorded sessions replay through them, so
a change needs a new set-up format.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

USUAL_SHARE = 0.75
NEAR_FALL_DROP = 2
"""The levels by which a near-fall lowers a track."""

_STEP, _BELOW, _ABOVE = 0.25, 3, 5  # the grid of abilities, and how far it goes beyond the levels
# A row for each curve: the levels over which the odds fall by e, and the chance of failing an easy level.
_WIDTHS = np.array([[0.35], [0.7], [1.2]] * 2)
_LAPSES = np.array([[0.03]] * 3 + [[0.3]] * 3)
_USUAL_WIDTH = 0.7
_LUCK = 0.02  # the chance of passing a level that is far too hard
_DRIFT = 0.135  # levels a segment, by learning or fatigue
_UPSET = 0.004  # the chance, at each segment, that what was known no longer holds
_BAD_DAY = 0.1  # the same, at the start of a session
_OVERNIGHT, _DAILY, _WIDEST = 0.5, 0.3, 4.0  # spreads in levels


@dataclass(frozen=True)
class Estimate:
    """A track's ability and its uncertainty, as they are kept between sessions."""

    level: float
    """The level at which success has halved, from 0 to one more than the last level."""
    spread: float
    """Its standard deviation, in levels."""

    @classmethod
    def assessed(cls, fraction: float, levels: int) -> "Estimate":
        """A rough estimate from an assessment's score, scaled from 0 (severe) to 1 (able)."""
        return cls(1 + min(max(fraction, 0), 1) * (levels - 1), max(levels / 3, 1.0))

    def widened(self, days: float) -> "Estimate":
        """The estimate that many days later, when it is less certain."""
        spread = math.sqrt(self.spread**2 + _OVERNIGHT**2 + _DAILY**2 * max(days, 0))
        return replace(self, spread=min(spread, max(_WIDEST, self.spread)))

    def after_near_fall(self, level_played: int) -> "Estimate":
        """The estimate lowered so that the next session starts at least two levels below `level_played`."""
        # Just under 1, or `level_for` could round a half upwards.
        return Estimate(max(min(self.level, level_played - NEAR_FALL_DROP + 0.9), 0), max(self.spread, 1.0))

    def level_for(self, share: float = USUAL_SHARE) -> int:
        """The level to start at for that share of successes. The less is known, the lower it is."""
        return max(round(self.level - _USUAL_WIDTH * math.log(share / (1 - share)) - self.spread / 2), 1)

    def as_json(self) -> dict[str, float]:
        return {"level": round(self.level, 2), "spread": round(self.spread, 2)}


class Belief:
    """The chance of each ability, for each shape of the curve. Every update returns a new belief."""

    def __init__(self, levels: int, weights: NDArray[np.float64] | None = None) -> None:
        """With no weights, every ability is equally likely."""
        self._levels = levels
        self._abilities = np.arange(1 - _BELOW, levels + _ABOVE + _STEP / 2, _STEP)
        if weights is None:
            weights = np.ones((len(_WIDTHS), len(self._abilities)))
        self._weights: NDArray[np.float64] = weights / weights.sum()

    @classmethod
    def around(cls, estimate: Estimate, levels: int) -> "Belief":
        """A belief centred on an earlier estimate, which allows for a day that is quite unlike it."""
        blank = cls(levels)
        gaps = (blank._reported() - min(max(estimate.level, 0), levels + 1)) / max(estimate.spread, _STEP)
        return blank._weighted(np.exp(-(gaps**2) / 2)).doubted(_BAD_DAY)

    @property
    def estimate(self) -> Estimate:
        chances, abilities = self._weights.sum(axis=0), self._reported()
        mean = float(chances @ abilities)
        return Estimate(mean, math.sqrt(chances @ (abilities - mean) ** 2))

    def chance(self, level: int) -> float:
        """The chance that a segment at that level succeeds."""
        return float((self._weights * self._curve(level)).sum())

    def after(self, level: float, succeeded: bool, weight: float = 1.0) -> "Belief":
        """The belief after an outcome at `level`, which counts as `weight` segments."""
        curve = self._curve(level)
        return self._weighted((curve if succeeded else 1 - curve) ** weight)

    def drifted(self) -> "Belief":
        """The belief one segment later, when the patient may have learnt or tired."""
        moving, edged = _DRIFT**2 / (2 * _STEP**2), np.pad(self._weights, ((0, 0), (1, 1)), "edge")
        weights = (1 - 2 * moving) * self._weights + moving * (edged[:, :-2] + edged[:, 2:])
        return Belief(self._levels, weights).doubted(_UPSET)

    def doubted(self, chance: float) -> "Belief":
        """The belief made less sure: with that probability, the ability could be anything."""
        return Belief(self._levels, (1 - chance) * self._weights + chance / self._weights.size)

    def _reported(self) -> NDArray[np.float64]:
        """The grid of abilities, clipped to one level beyond each end.

        No level can tell apart the abilities that lie further out.
        """
        return np.asarray(np.clip(self._abilities, 0, self._levels + 1))

    def _curve(self, level: float) -> NDArray[np.float64]:
        rising = (1 + np.tanh((self._abilities - level) / (2 * _WIDTHS))) / 2
        return np.asarray(_LUCK + (1 - _LUCK - _LAPSES) * rising)

    def _weighted(self, likelihood: NDArray[np.float64]) -> "Belief":
        return Belief(self._levels, self._weights * likelihood)
