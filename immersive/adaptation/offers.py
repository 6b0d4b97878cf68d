"""Suggestions other than a change of level. Each waits for the therapist's consent."""

import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from immersive.adaptation.difficulty import Verdict, with_unit

_MARGIN = 0.05  # of what was measured, by which a new reference is easier or harder than that


@dataclass(frozen=True)
class ReferenceOffer:
    """A suggestion to change one aim, made after the therapist has overridden the level repeatedly."""

    track: str
    measure: str
    shift: float
    """To be added to that reference at every level."""
    text: str


@dataclass(frozen=True)
class IntegrationOffer:
    """A suggestion to add an easier subgoal as a second task, made after a run of good segments."""

    subgoal: str
    text: str


Offer = ReferenceOffer | IntegrationOffer


class IntegrationOffers:
    """Counts perfect segments in a row, and offers each easier subgoal at most once."""

    def __init__(self, descriptions: Mapping[str, str], successes_needed: int) -> None:
        """`descriptions` has the words for each subgoal that could be added."""
        self._unoffered, self._successes_needed = dict(descriptions), successes_needed
        self._successes = 0

    def count_segment(self, is_perfect: bool) -> None:
        self._successes = self._successes + 1 if is_perfect else 0

    def restart_count(self) -> None:
        self._successes = 0

    def never_offer(self, subgoal: str) -> None:
        self._unoffered.pop(subgoal, None)

    def take_due(self) -> IntegrationOffer | None:
        """The next offer, if enough segments have been perfect. It is not given again."""
        if self._successes < self._successes_needed or not self._unoffered:
            return None
        subgoal = next(iter(self._unoffered))
        text = f"The last {self._successes} segments all went well. Add {self._unoffered.pop(subgoal)}?"
        return IntegrationOffer(subgoal, text)


def reference_offer(track: str, overridden: Sequence[Verdict], harder: bool) -> ReferenceOffer | None:
    """A reference that would have agreed with the therapist about these segments, if there is one."""
    findings = [finding for verdict in overridden for finding in verdict.findings]
    if harder:
        at_odds = [finding for finding in findings if not finding.met]
    else:
        # Speed is the usual thing to ask more of. A measure that is already perfect cannot be tightened.
        met = [finding for finding in findings if finding.met and finding.value > 0]
        at_odds = [finding for finding in met if finding.criterion.aspect == "efficiency"] or met
    if not at_odds:
        return None
    criterion = Counter(finding.criterion for finding in at_odds).most_common(1)[0][0]
    its = [finding for finding in at_odds if finding.criterion == criterion]
    usual, old = statistics.median(finding.value for finding in its), its[-1].reference
    new = float(f"{usual * (1 + _MARGIN if harder == criterion.at_most else 1 - _MARGIN):.3g}")
    before, after = (with_unit(criterion.measure, value) for value in (old, new))
    text = (
        f"You chose {'harder' if harder else 'easier'} {len(overridden)} times. "
        f"Change the aim for {criterion.meaning} from {before} to {after}?"
    )
    return ReferenceOffer(track, criterion.measure, new - old, text)
