"""How smoothly a session was shown."""

from dataclasses import dataclass
from typing import Any

_DROPPED_AFTER = 1.5  # of the budget


@dataclass
class FrameCount:
    """Counts the frames that were shown and those that came late, at one picture quality."""

    quality: str
    budget: float
    """Seconds that a frame may take."""
    shown: int = 0
    dropped: int = 0
    """Frames that came too late. Each counts once, however late it was."""
    longest: float = 0.0

    def add(self, seconds: float) -> None:
        self.shown += 1
        self.dropped += seconds > _DROPPED_AFTER * self.budget
        self.longest = max(self.longest, seconds)

    def as_json(self) -> dict[str, Any]:
        times = {"budget_s": round(self.budget, 4), "longest_s": round(self.longest, 4)}
        return {"quality": self.quality, "shown": self.shown, "dropped": self.dropped, **times}
