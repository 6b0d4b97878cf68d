"""The therapist's choices about how an exercise's level may change."""

from dataclasses import dataclass
from typing import Literal

from immersive.adaptation.ability import USUAL_SHARE
from immersive.adaptation.pacing import Pacing
from immersive.adaptation.progression import Scheme

Mode = Literal["automatic", "ask", "hold"]
MODES: tuple[Mode, ...] = ("automatic", "ask", "hold")


@dataclass(frozen=True)
class Rules:
    """How the therapist wants an exercise steered."""

    scheme: Scheme = "sequence"
    mode: Mode = "automatic"
    level: int | None = None
    """The first level, or None for the lowest."""
    track_levels: tuple[tuple[str, int], ...] = ()
    """Where each track starts, in place of `level`. Tied tracks take the lowest."""
    lowest: int = 1
    highest: int | None = None
    segments_per_level: int = 2
    """The fewest segments before the level changes (Lyu's r, in equation 3.4)."""
    levels_per_session: tuple[float, float] | None = None
    """In place of `segments_per_level`: the most changes, and the session's seconds (k and Q in 3.5)."""
    tied: bool = False
    overrides_before_offer: int = 3
    successes_before_offer: int = 6
    seed: int = 0
    pacing: Pacing = "scores"
    """Whether the level follows an estimate of ability, or Lyu's sum of scores."""
    success_share: float = USUAL_SHARE
    """The share of successful segments at which the estimate aims."""
    slow_climb: bool = False
    """Whether the estimate rises by one level at a time, and no sooner than perfect scores would."""
