"""What a patient sees while they follow. A view draws it, and the simulated patient looks at it.

Poses are those of `arm_poses`, and name the patient's own sides, however the therapist is turned.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from immersive.arrays import Floats
from immersive.body.demonstration.arm_poses import HANGING
from immersive.body.demonstration.constraints import Constraint
from immersive.body.demonstration.playback import Phase


class Step(NamedTuple):
    """A moment of the patient's path."""

    pose: Floats
    compliance: dict[str, float]
    """For each arm, from 0 to 1."""


@dataclass
class Lesson:
    pose: Floats = field(default_factory=lambda: HANGING)
    """The therapist's."""
    phase: Phase = "wait"
    attempts: int = 0
    """How often the therapist has set off."""
    hold_left: float = 0.0
    """The share of the hold that remains."""
    guide: Floats | None = None
    """Poses along the way out, to the apex."""
    path: list[Step] = field(default_factory=list)
    """Of this repetition, and after it until the next."""
    corrections: dict[str, Floats] = field(default_factory=dict)
    """For each arm that is astray, the pose that it should be in."""
    broken: list[Constraint] = field(default_factory=list)
