"""Belts that exist only in software: those steered by keys, and one that stands in for real hardware."""

import math
import random

from immersive.devices.treadmill import BeltReading, Treadmill
from immersive.settings import Settings, number

FASTEST = 3.0  # m/s
ACCELERATION = 0.5  # m/s²
DECK_RANGE = (-0.12, 0.15)
DECK_RATE = 0.01  # grade a second
_SAG = 0.004  # share of its speed by which a motor wanders under load


class BeltSettings(Settings):
    belt_speed: float = number(
        1.0, 0.1, FASTEST, "m/s", "Of the simulated treadmill, and of a driven one if it is set"
    )


class KeyboardTreadmill(Treadmill):
    """It starts at rest, and eases to the speed that the therapist sets with the arrow keys."""

    simulated = True

    def __init__(self, set_speed: float = 0.0) -> None:
        self._set_speed = set_speed
        self._speed = 0.0
        self._running = False
        self._last_read = 0.0

    def read(self, now: float) -> BeltReading:
        wanted = self._set_speed if self._running else 0.0
        self._speed = towards(self._speed, wanted, ACCELERATION * (now - self._last_read))
        self._last_read = now
        return BeltReading(self._speed)

    def request_incline(self, grade: float) -> None:
        """It has no deck."""

    def change_speed(self, change: float) -> None:
        # Presses during a pause would raise a speed that no one can see, and startle on resuming.
        if self._running or change < 0:
            self._set_speed = max(0.0, min(FASTEST, round(self._set_speed + change, 9)))

    def type_speed(self, speed: float) -> None:
        if 0 <= speed <= FASTEST:
            self._set_speed = speed

    def be_up_to_speed(self) -> None:
        """For a recording, whose walk is already under way."""
        self._speed = self._set_speed

    def start(self) -> None:
        self._running = True

    def stop(self, cause: str = "Stopped") -> None:
        self._running = False


class TypedTreadmill(KeyboardTreadmill):
    """A real belt with no connection, whose speed the therapist reads from its own display."""

    simulated = False


class SimulatedTreadmill(KeyboardTreadmill):
    """It starts by itself, its speed wanders a little, and its deck is slow and has a limited range."""

    def __init__(self, settings: BeltSettings | None = None, seed: int = 0) -> None:
        super().__init__((settings or BeltSettings()).belt_speed)
        self._phase = random.Random(seed).uniform(0, math.tau)
        self._incline = self._wanted_incline = 0.0

    def read(self, now: float) -> BeltReading:
        self._incline = towards(self._incline, self._wanted_incline, DECK_RATE * (now - self._last_read))
        wander = 1 + _SAG * math.sin(0.9 * now + self._phase)
        return BeltReading(super().read(now).speed * wander, self._incline)

    def request_incline(self, grade: float) -> None:
        self._wanted_incline = max(DECK_RANGE[0], min(DECK_RANGE[1], grade))


def towards(value: float, goal: float, most: float) -> float:
    return goal if abs(goal - value) <= most else value + math.copysign(most, goal - value)
