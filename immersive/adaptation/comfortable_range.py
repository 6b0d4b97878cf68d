"""Fits an arm exercise to the patient's comfortable range, and lets that grow with success.

Camporesi's rule lowers the amplitude to 75% of the prescription at most, which a weak arm never gets near.
Here that rule works within a range that is measured first, and the prescription is the ceiling.
"""

from collections.abc import Mapping
from typing import NamedTuple

from immersive.adaptation.difficulty import Difficulty
from immersive.adaptation.regulation import Regulation
from immersive.adaptation.steering import MOST_POORLY_TRACKED, OVERRODE, Proposal, Rules, change_word

AMPLITUDE = "amplitude"
MEASURED = "range measured"

_MARGIN, _LEAST_MARGIN, _MOST_MARGIN = 0.1, 0.02, 0.04  # of the way, and metres
_SHORTEST_WAY = 0.08  # m
_HARDLY_MOVED = 0.15  # of the way
_MOST_TRIES = 2
_LEFT_ALONE_FOR = 8  # repetitions


class Travel(NamedTuple):
    """How far the wrist was asked to go in one repetition and how far it went, in metres along its path."""

    asked: float
    reached: float

    @property
    def is_complete(self) -> bool:
        """Whether the hand got to the end.

        This is stricter than the amplitude's aim, or the range would grow beyond the arm.
        """
        return self.asked - self.reached <= margin(self.asked) / 2


def margin(metres: float) -> float:
    """The extra metres to ask of a hand that goes that far. At an arm's length, the most is about 4°."""
    return min(max(_MARGIN * metres, _LEAST_MARGIN), _MOST_MARGIN)


