"""Turns segments' results into levels. It proposes each change, and the therapist can override it.

`pacer` works out each change, and `offers` the other suggestions. This module applies and logs them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from immersive.adaptation import pacing
from immersive.adaptation.ability import NEAR_FALL_DROP, Belief, Estimate
from immersive.adaptation.difficulty import Difficulty, Verdict
from immersive.adaptation.neglect import TargetRange
from immersive.adaptation.offers import (
    IntegrationOffer,
    IntegrationOffers,
    Offer,
    ReferenceOffer,
    reference_offer,
)
from immersive.adaptation.pacer import HELD, Pacer
from immersive.adaptation.progression import level_tiers
from immersive.adaptation.rules import MODES, Mode, Rules
from immersive.adaptation.track_state import Proposal, TrackState
from immersive.adaptation.tracking_quality import MOST_POORLY_TRACKED, TrackingQuality

__all__ = [
    "HELD",
    "MODES",
    "MOST_POORLY_TRACKED",
    "NEAR_FALL",
    "NOT_COUNTED",
    "OVERRODE",
    "POORLY_TRACKED",
    "Decision",
    "Mode",
    "Proposal",
    "Rules",
    "Steering",
    "change_word",
]

OVERRODE = "Overrode the level."
NEAR_FALL = "near-fall"
NOT_COUNTED, POORLY_TRACKED = "not counted", "poorly_tracked_pct"
_NO_RISE_FOR = 3  # segments after a near-fall in which the level does not rise
_NEW_TASK_DOUBT = 0.3  # the chance that a changed aim or subgoal makes the belief worthless


def change_word(levels: int) -> str:
    return "harder" if levels > 0 else "easier" if levels else "same"


@dataclass(frozen=True)
class Decision:
    """One entry in the log of steering: who proposed or changed what, and why."""

    segment: int
    """How many segments had been played."""
    track: str | None
    by: Literal["automatic", "therapist"]
    action: str
    level: int | None
    reason: str


class Steering:
    """One exercise's levels. Every change, whoever makes it, stays within the range and is recorded."""

    can_tie = True
    can_estimate = True
    targets: TargetRange | None = None
    """How far targets go into a neglected side, in an exercise that moves them."""

    def __init__(
        self,
        difficulty: Difficulty,
        rules: Rules | None = None,
        tracks: Sequence[str] = ("main",),
        integrations: Mapping[str, str] | None = None,
    ) -> None:
        """`integrations` are the easier subgoals that could be added, each with words that describe it."""
        self.difficulty, self.rules = difficulty, rules or Rules()
        self.tiers = self._level_tiers([len(p.values) for p in difficulty.parameters])
        self.highest = min(self.rules.highest or len(self.tiers), len(self.tiers))
        self.lowest = min(self.rules.lowest, self.highest)
        self.mode = self.rules.mode
        self.tied = self.rules.tied and len(tracks) > 1 and self.can_tie
        first = self._within_range(tracks[0], self.rules.level or self.lowest)
        shared = TrackState(first)
        self._tracks = {name: shared if self.tied else TrackState(first) for name in tracks}
        self._resume()
        if self.can_estimate and self.rules.pacing == "estimate":
            for state in self._tracks.values():
                state.belief = pacing.first_belief(state.level, len(self.tiers))
        self.first_levels = self.levels
        """Where each track began, before any override."""
        self.proposal: Proposal | None = None
        """The latest proposal, on any track."""
        self.offer: Offer | None = None
        self.added: set[str] = set()
        self.decisions: list[Decision] = []
        self._pacer = Pacer(difficulty, self.rules)
        self._integrations = IntegrationOffers(integrations or {}, self.rules.successes_before_offer)
        self._tracking = TrackingQuality()
        self._set_aside_because = ""
        self.poor_tracking: dict[str, float] = {}
        """A measure to flag the last segment with, if it was tracked too poorly to count."""

    @property
    def tracks(self) -> list[str]:
        return list(self._tracks)

    def level(self, track: str) -> int:
        return self._tracks[track].level

    @property
    def levels(self) -> dict[str, int]:
        return {name: state.level for name, state in self._tracks.items()}

    def top(self, track: str) -> int:
        """The hardest level that the track may reach."""
        return self._within_range(track, self.highest)

    def can_shift(self, track: str, change: int) -> bool:
        """Whether there is room to go harder (1) or easier (-1)."""
        return self._within_range(track, self.level(track) + change) != self.level(track)

    def estimate(self, track: str) -> Estimate | None:
        """The track's ability, if it is paced by estimate."""
        belief = self._tracks[track].belief
        return belief.estimate if belief else None

    @property
    def estimates(self) -> dict[str, dict[str, float]]:
        """The estimates as JSON, for the tracks on which this run has given evidence."""
        return {
            name: state.belief.estimate.as_json()
            for name, state in self._tracks.items()
            if state.belief and state.has_evidence
        }

    def start_from(self, estimates: Mapping[str, Mapping[str, float]]) -> None:
        """Takes earlier `estimates`, already widened. They do not move the first level."""
        # Tied tracks share one state and should keep the lowest level, so that one is set last.
        for track, each in sorted(estimates.items(), key=lambda pair: -pair[1]["level"]):
            if (state := self._tracks.get(track)) and state.belief:
                state.belief = Belief.around(Estimate(each["level"], each["spread"]), len(self.tiers))

    def waiting(self, track: str) -> int:
        """The proposed change that has not been accepted yet, or 0."""
        return self._tracks[track].waiting

    def reason(self, track: str) -> str:
        """The reason for the track's last proposal, or an empty string."""
        proposal = self.last(track)
        return proposal.reason if proposal else ""

    def last(self, track: str) -> Proposal | None:
        return self._tracks[track].proposal

    def naming(self, track: str) -> str:
        """Words to put after "easier" or a level, if there is a choice of tracks."""
        return f" to the {track}" if len(self._tracks) > 1 and not self.tied else ""

    def level_words(self, track: str, level: int) -> str:
        return f"level {level}{self.naming(track)}"

    @property
    def waiting_track(self) -> str | None:
        return next((name for name, state in self._tracks.items() if state.waiting), None)

    def parameters(self, level: int) -> dict[str, float]:
        pairs = zip(self.difficulty.parameters, self.tiers[level - 1], strict=True)
        return {parameter.key: parameter.values[tier - 1] for parameter, tier in pairs}

    def judge(self, track: str, level: int, measures: Mapping[str, float]) -> Verdict:
        return self.difficulty.judge(measures, level, len(self.tiers), self._tracks[track].aim_shifts)

    def note_tracking(self, is_poor: bool, seconds: float, wrong_view: bool = False) -> None:
        """Records how well `seconds` of the current segment were tracked."""
        self._tracking.add(seconds, is_poor, wrong_view)

    def set_aside(self, reason: str) -> None:
        """Keeps the current segment from moving the level, because its task is not the planned one."""
        self._set_aside_because = reason

    def record_change(self, action: str) -> None:
        """Logs a change that the therapist made to the exercise."""
        self._record(None, "therapist", action, "Changed the exercise.")

    def drop_segment(self) -> None:
        """Forgets how well the current segment was tracked."""
        self._tracking = TrackingQuality()

    def finish(self, track: str, measures: Mapping[str, float], seconds: float) -> Proposal:
        """Judges a segment at the track's level, and proposes the next. `seconds` includes its rest."""
        return self._finish(track, measures, seconds, self._close_segment())

    def finish_together(
        self, measures: Mapping[str, Mapping[str, float]], seconds: float
    ) -> dict[str, Verdict]:
        """Takes a segment that the tracks played at once. If they are tied, only the worst of them counts."""
        verdicts = {track: self.judge(track, self.level(track), its) for track, its in measures.items()}
        counting = [min(verdicts, key=lambda track: verdicts[track].score)] if self.tied else list(verdicts)
        not_counted = self._close_segment()
        for track in counting:
            self._finish(track, measures[track], seconds / len(counting), not_counted)
        return verdicts

    def accept(self, track: str) -> None:
        state = self._tracks[track]
        if state.waiting:
            change, state.waiting, state.overridden = state.waiting, 0, []
            state.level = self._within_range(track, state.level + change)
            self._record(track, "therapist", change_word(change), "Accepted the proposal.")

    def shift(self, track: str, change: int) -> None:
        """Moves the track one level harder (1) or easier (-1). With 0, it declines a waiting proposal."""
        state = self._tracks[track]
        if change and change == state.waiting:
            self.accept(track)
            return
        level = self._within_range(track, state.level + change)
        if level == state.level and not state.waiting:
            return
        state.override(level)
        self._record(track, "therapist", change_word(change), OVERRODE)
        if state.proposal:
            self._note_override(state, state.proposal)

    def repeat(self, track: str) -> None:
        """Goes back to the level at which the track was last played, whatever has been proposed."""
        state = self._tracks[track]
        if state.proposal and (state.waiting or state.level != state.proposal.level):
            state.override(state.proposal.level)
            self._record(track, "therapist", "same", OVERRODE)
            self._note_override(state, state.proposal)

    def record_near_fall(self, reason: str) -> None:
        """Logs a near-fall in an exercise that uses no levels."""
        self._record(None, "therapist", NEAR_FALL, reason)

    def near_fall(self) -> None:
        """Lowers every track at once, whatever the mode, and keeps it from rising for a few segments."""
        for track in self.tracks[:1] if self.tied else self.tracks:
            state = self._tracks[track]
            level, last = state.level - NEAR_FALL_DROP, state.proposal
            if last and last.change > 0 and state.level == last.level + last.change:
                # It may have happened in the segment that has just earned a rise.
                level = min(level, last.level - 1)
            if state.belief:
                state.belief = pacing.after_override(state.belief, state.level, level)
                state.has_evidence = True
            state.level = self._within_range(track, level)
            state.progress, state.waiting, state.before_override = 0.0, 0, None
            state.no_rise_for = _NO_RISE_FOR
            why = f"The patient nearly fell, so the level does not rise for {_NO_RISE_FOR} segments."
            if last:
                state.proposal = Proposal(track, state.level, 0, why, last.verdict)
            self._record(track, "therapist", NEAR_FALL, why)
        if self.proposal:
            self.proposal = self.last(self.proposal.track)
        if isinstance(self.offer, IntegrationOffer):
            self.offer = None
        self._integrations.restart_count()

    def ease(self, track: str, played: int, reason: str) -> None:
        """Goes one level below `played` after a loss of balance, unless the level is held."""
        state = self._tracks[track]
        level = (
            state.level if self.mode == "hold" else self._within_range(track, min(state.level, played - 1))
        )
        if state.belief and level < state.level:
            state.belief, state.has_evidence = pacing.after_override(state.belief, state.level, level), True
        state.level, state.progress, state.waiting, state.before_override = level, 0.0, 0, None
        self._record(track, "automatic", "eased", reason)

    def keep_tracks(self, tracks: Sequence[str]) -> None:
        """Keeps only these tracks, because the tracker has turned out unable to judge the others."""
        self._tracks = {name: self._tracks[name] for name in tracks}
        self.first_levels = {name: self.first_levels[name] for name in tracks}

    def set_mode(self, mode: Mode) -> None:
        self.mode = mode
        for state in self._tracks.values():
            state.waiting = 0
        self._record(None, "therapist", mode, "Changed the steering.")

    def tie(self, together: bool) -> None:
        """Ties or unties the tracks. Tied tracks share one level, starting from the lowest of them."""
        if together == self.tied or len(self._tracks) == 1 or not self.can_tie:
            return
        self.tied, weakest = together, min(self._tracks.values(), key=lambda state: state.level)
        self._tracks = {name: weakest if together else weakest.untied() for name in self._tracks}
        self._record(None, "therapist", "tied" if together else "untied", "Changed how the tracks move.")

    def answer(self, consent: bool) -> None:
        offer, self.offer = self.offer, None
        if not offer:
            return
        if consent and isinstance(offer, ReferenceOffer):
            shifts = self._tracks[offer.track].aim_shifts
            shifts[offer.measure] = shifts.get(offer.measure, 0) + offer.shift
        elif consent and isinstance(offer, IntegrationOffer):
            self.added.add(offer.subgoal)
        if consent:
            self._doubt_beliefs([offer.track] if isinstance(offer, ReferenceOffer) else self.tracks)
        self._record(None, "therapist", "consented" if consent else "declined", offer.text)

    def integrate(self, subgoal: str, wanted: bool) -> None:
        """Adds or removes a subgoal because the therapist asked. It is not offered afterwards."""
        self._integrations.never_offer(subgoal)
        if isinstance(self.offer, IntegrationOffer) and self.offer.subgoal == subgoal:
            self.offer = None
        self.added = self.added | {subgoal} if wanted else self.added - {subgoal}
        self._doubt_beliefs(self.tracks)
        self._record(
            None, "therapist", f"{'added' if wanted else 'removed'} {subgoal}", "Changed the exercise."
        )

    def note_search(self, found: bool) -> None:
        """Takes a well-tracked try at the edge of `targets`, which move by themselves only if levels do."""
        if self.targets and self.mode == "automatic" and (change := self.targets.change_after(found)):
            why = "The furthest targets went well." if found else "The furthest target did not go well."
            self.move_targets(change, "automatic", why)

    def move_targets(self, change: int, by: Literal["automatic", "therapist"], reason: str) -> None:
        """Moves the targets one step further into the neglected side (1), or back (-1)."""
        if self.targets and self.targets.move(change):
            self._record(None, by, f"targets {self.targets.share:.0%} into the {self.targets.side}", reason)

    @property
    def adjustments(self) -> dict[str, Any]:
        """The added `subgoals`, the shifts of the `aims` by track and measure, and any `targets`, as JSON."""
        aims = {name: dict(state.aim_shifts) for name, state in self._tracks.items() if state.aim_shifts}
        targets = {"targets": self.targets.as_json()} if self.targets else {}
        return {"subgoals": sorted(self.added), "aims": aims, **targets}

    def carry_on(self, subgoals: Sequence[str], aims: Mapping[str, Mapping[str, float]]) -> None:
        """Restores an earlier session's `adjustments`, without logging them as decisions."""
        for subgoal in subgoals:
            self._integrations.never_offer(subgoal)
            self.added = self.added | {subgoal}
        for track, shifts in aims.items():
            if track in self._tracks:
                self._tracks[track].aim_shifts.update(shifts)

    def _resume(self) -> None:
        """Starts each track that the rules name at its own level."""
        # Tied tracks share one state and should keep the lowest level, so that one is set last.
        for track, level in sorted(self.rules.track_levels, key=lambda pair: -pair[1]):
            if track in self._tracks:
                self._tracks[track].level = self._within_range(track, level)

    def _level_tiers(self, counts: list[int]) -> Sequence[Sequence[int]]:
        return level_tiers(counts, self.rules.scheme, self.rules.seed)

    def _close_segment(self) -> str:
        """Ends the segment's record of tracking. Returns why the segment does not count, or "" if it does."""
        tracking, self._tracking = self._tracking, TrackingQuality()
        set_aside_because, self._set_aside_because = self._set_aside_because, ""
        if tracking.is_too_poor:
            self.poor_tracking = {POORLY_TRACKED: round(100 * tracking.poor_share, 1)}
            return tracking.why_too_poor
        self.poor_tracking = {}
        return set_aside_because

    def _finish(
        self, track: str, measures: Mapping[str, float], seconds: float, not_counted: str
    ) -> Proposal:
        """`finish` for one track. `not_counted` is the reason from `_close_segment`."""
        state, within_range = self._tracks[track], partial(self._within_range, track)
        verdict = self.judge(track, state.level, measures)
        self._pacer.count_segment(seconds)
        if not_counted:
            # The track keeps its earlier proposal, so a change that waits for the therapist still stands,
            # and an override of this segment does not count towards an offer to change an aim.
            self.proposal = Proposal(track, state.level, 0, not_counted, verdict)
            self._record(track, "automatic", NOT_COUNTED, not_counted)
            return self.proposal
        if state.belief:
            change, why = self._pacer.by_estimate(state, verdict, self.mode, within_range)
        else:
            change, why = self._pacer.by_scores(state, verdict.score, self.mode, within_range)
        proposal = Proposal(track, state.level, change, f"{_verdict_words(verdict)} {why}", verdict)
        self._propose(proposal)
        self._integrations.count_segment(verdict.score == 1)
        self.offer = self.offer or self._integrations.take_due()
        return proposal

    def _propose(self, proposal: Proposal) -> None:
        state, change = self._tracks[proposal.track], proposal.change
        self.proposal = state.proposal = proposal
        if self.mode == "ask":
            state.waiting = change
        else:
            state.level += change
        action = f"proposed {change_word(change)}" if self.mode == "ask" and change else change_word(change)
        self._record(proposal.track, "automatic", action, proposal.reason)

    def _doubt_beliefs(self, tracks: Sequence[str]) -> None:
        """Makes these tracks' beliefs less sure, because their task has changed."""
        for track in tracks[:1] if self.tied else tracks:
            if (state := self._tracks[track]).belief:
                state.belief, state.before_override = state.belief.doubted(_NEW_TASK_DOUBT), None

    def _note_override(self, state: TrackState, proposal: Proposal) -> None:
        """Counts an override, and offers to change an aim once enough of them have gone the same way."""
        way = state.count_override(proposal)
        if way and len(state.overridden) >= self.rules.overrides_before_offer and not self.offer:
            self.offer = reference_offer(
                proposal.track, [each.verdict for _, each in state.overridden], way > 0
            )
            state.overridden = []

    def _within_range(self, track: str, level: int) -> int:
        return min(max(level, self.lowest), self.highest)

    def _record(
        self, track: str | None, by: Literal["automatic", "therapist"], action: str, reason: str
    ) -> None:
        self.decisions.append(
            Decision(self._pacer.segments, track, by, action, self.level(track) if track else None, reason)
        )


def _verdict_words(verdict: Verdict) -> str:
    if missed := verdict.missed("accuracy"):
        text = ", and ".join(map(str, missed[:2]))
        return f"{text[0].upper()}{text[1:]}."
    if missed := verdict.missed("efficiency"):
        return f"Accurate, but {missed[0]}."
    return "Every aim was met."
