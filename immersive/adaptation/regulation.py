"""Camporesi's adaptation: one measure sets each parameter, which eases at once and recovers by steps.

Every parameter is a track with levels of its own, so the therapist steers it as they do any other.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from immersive.adaptation.difficulty import Difficulty, Verdict, name_and_unit, with_unit
from immersive.adaptation.steering import HELD, NOT_COUNTED, Proposal, Rules, Steering

PRESCRIBED = 100
"""Parameters are percentages of the prescription, and start at that."""


class Regulation(Steering):
    """Steering with a track for each parameter, which eases at once after a miss and recovers by steps."""

    can_tie = can_estimate = False

    def __init__(
        self,
        difficulty: Difficulty,
        rules: Rules,
        measures: Mapping[str, str],
        segments: str = "repetitions",
        one_at_a_time: bool = False,
        manageable: float = 1.0,
    ) -> None:
        """`measures` gives, for each parameter's key, the measure that sets it.

        With `one_at_a_time`, for parameters whose efforts add up, only the one that is furthest behind gets
        harder, and none does while an aim is missed. A parameter that eases goes to the value of which the
        patient would manage the share `manageable`.
        """
        self._noun, self._one_at_a_time, self._manageable = segments, one_at_a_time, manageable
        self._parameters = {name_and_unit(each.key)[0]: each for each in difficulty.parameters}
        self._measures = {track: measures[each.key] for track, each in self._parameters.items()}
        super().__init__(difficulty, rules, list(self._parameters))
        for track, state in self._tracks.items():
            gaps = [abs(value - PRESCRIBED) for value in self._parameters[track].values]
            state.level = self._within_range(track, rules.level or gaps.index(min(gaps)) + 1)
        self._resume()
        self.first_levels = self.levels

    def value(self, track: str) -> float:
        return self._parameters[track].values[self.level(track) - 1]

    @property
    def values(self) -> dict[str, float]:
        return {track: self.value(track) for track in self._tracks}

    def naming(self, track: str) -> str:
        return f" for {track}"

    def level_words(self, track: str, level: int) -> str:
        parameter = self._parameters[track]
        return f"{track} {with_unit(parameter.key, parameter.values[level - 1])}"

    def judge(self, track: str, level: int, measures: Mapping[str, float]) -> Verdict:
        own = tuple(each for each in self.difficulty.criteria if each.measure == self._measures[track])
        levels = len(self._parameters[track].values)
        return replace(self.difficulty, criteria=own).judge(
            measures, level, levels, self._tracks[track].aim_shifts
        )

    def regulate(
        self,
        asked: Mapping[str, float],
        measures: Mapping[str, float],
        managed: Mapping[str, float],
        seconds: float,
    ) -> list[Proposal]:
        """Takes one repetition, and returns the changes. What was not measured stays as it is.

        `asked` are the `values` at which it began; one that the therapist has changed since was not tried.
        `managed` has, by track, the share of what was asked that the patient managed.
        """
        self._pacer.count_segment(seconds)
        if not_counted := self._close_segment():
            self._record(None, "automatic", NOT_COUNTED, not_counted)
            self.proposal = None
            return []
        judged = []
        verdicts = {
            track: self.judge(track, state.level, measures if self.value(track) == asked[track] else {})
            for track, state in self._tracks.items()
        }
        rising = self._may_rise(
            {track: each.findings[0].met for track, each in verdicts.items() if each.findings}
        )
        for track, state in self._tracks.items():
            if (verdict := verdicts[track]).findings:
                if verdict.findings[0].met:
                    change, why = self._recover(track, track in rising)
                else:
                    change, why = self._ease_after_miss(track, managed.get(track))
                finding = str(verdict.findings[0])
                reason = f"{finding[0].upper()}{finding[1:]}. {why}"
                state.proposal, state.waiting = Proposal(track, state.level, change, reason, verdict), 0
                judged.append(state.proposal)
        changes = [proposal for proposal in judged if proposal.change]
        missed = [each for each in judged if not each.change and not each.verdict.findings[0].met]
        for proposal in changes + missed:
            self._propose(proposal)
        if not changes + missed:
            self._record(None, "automatic", "same", "Every aim was met." if judged else "It was not judged.")
        self.proposal = min(changes, key=lambda proposal: proposal.change, default=None)
        return changes

    def _may_rise(self, met: Mapping[str, bool]) -> list[str]:
        """The tracks that may get harder now. `met` says whether each judged track met its aim."""
        if not self._one_at_a_time:
            return list(met)

        def ahead(track: str) -> float:
            parameter = self._parameters[track]
            return (self.value(track) - PRESCRIBED) * (1 if parameter.hardest > parameter.easiest else -1)

        below_top = [t for t in met if self._within_range(t, self.level(t) + 1) > self.level(t)]
        return sorted(below_top, key=ahead)[:1] if all(met.values()) else []

    def _recover(self, track: str, may_rise: bool) -> tuple[int, str]:
        """The change and its reason after a met aim. A rise that is not allowed yet stays earned."""
        state = self._tracks[track]
        change, why = self._pacer.by_scores(state, 1.0, self.mode, partial(self._within_range, track))
        if change and not may_rise:
            state.progress = 1.0
            return 0, "It waits its turn."
        return change, f"Enough {self._noun} have gone well." if change else why

    def _ease_after_miss(self, track: str, managed: float | None) -> tuple[int, str]:
        """The change and its reason after a missed aim: one level down, or down to what was `managed`."""
        state, parameter = self._tracks[track], self._parameters[track]
        if self.mode == "hold":
            return 0, HELD
        state.progress, level = 0.0, state.level - 1
        if managed is not None:
            within_reach = self.value(track) * managed / self._manageable
            way = 1 if parameter.hardest > parameter.easiest else -1
            level = min(level, sum(way * value <= way * within_reach for value in parameter.values))
        if (level := self._within_range(track, level)) == state.level:
            return 0, "This is the easiest level allowed."
        return level - state.level, "That is too hard for now."

    def _level_tiers(self, counts: list[int]) -> Sequence[Sequence[int]]:
        return [[min(level, count) for count in counts] for level in range(1, max(counts) + 1)]

    def _within_range(self, track: str, level: int) -> int:
        return min(super()._within_range(track, level), len(self._parameters[track].values))
