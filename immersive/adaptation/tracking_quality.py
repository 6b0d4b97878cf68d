"""How well a segment was tracked, which decides whether it may move the level."""

from dataclasses import dataclass

MOST_POORLY_TRACKED = 0.2
"""The share of a segment beyond which it does not move the level."""


@dataclass
class TrackingQuality:
    """The seconds of one segment so far, and how many of them were tracked poorly."""

    seconds: float = 0.0
    poor_seconds: float = 0.0
    wrong_view_seconds: float = 0.0
    """Those of the poor seconds in which a single camera had the wrong view."""

    def add(self, seconds: float, is_poor: bool, wrong_view: bool) -> None:
        self.seconds += seconds
        self.poor_seconds += seconds if is_poor or wrong_view else 0.0
        self.wrong_view_seconds += seconds if wrong_view else 0.0

    @property
    def poor_share(self) -> float:
        return self.poor_seconds / self.seconds if self.seconds else 0.0

    @property
    def is_too_poor(self) -> bool:
        return self.poor_share > MOST_POORLY_TRACKED

    @property
    def why_too_poor(self) -> str:
        """The main cause, in a sentence for the therapist."""
        is_the_view = 2 * self.wrong_view_seconds > self.poor_seconds
        cause = "The camera had the wrong view" if is_the_view else "Tracking was poor"
        return f"{cause} for {self.poor_share:.0%} of it, so the level stays."
