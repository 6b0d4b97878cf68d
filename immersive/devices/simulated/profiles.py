"""What simulated patients can do. The figures are plausible inventions, and were not measured on people."""

from dataclasses import dataclass, fields, replace
from typing import Literal

GLANCE = 0.05  # s between decisions


@dataclass(frozen=True)
class Profile:
    speed: float
    """Metres a second, when walking comfortably."""
    sway: float
    """Metres by which the walk strays from where it is meant to go, as a standard deviation."""
    reaction: float
    """Seconds."""
    turn_rate: float
    """Radians a second."""
    twist: float
    """Radians by which the body turns from where it is meant to face, as a standard deviation."""
    slips: float
    """The chance of forgetting each thing, or of choosing wrongly, at each occasion."""
    weak_side: Literal["left", "right"] | None = None


_ABLE = Profile(speed=1.1, sway=0.025, reaction=0.25, turn_rate=2.0, twist=0.035, slips=0.005)
_SEVERE = Profile(speed=0.4, sway=0.3, reaction=1.2, turn_rate=0.5, twist=0.22, slips=0.4)


def with_ability(ability: float) -> Profile:
    """From 0 (severe) to 1 (able), by equal ratios."""
    names = [field.name for field in fields(Profile) if field.name != "weak_side"]
    return replace(
        _ABLE,
        **{n: getattr(_SEVERE, n) * (getattr(_ABLE, n) / getattr(_SEVERE, n)) ** ability for n in names},
    )


PROFILES = {
    "able": _ABLE,
    "mild": with_ability(0.4),
    "severe": _SEVERE,
    "weak-left": replace(with_ability(0.75), weak_side="left"),
    "weak-right": replace(with_ability(0.75), weak_side="right"),
}
