"""Decides how far a level should change after a segment: by a sum of scores, or by an estimate of ability."""

from collections.abc import Callable

from immersive.adaptation import pacing
from immersive.adaptation.difficulty import Difficulty, Verdict
from immersive.adaptation.rules import Mode, Rules
from immersive.adaptation.track_state import TrackState

HELD = "The level is held."
_TOO_SOON = "It is too soon to change."
_TOO_SOON_AFTER_NEAR_FALL = "It is too soon after the near-fall to go up."
_FULL = 1 - 1e-9  # ten times 0.1 is under 1 in floating point


class Pacer:
    """Adds each segment to a track's evidence, and says what change of level follows.

    It never moves a level itself. Both rules return the change and the reason for it. Their `within_range`
    gives the nearest level that the track may have.
    """

    def __init__(self, difficulty: Difficulty, rules: Rules) -> None:
        self._difficulty, self._rules = difficulty, rules
        self.segments = 0
        """How many segments have been played, on all tracks."""
        self._seconds = 0.0

    def count_segment(self, seconds: float) -> None:
        """Counts a segment that lasted `seconds`, with its rest. Call it before either rule."""
        self.segments, self._seconds = self.segments + 1, self._seconds + seconds

    def by_scores(
        self, state: TrackState, score: float, mode: Mode, within_range: Callable[[int], int]
    ) -> tuple[int, str]:
        """Lyu's equation 3.3: the level moves when the summed scores reach ±1, and the sum restarts."""
        may_rise = state.count_down_to_rising()
        if mode == "hold":
            return 0, HELD
        if score > 0 and not may_rise:
            return 0, _TOO_SOON_AFTER_NEAR_FALL
        state.progress += self._segment_weight() * score
        way = 1 if state.progress > 0 else -1
        if state.progress and within_range(state.level + way) == state.level:
            state.progress = 0.0
            return 0, _end_of_range(way)
        if state.waiting * score > 0 or abs(state.progress) >= _FULL:
            state.progress = 0.0
            return way, "Enough segments have gone well." if way > 0 else "Too many segments have gone badly."
        return 0, _TOO_SOON

    def by_estimate(
        self, state: TrackState, verdict: Verdict, mode: Mode, within_range: Callable[[int], int]
    ) -> tuple[int, str]:
        """Updates the track's belief, and aims for the level that gives the wanted share of successes."""
        assert state.belief
        succeeded = pacing.outcome_of(verdict, self._difficulty)
        if succeeded is None:
            return state.waiting, "Accuracy was not measured, so it says nothing of the level."
        state.belief = belief = pacing.after_segment(state.belief, state.level, succeeded, verdict)
        state.has_evidence, state.before_override = True, None
        may_rise = state.count_down_to_rising()
        if mode == "hold":
            return 0, HELD
        state.progress = min(state.progress + self._segment_weight(), 1.0)
        wanted = pacing.best_level(belief, state.level, succeeded, self._rules.success_share) - state.level
        change = within_range(state.level + wanted) - state.level
        if wanted and not change:
            return 0, _end_of_range(wanted)
        if change > 0 and not may_rise:
            return 0, _TOO_SOON_AFTER_NEAR_FALL
        if change > 0 and self._rules.slow_climb:
            if state.progress < _FULL and state.waiting <= 0:
                return 0, _TOO_SOON
            change = 1
        if mode == "ask":  # The therapist accepts one level at a time.
            change = min(max(change, -1), 1)
        if change:
            state.progress = 0.0
        return change, pacing.forecast(belief, state.level + change)

    def _segment_weight(self) -> float:
        """The share of a change of level that one perfect segment earns (Lyu's equations 3.4 and 3.5)."""
        if not self._rules.levels_per_session:
            return 1 / self._rules.segments_per_level
        levels, session = self._rules.levels_per_session
        return min(levels * self._seconds / self.segments / session, 1.0)


def _end_of_range(change: int) -> str:
    return f"This is the {'hardest' if change > 0 else 'easiest'} level allowed."
