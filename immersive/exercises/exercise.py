"""What every exercise is: plain logic that takes samples, and gives state and measures."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

from immersive.settings import Settings, SettingValues


@dataclass(frozen=True)
class Sample:
    """What the devices measured during one step of the loop."""

    time: float
    """Seconds on the session's clock, at the end of the step."""
    belt_speed: float = 0.0
    """Metres a second."""
    belt_incline: float | None = None
    """Rise over run, if the treadmill reports it."""


@dataclass(frozen=True)
class Segment:
    """A stretch of an exercise at one difficulty. Names of parameters and measures end in their unit."""

    track: str
    level: int
    parameters: Mapping[str, float]
    measures: Mapping[str, float]
    score: float | None = None


class Reading(NamedTuple):
    """A figure for people, such as ("Speed", "3.6 km/h")."""

    label: str
    text: str


class Exercise(ABC):
    name: ClassVar[str]
    setting_groups: ClassVar[tuple[type[Settings], ...]]

    title: str
    notes: Sequence[str] = ()
    """What the therapist should know before it starts."""
    distance: float = 0.0
    """Metres walked."""
    incline_request: float | None = None
    """Rise over run that the treadmill's deck should take."""

    @classmethod
    @abstractmethod
    def create(cls, file: str | None, values: SettingValues, seed: int) -> Self:
        """The exercise that a command line asks for."""

    @abstractmethod
    def step(self, sample: Sample, seconds: float) -> None:
        """Moves on by one step of the loop, which lasted `seconds`."""

    @property
    @abstractmethod
    def rounds(self) -> float:
        """How many times the patient has been through it, such as laps of a loop."""

    @property
    @abstractmethod
    def finished(self) -> bool:
        """Whether there is nothing more to do."""

    @abstractmethod
    def segments(self) -> list[Segment]:
        """All so far, with the one under way."""

    @abstractmethod
    def readings(self) -> list[Reading]:
        """What the patient sees all the time, beside the clock."""

    @abstractmethod
    def summary(self) -> list[Reading]:
        """What the patient and the therapist see at the end, beside the clock."""
