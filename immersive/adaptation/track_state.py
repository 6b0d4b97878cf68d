"""What steering keeps for one track: its level, its last proposal and the therapist's overrides."""

from dataclasses import dataclass, field

from immersive.adaptation import pacing
from immersive.adaptation.ability import Belief
from immersive.adaptation.difficulty import Verdict


@dataclass(frozen=True)
class Proposal:
    """The change of level that one segment calls for on a track, with its reason and its verdict."""

    track: str
    level: int
    """The level at which the segment was played."""
    change: int
    reason: str
    verdict: Verdict


@dataclass
class TrackState:
    """One track's level, and the evidence gathered for its next change. Tied tracks share one."""

    level: int
    progress: float = 0.0
    """How far the segments since the last change have gone towards a rise (1) or a fall (-1)."""
    proposal: Proposal | None = None
    """The proposal that followed its last segment."""
    waiting: int = 0
    """The change that waits for the therapist."""
    overridden: list[tuple[int, Proposal]] = field(default_factory=list)
    """The proposals that the therapist has lately overridden, each after 1 for harder or -1 for easier."""
    aim_shifts: dict[str, float] = field(default_factory=dict)
    """What the therapist has agreed to add to each measure's aim."""
    belief: Belief | None = None
    """The belief about the track's ability, or None unless it is paced by estimate."""
    has_evidence: bool = False
    """Whether a segment or the therapist has changed the belief in this run."""
    before_override: tuple[Belief, int] | None = None
    """The belief and the level that it chose, so that several presses count as one override."""
    no_rise_for: int = 0
    """Segments still to play before the level may rise after a near-fall."""

    def override(self, level: int) -> None:
        """Moves to the level that the therapist chose, and takes that choice as evidence of ability."""
        if self.belief:
            self.before_override = self.before_override or (self.belief, self.level + self.waiting)
            self.belief, self.has_evidence = pacing.after_override(*self.before_override, level), True
        self.level, self.progress, self.waiting = level, 0.0, 0

    def count_override(self, proposal: Proposal) -> int:
        """Updates `overridden`. Returns 1 if the level is above the proposed one, -1 if below, or else 0.

        Each segment counts once, by where the level was finally put. An override cancels those that went
        the other way.
        """
        difference = self.level - proposal.level - proposal.change
        way = (difference > 0) - (difference < 0)
        earlier = [entry for entry in self.overridden if entry[1] is not proposal]
        self.overridden = [entry for entry in earlier if way != -entry[0]]
        if way:
            self.overridden.append((way, proposal))
        return way

    def count_down_to_rising(self) -> bool:
        """Counts one segment off `no_rise_for`, and returns whether the level may rise after that segment."""
        may_rise, self.no_rise_for = self.no_rise_for == 0, max(self.no_rise_for - 1, 0)
        return may_rise

    def untied(self) -> "TrackState":
        """A copy of what each track keeps when tied tracks are untied."""
        return TrackState(
            self.level,
            aim_shifts=dict(self.aim_shifts),
            belief=self.belief,
            has_evidence=self.has_evidence,
            no_rise_for=self.no_rise_for,
        )
