"""A training programme as the patient and the therapist meet it: captions, sounds, commands and results."""

import math
from typing import Any

from immersive.adaptation.effort import under_limit
from immersive.adaptation.training import Training
from immersive.exercises.exercise import Cue, Reading, Sample

_ANNOUNCED_FOR = 4.0  # s
_NUDGE = 0.1  # m/s, as for a belt's keys
_TITLES = {"warm-up": "Warm-up", "recovery": "Recover", "cool-down": "Cool-down"}
_NAMES = {
    "steady": "Steady pace",
    "progression": "Speed progression",
    "intervals": "Intervals",
    "zone": "Heart-rate zone",
}


class ProgrammeCoach:
    """Gives a `Training` the samples and the therapist's commands, and words what it asks for."""

    def __init__(self, training: Training) -> None:
        self.training, self.cues = training, list[Cue]()
        self.is_set_by_hand = False
        """Whether someone must set the belt's speed. It changes what is said, and no result."""
        self._aim, self._count, self._changed_at = training.aim, 0, -math.inf
        self._is_paused = False

    def step(self, sample: Sample, seconds: float, is_standing: bool) -> None:
        training, self._is_paused = self.training, sample.paused
        if not seconds:
            training.interrupt()
            return
        pulse = sample.channels.get("heart_rate_bpm")
        training.add(seconds, max(sample.belt_speed, 0.0), pulse, not (sample.paused or is_standing))
        count = math.ceil(round(coming[0], 3)) if (coming := training.coming) else 0
        if count and count != self._count:
            self.cues.append(Cue("beat"))
        if training.aim != self._aim:
            self.cues.append(Cue("appear" if training.aim > self._aim else "deliver"))
            self._aim, self._changed_at = training.aim, training.seconds
        self._count = count

    def obey(self, name: str, value: float | str | None) -> bool:
        """Carries out a therapist's command, and returns whether it was one for a programme."""
        training, number = self.training, value if isinstance(value, int | float) else 0.0
        if name in ("shift", "programme_speed"):
            change = max(min(number, _NUDGE), -_NUDGE)
            # The speed cannot be raised during a pause, since no one would see how far it had risen.
            if change < 0 or (change > 0 and not self._is_paused):
                training.nudge(change)
        elif name == "exertion":
            training.rate(number)
        elif name == "near_fall":
            training.near_fall()
        elif name == "programme_on":
            training.go_on()
        elif name == "cool_down":
            training.cool_down("The therapist ended the work early.")
        elif name == "pulse_limit":
            if training.gauge.zone:
                training.gauge.zone = under_limit(training.gauge.zone, round(number))
        else:
            return False
        return True

    @property
    def to_set(self) -> float | None:
        """The speed in km/h to which someone must now set the belt."""
        training = self.training
        return round(3.6 * training.aim, 1) if self.is_set_by_hand and not training.is_reached else None

    @property
    def caption(self) -> tuple[str, str]:
        training = self.training
        if self._is_paused:
            return "", ""
        if coming := training.coming:
            if coming[1] > training.aim:
                return f"Faster in {math.ceil(round(coming[0], 3))}", _speed(coming[1])
        elif self.to_set:
            return f"Set the belt to {_speed(training.aim)}", self._title
        elif training.seconds < self._changed_at + _ANNOUNCED_FOR:
            return "Slowing down" if training.is_slowing else "Speeding up", _speed(training.aim)
        elif training.asks_for_rating:
            return "How hard is it?", "Say a number from 6 (no effort) to 20 (your very hardest)."
        left = math.ceil(round(training.left, 3))
        return self._title, f"{_clock(left)} to go" if left else "Keep to this easy pace."

    @property
    def _title(self) -> str:
        training = self.training
        if training.phase != "work":
            return _TITLES[training.phase]
        return "Walk fast" if training.regimen.kind == "intervals" else "Keep this pace"

    @property
    def prompt(self) -> str:
        """What the therapist should do or know just now, or an empty string."""
        training, gauge = self.training, self.training.gauge
        if training.is_held and training.phase != "cool-down":
            notes = "After the near-fall, the pace stays easy until you go on."
        elif training.asks_for_rating:
            lack = "There is no pulse. " if gauge.zone else ""
            notes = f"{lack}Ask how hard it is. Without an answer the pace does not rise."
        elif gauge.effort in ("high", "far too high") and (training.phase == "warm-up" or not training.left):
            notes = f"{gauge.evidence} even at the easy pace. Consider a rest."
        elif training.regimen.kind == "zone" and training.is_at_top and gauge.effort == "low":
            notes = "The effort is below the zone, but this is the top speed."
        else:
            notes = ""
        return notes

    def status(self) -> dict[str, Any]:
        """The programme's state, as the console's Live page shows it."""
        training, gauge = self.training, self.training.gauge
        is_burst = training.phase == "work" and training.regimen.kind == "intervals"
        return {
            "name": _NAMES[training.regimen.kind],
            "phase": f"burst {training.bursts + 1}" if is_burst else training.phase,
            "left": _clock(math.ceil(round(training.left, 3))),
            "aim": _speed(training.aim),
            "aim_kmh": round(3.6 * training.aim, 1),
            "coming": _speed(training.coming[1]) if training.coming else "",
            "to_set": self.to_set,
            "reason": next(each.reason for each in reversed(training.changes) if each.reason),
            "prompt": self.prompt,
            "asks": training.asks_for_rating,
            "is_held": training.is_held,
            "ratings": gauge.ratings,
            "rating": gauge.rating,
        }

    def readings(self) -> list[Reading]:
        zone = self.training.gauge.zone
        return [Reading("Pulse zone", f"{zone[0]}–{zone[1]}")] if zone else []

    def summary(self) -> list[Reading]:
        training = self.training
        rows = [Reading("Programme", _NAMES[training.regimen.kind])]
        if training.regimen.kind == "intervals":
            rows.append(Reading("Bursts completed", str(training.bursts)))
        if training.ratings:
            rows.append(Reading("Highest exertion", f"{max(training.ratings)} of 20"))
        if training.unguided >= 10:
            rows.append(Reading("Waited for a pulse or rating", _clock(round(training.unguided))))
        return rows

    def details(self) -> dict[str, Any]:
        training = self.training
        programme = {
            "kind": training.regimen.kind,
            "bursts": training.bursts,
            "zone_bpm": training.gauge.zone and list(training.gauge.zone),
            "highest_exertion": max(training.ratings, default=None),
            "unguided_s": round(training.unguided, 2),
        }
        return {"programme": programme, "programme_changes": [each._asdict() for each in training.changes]}


def _speed(speed: float) -> str:
    return f"{3.6 * speed:.1f} km/h"


def _clock(seconds: int) -> str:
    return f"{seconds // 60}:{seconds % 60:02}"
