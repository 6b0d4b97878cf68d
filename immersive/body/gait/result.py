"""The measures of a walk, for programs and for people."""

from dataclasses import dataclass
from typing import Literal, NamedTuple


class Event(NamedTuple):
    side: str
    kind: Literal["strike", "off"]
    time: float


@dataclass(frozen=True)
class Sided:
    """A measure that each foot has."""

    mean: float
    left: float | None = None
    right: float | None = None
    variability: float | None = None
    """The standard deviation of each foot about its own mean, as a share of `mean`."""

    @property
    def asymmetry(self) -> float | None:
        """Left less right, as a share of their mean."""
        if self.left is None or self.right is None or self.mean <= 0:
            return None
        return (self.left - self.right) / self.mean


@dataclass(frozen=True)
class Gait:
    """In metres and seconds. What the data cannot support is None, and `notes` says why."""

    events: tuple[Event, ...] = ()
    steps: int = 0
    """The number of foot strikes."""
    on_belt: bool = False
    belt_speed: float | None = None
    speed: float | None = None
    step_time: Sided | None = None
    step_length: Sided | None = None
    step_width: float | None = None
    stance: Sided | None = None
    """The share of a stride for which a foot is down."""
    notes: tuple[str, ...] = ()

    @property
    def cadence(self) -> float | None:
        """Steps a minute."""
        return 60 / self.step_time.mean if self.step_time else None

    def as_json(self) -> dict[str, object]:
        numbers = {
            "speed_mps": self.speed,
            "cadence_spm": self.cadence,
            "belt_speed_mps": self.belt_speed,
            "step_width_m": self.step_width,
        }
        for name, unit, scale, measure in self._sided():
            numbers |= {
                f"{name}_{unit}": scale * measure.mean,
                f"{name}_left_{unit}": _scaled(measure.left, scale),
                f"{name}_right_{unit}": _scaled(measure.right, scale),
                f"{name}_asymmetry_pct": _scaled(measure.asymmetry, 100),
                f"{name}_variability_pct": _scaled(measure.variability, 100),
            }
        return {
            **{name: round(value, 4) for name, value in numbers.items() if value is not None},
            **({"on_belt": self.on_belt} if self.steps else {}),
            "steps": self.steps,
            "events": [
                {"side": side, "kind": kind, "time_s": round(at, 4)} for side, kind, at in self.events
            ],
            "notes": list(self.notes),
        }

    def rows(self) -> list[tuple[str, str]]:
        """Labels and texts, the most important first. There are none if nobody walked."""
        rows = []
        if self.cadence is not None:
            rows.append(("Cadence", f"{self.cadence:.0f} steps a minute"))
        if self.speed is not None:
            rows.append(("Speed", f"{self.speed:.2f} m/s {'on a belt' if self.on_belt else 'overground'}"))
        labelled = [(each[0].replace("_", " ").capitalize(), *each[1:]) for each in self._sided()]
        for label, unit, scale, measure in labelled:
            rows.append((label, _both_sides(measure, unit, scale)))
        if self.step_width is not None:
            rows.append(("Step width", f"{self.step_width:.2f} m"))
        for label, _, _, measure in labelled:
            if measure.asymmetry is not None:
                rows.append((f"{label} symmetry", _longer_side(measure.asymmetry)))
        for label, _, _, measure in labelled:
            if measure.variability is not None:
                rows.append((f"{label} variability", f"{measure.variability:.1%}"))
        return [*rows, ("Steps", str(self.steps))] if self.steps else rows

    def _sided(self) -> list[tuple[str, str, float, Sided]]:
        every = [
            ("step_length", "m", 1.0, self.step_length),
            ("step_time", "s", 1.0, self.step_time),
            ("stance", "pct", 100.0, self.stance),
        ]
        return [(name, unit, scale, measure) for name, unit, scale, measure in every if measure]


def _scaled(value: float | None, scale: float) -> float | None:
    return None if value is None else value * scale


def _both_sides(measure: Sided, unit: str, scale: float) -> str:
    digits, ending = (0, "% of the stride") if unit == "pct" else (2, f" {unit}")
    text = f"{measure.mean * scale:.{digits}f}{ending}"
    if measure.left is None or measure.right is None:
        return text
    return f"{text} (left {measure.left * scale:.{digits}f}, right {measure.right * scale:.{digits}f})"


def _longer_side(asymmetry: float) -> str:
    if abs(asymmetry) <= 0.005:
        return "even"
    return f"{abs(asymmetry):.0%} longer on the {'left' if asymmetry > 0 else 'right'}"
