"""What every treadmill offers the loop."""

from abc import ABC, abstractmethod
from dataclasses import dataclass


@dataclass(frozen=True)
class BeltReading:
    speed: float
    """Metres a second, as measured and not as commanded."""
    incline: float | None = None
    """Rise over run, if the treadmill reports it."""


class Treadmill(ABC):
    """No method may wait for hardware: a driver talks to its device on a thread of its own."""

    simulated: bool
    """True unless its speed is measured on a real belt."""

    @abstractmethod
    def read(self, now: float) -> BeltReading:
        """The latest measurement. `now` is the loop's time in seconds, which runs on during a pause."""

    @abstractmethod
    def request_incline(self, grade: float) -> None:
        """Rise over run. A deck does what it can, at its own pace."""

    @abstractmethod
    def change_speed(self, change: float) -> None:
        """The therapist asks for this many metres a second more."""

    @abstractmethod
    def start(self) -> None:
        """The session begins, or goes on after a pause."""

    @abstractmethod
    def stop(self) -> None:
        """Brings the belt to a controlled stop. It is safe to call at any time, and again."""


class NoTreadmill(Treadmill):
    """The patient stands on the floor."""

    simulated = False

    def read(self, now: float) -> BeltReading:
        return BeltReading(0.0)

    def request_incline(self, grade: float) -> None:
        """A floor does not tilt."""

    def change_speed(self, change: float) -> None:
        """A floor does not move."""

    def start(self) -> None:
        """There is nothing to start."""

    def stop(self) -> None:
        """There is nothing to stop."""