class RangeRegulation(Regulation):
    """Camporesi's regulation, with the amplitude's levels as shares of the range that the patient has."""

    def __init__(self, difficulty: Difficulty, rules: Rules, measures: Mapping[str, str]) -> None:
        super().__init__(difficulty, rules, measures)
        self.share = 1.0
        """The share of the prescribed path that is in range. The amplitude's level is a share of this."""
        self.is_measuring = False
        """Whether the patient's range is still to be found."""
        self.is_fitted, self._tries = False, 0
        self._whole_way = self._offered = 0.0  # m
        self._played_share = 1.0
        self._eased_at: dict[str, int] = {}

    @property
    def mover(self) -> str:
        """What moves, as the subject of a sentence."""
        return "The hand"

    def measure_first(self, wanted: bool = True) -> None:
        """Measures the patient's range before regulating. Without this, Camporesi's rule alone applies."""
        self.is_measuring = self.is_fitted = wanted

    def take_as_measurement(self, travel: Travel, most_short: float) -> bool:
        """Uses a repetition to find the range, and returns whether it did.

        A complete repetition is scored as usual.
        """
        tracking = self._tracking
        if not self.is_measuring or tracking.poor_seconds > MOST_POORLY_TRACKED * tracking.seconds:
            return False
        self._whole_way = travel.asked / self._asked_share()
        if travel.asked - travel.reached <= most_short:
            self.is_measuring = False
            return False
        self.drop_segment()
        self._tries += 1
        # A hand that hardly moved may belong to someone who did not know that it had begun.
        if travel.reached >= _HARDLY_MOVED * travel.asked or self._tries >= _MOST_TRIES:
            self.is_measuring = False
            self._ask_for(travel.reached + margin(travel.reached))
            self._played_share = self.share
            self._record(AMPLITUDE, "automatic", MEASURED, f"{self._went(travel)} {self._asking()}")
        return True

    def regulate_with_range(
        self,
        asked: Mapping[str, float],
        measures: Mapping[str, float],
        managed: Mapping[str, float],
        seconds: float,
        travel: Travel | None,
    ) -> None:
        """As `regulate`. Where the amplitude's levels run out, the range itself grows or shrinks."""
        before, is_after_near_fall = self.last(AMPLITUDE), self._tracks[AMPLITUDE].no_rise_for > 0
        changes = self.regulate(asked, measures, managed, seconds)
        self._eased_at |= {each.track: self._pacer.segments for each in changes if each.change < 0}
        judged, self._played_share = self.last(AMPLITUDE), self.share
        if not (travel and judged and self.is_fitted) or judged is before:
            return
        if judged.change or self.mode == "hold":
            return
        if not judged.verdict.findings[0].met:
            if self._can_move_range(-1):
                self._offer(judged, -1, travel.reached + margin(travel.reached), self._went(travel))
        elif travel.is_complete and not is_after_near_fall and self._can_move_range(1):
            self._offer(judged, 1, travel.asked + margin(travel.asked), f"{self.mover} got to the top.")

    def level_words(self, track: str, level: int) -> str:
        words = super().level_words(track, level)
        return f"{words} of their own range" if track == AMPLITUDE and self.share < 1 else words

    def can_shift(self, track: str, change: int) -> bool:
        return super().can_shift(track, change) or (track == AMPLITUDE and self._can_move_range(change))

    def accept(self, track: str) -> None:
        change = self.waiting(track)
        if track == AMPLITUDE and self._can_move_range(change):
            self._tracks[track].waiting = 0
            self._ask_for(self._offered)
            self._record(track, "therapist", change_word(change), f"Accepted the proposal. {self._asking()}")
        else:
            super().accept(track)

    def shift(self, track: str, change: int) -> None:
        if track == AMPLITUDE and change != self.waiting(track) and self._can_move_range(change):
            self._tracks[track].waiting, now = 0, self._asked_way()
            self._ask_for(now + change * margin(now))
            self._record(track, "therapist", change_word(change), OVERRODE)
        else:
            super().shift(track, change)

    def repeat(self, track: str) -> None:
        state = self._tracks[track]
        if track == AMPLITUDE and self.share != self._played_share:
            self.share = self._played_share
            if not state.waiting and (not state.proposal or state.level == state.proposal.level):
                self._record(track, "therapist", "same", OVERRODE)
        super().repeat(track)

    def _may_rise(self, met: Mapping[str, bool]) -> list[str]:
        if not self.is_fitted:
            return super()._may_rise(met)
        # Holding and keeping up say little about a movement that was not completed.
        if not met.get(AMPLITUDE, True):
            return []
        # An arm that works at the edge of its range is not led straight back to what it has just failed.
        lately = [
            track for track, at in self._eased_at.items() if self._pacer.segments - at < _LEFT_ALONE_FOR
        ]
        return [track for track in met if track == AMPLITUDE or self.share == 1 or track not in lately]

    def _can_move_range(self, change: int) -> bool:
        """Whether the amplitude's levels have run out in that direction, but the range can still move."""
        level = self.level(AMPLITUDE)
        if not (change and self._whole_way) or self._within_range(AMPLITUDE, level + change) != level:
            return False
        return self.share < 1 if change > 0 else self._asked_way() > _SHORTEST_WAY + 1e-9

    def _offer(self, judged: Proposal, change: int, metres: float, finding: str) -> None:
        state, self._offered = self._tracks[AMPLITUDE], metres
        if self.mode == "ask":
            state.waiting, action, reason = change, f"proposed {change_word(change)}", finding
        else:
            self._ask_for(metres)
            action, reason = change_word(change), f"{finding} {self._asking()}"
        self.proposal = state.proposal = Proposal(AMPLITUDE, state.level, change, reason, judged.verdict)
        self._record(AMPLITUDE, "automatic", action, reason)

    def _asked_share(self) -> float:
        return self.share * self.value(AMPLITUDE) / 100

    def _asked_way(self) -> float:
        return self._whole_way * self._asked_share()

    def _ask_for(self, metres: float) -> None:
        self.share = min(self.share * max(metres, _SHORTEST_WAY) / self._asked_way(), 1.0)

    def _went(self, travel: Travel) -> str:
        return f"{self.mover} went {travel.reached / travel.asked:.0%} of the way."

    def _asking(self) -> str:
        return f"The aim is now {self._asked_share():.0%} of the prescribed amplitude."
