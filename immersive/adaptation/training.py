"""Training programmes on a treadmill: which speed to ask for at each moment, and why.

The speed rises only after a countdown, and only while a pulse or a recent rating shows that the effort is not
too high. It falls at once. Only the therapist can raise it otherwise.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from immersive.adaptation.effort import HIGHEST_RATING, LOWEST_RATING, EffortGauge

Kind = Literal["steady", "progression", "intervals", "zone"]
Phase = Literal["warm-up", "work", "recovery", "cool-down"]

COUNTDOWN = 5.0  # s
SLOWEST = 0.1  # m/s
_DIGITS = 36  # in 1 m/s, on a display that shows tenths of a km/h
_NEAR = 0.025  # m/s; over half a step of a belt that is set in mph
_STEADY, _SETTLED_AFTER = 0.015, 2.5  # m/s, and s
_LAGGING, _MOST_LAGGING = 0.85, 0.15  # of the aim, and of the time
_RAISE_EVERY, _LOWER_EVERY = 30.0, 15.0  # s, since a pulse follows the speed slowly
_REACHED_WITHIN, _STOPPED_AFTER = 30.0, 3.0  # s
_HAIR = 1e-6


@dataclass(frozen=True)
class Regimen:
    """What the therapist prescribed, in seconds and metres a second."""

    kind: Kind
    seconds: float
    """The length of the whole programme."""
    warm_up: float
    cool_down: float
    easy: float
    """The speed of the warm-up, the recoveries and the cool-down."""
    comfortable: float
    top: float
    step: float
    stage: float
    burst: float
    recovery: float
    limit: float = math.inf


class Change(NamedTuple):
    """An entry in a programme's log: a new phase or speed, or a rating of exertion."""

    seconds: float
    phase: Phase
    speed_mps: float
    reason: str
    rating: int | None = None


def _settable(speed: float) -> float:
    """The nearest speed that a treadmill's panel can show, in m/s."""
    return round(speed * _DIGITS) / _DIGITS


def _settable_within(limit: float) -> float:
    return math.floor(limit * _DIGITS + _HAIR) / _DIGITS if math.isfinite(limit) else limit


class Training:
    """One run of a treadmill programme, which decides the phase and the speed from the patient's effort."""

    def __init__(self, regimen: Regimen, gauge: EffortGauge) -> None:
        self.regimen, self.gauge = regimen, gauge
        self.phase: Phase = "warm-up"
        self.seconds = 0.0
        self.bursts = 0
        """The number of bursts that were kept up to their end."""
        self.unguided = 0.0
        """Seconds for which the work was held back, with neither a pulse nor a rating."""
        self.is_held = False
        """After a near-fall it stays easy until the therapist goes on."""
        self.is_reached = False
        """Whether the belt has come to the speed that was last asked for."""
        self.ratings: list[int] = []
        self._limit = _settable_within(regimen.limit)
        self._top = min(regimen.comfortable if regimen.kind == "steady" else regimen.top, self._limit)
        first = (regimen.comfortable + self._top) / 2 if regimen.kind == "intervals" else regimen.comfortable
        self._work = min(first, self._top)
        self._easy = min(regimen.easy, self._work)
        self._rises_in: float | None = None
        self._rises_to, self._may_grow = 0.0, False
        self._asked_for = self._walked = self._lagged = self._stood = 0.0
        self._speed = self._asked_at_speed = self._steady_at = self._steady_for = 0.0
        self._before = self.aim
        self._is_waiting = self._is_by_therapist = False
        self.changes = [Change(0.0, self.phase, self.aim, "The programme begins.")]

    @property
    def aim(self) -> float:
        """The speed to walk at now."""
        return _settable(self._work if self.phase == "work" else self._easy)

    @property
    def coming(self) -> tuple[float, float] | None:
        """The seconds until a rise that has been announced, and its speed."""
        return None if self._rises_in is None else (self._rises_in, _settable(self._rises_to))

    @property
    def is_slowing(self) -> bool:
        """Whether the last change was to a lower speed."""
        return self.aim < self._before

    @property
    def is_at_top(self) -> bool:
        return self.phase == "work" and self.aim >= _settable(self._top)

    @property
    def left(self) -> float:
        """Seconds until the phase is due to end."""
        regimen = self.regimen
        to_the_end = regimen.seconds - self.seconds
        if self.phase == "cool-down":
            return max(min(to_the_end, regimen.cool_down - self._walked), 0.0)
        return max(min(self._length - self._walked, to_the_end - regimen.cool_down), 0.0)

    @property
    def finished(self) -> bool:
        return self.phase == "cool-down" and self.left <= _HAIR

    @property
    def asks_for_rating(self) -> bool:
        """Whether to ask for a rating now.

        During a burst or early in the warm-up, the answer would be too old to use.
        """
        if self.phase == "cool-down" or self._is_bursting or self.is_held or self._rises_in is not None:
            return False
        if self.phase != "work" and self.left > _RAISE_EVERY:
            return False
        return self.gauge.wants_rating or (self._is_waiting and not self.gauge.has_pulse)

    def add(self, seconds: float, speed: float, pulse: float | None, is_walking: bool = True) -> None:
        """Advances by `seconds` at the belt's measured speed.

        `is_walking` is false for a patient who is paused, unseen or standing.
        """
        self.seconds += seconds
        self.gauge.add(pulse, seconds)
        is_walking = is_walking and speed > 0
        self._stood = 0.0 if is_walking else self._stood + seconds
        self._follow(seconds, speed, is_walking)
        if self.phase == "cool-down":
            return
        if self.seconds >= self.regimen.seconds - self.regimen.cool_down - _HAIR:
            self.cool_down("It is time to cool down.")
        elif self._stood >= _STOPPED_AFTER and self.phase == "work":
            self.interrupt()
        elif not (self.phase == "work" and self._ease_off()):
            self._rise(seconds, is_walking)

    def interrupt(self) -> None:
        """Notes that the walk has stopped, so that it does not set off again at a working speed."""
        if self.phase == "work":
            self._recover("The walk was interrupted, so it goes on gently.", steps=1)
        elif self.phase == "recovery":
            self._walked = 0.0
        elif self.phase == "warm-up":
            self._walked = min(self._walked, max(self._length - _RAISE_EVERY, 0.0))
        self._rises_in, self._may_grow = None, False
        self.gauge.doubt_rating()

    def rate(self, rating: float) -> None:
        """Takes the perceived exertion. What is not on the scale is ignored."""
        if LOWEST_RATING <= rating <= HIGHEST_RATING:
            self.gauge.rate(round(rating))
            self.ratings.append(round(rating))
            self.changes.append(Change(round(self.seconds, 2), self.phase, self.aim, "", round(rating)))

    def nudge(self, change: float) -> None:
        """Changes the speed by `change` m/s for the therapist.

        Once lowered, it never climbs back by itself.
        """
        before = self.aim
        if change < 0:
            self._top = self._work = max(self._work + change, SLOWEST)
            self._easy = min(self._easy if self.phase == "work" else self._easy + change, self._work)
            self._easy = max(self._easy, SLOWEST)
        elif self.phase == "work":
            self._work = min(self._work + change, self._limit)
            self._top = max(self._top, self._work)
        else:
            self._easy = min(self._easy + change, self._limit)
            self._work, self._top = max(self._work, self._easy), max(self._top, self._easy)
        self._amend(before, f"The therapist asked for {'less' if change < 0 else 'more'}.")

    def near_fall(self) -> None:
        if self.phase != "cool-down":
            self._recover("A near-fall, so it stays easy until the therapist goes on.", steps=2)
            self._top, self.is_held = self._work, True

    def go_on(self) -> None:
        self.is_held = False

    def cool_down(self, reason: str) -> None:
        if self.phase != "cool-down":
            self._change("cool-down", self._work, reason)

    def limit_speed(self, limit: float) -> None:
        """Sets the speed limit in m/s. A higher limit raises nothing by itself."""
        before = self.aim
        self._limit = limit = _settable_within(limit)
        self._easy, self._work, self._top = (min(each, limit) for each in (self._easy, self._work, self._top))
        self._amend(before, "The speed limit was lowered.")

    @property
    def _is_bursting(self) -> bool:
        return self.phase == "work" and self.regimen.kind == "intervals"

    @property
    def _length(self) -> float:
        regimen = self.regimen
        if self.phase == "work":
            return regimen.burst if self._is_bursting else math.inf
        return regimen.warm_up if self.phase == "warm-up" else regimen.recovery

    @property
    def _next_work(self) -> float:
        gauge = self.gauge
        # Without a pulse, only a low rating of the last burst shows room for a faster one.
        grows = self._may_grow and gauge.allows_rise and (gauge.has_pulse or gauge.effort == "low")
        return min(self._work + self.regimen.step, self._top) if self.phase == "work" or grows else self._work

    @property
    def _was_kept_up(self) -> bool:
        return self._lagged <= _MOST_LAGGING * self._walked

    def _follow(self, seconds: float, speed: float, is_walking: bool) -> None:
        """Counts a phase's time once the belt is at its speed, since a plain treadmill is set by hand."""
        aim = self.aim
        self._asked_for += seconds
        self._speed, self._steady_for = speed, self._steady_for + seconds
        if abs(speed - self._steady_at) > _STEADY:
            self._steady_at, self._steady_for = speed, 0.0
        # A belt with coarse steps settles a little under the aim.
        has_risen = self._steady_for >= _SETTLED_AFTER and speed > self._asked_at_speed + _NEAR
        is_fast_enough = speed >= aim - _NEAR or (has_risen and speed >= _LAGGING * aim)
        is_slow_enough = speed <= aim + _NEAR
        if self.phase == "work":
            self.is_reached |= is_slow_enough if self.is_slowing else is_fast_enough
            self._walked += seconds if self.is_reached else 0.0
            self._lagged += seconds if self.is_reached and (speed < _LAGGING * aim or not is_walking) else 0.0
            return
        self.is_reached = is_slow_enough and (self.phase != "warm-up" or speed >= aim - _NEAR)
        # Some belts cannot go as slowly as asked. Standing on a plain one is a recovery too.
        is_recovering = speed <= (aim + _settable(self._work)) / 2 + _NEAR
        counts = is_walking if self.phase == "warm-up" else is_recovering
        self._walked += seconds if counts else 0.0

    def _ease_off(self) -> bool:
        """Ends a burst or lowers the working speed, if either is due."""
        gauge, effort, step = self.gauge, self.gauge.effort, self.regimen.step
        is_rising = not (self.is_reached or self.is_slowing)
        if effort == "far too high" or (effort == "high" and self._is_bursting):
            self._recover(f"{gauge.evidence}, which is too high.", steps=1)
        elif is_rising and effort == "unknown" and not self._is_by_therapist:
            self._withdraw("There is no pulse or rating, so the rise is taken back.", steps=0)
        elif is_rising and self._asked_for >= _REACHED_WITHIN:
            self._withdraw("The belt did not come up to the speed.", steps=1)
        elif self._is_bursting:
            if self._walked < self.regimen.burst - _HAIR:
                return False
            self._end_burst()
        elif effort == "high" and self._asked_for >= _LOWER_EVERY:
            self._slow(f"{gauge.evidence}, which is above the zone.")
        elif self._walked >= _RAISE_EVERY and not self._was_kept_up and self._work - step >= self._easy:
            self._slow("The patient did not keep up.")
        else:
            return False
        return True

    def _end_burst(self) -> None:
        if not self._was_kept_up:
            self._recover("The patient did not keep up in the burst.", steps=1)
            return
        self.bursts += 1
        self._change("recovery", self._work, f"Burst {self.bursts} is done.")
        self._may_grow = True

    def _rise(self, seconds: float, is_walking: bool) -> None:
        gauge, kind, is_working = self.gauge, self.regimen.kind, self.phase == "work"
        if is_working:
            due = self.regimen.stage if kind == "progression" else _RAISE_EVERY
            has_room = not (self._is_bursting or self.is_at_top) and self._was_kept_up
            is_allowed = gauge.allows_rise and (kind != "zone" or gauge.effort == "low")
        else:
            # A pulse peaks after the burst.
            self._may_grow &= gauge.effort not in ("high", "far too high")
            due, has_room, is_allowed = self._length, not self.is_held, gauge.allows_work
        to_cool_down = self.regimen.seconds - self.regimen.cool_down - self.seconds
        least = self.regimen.burst if kind == "intervals" else _LOWER_EVERY
        has_time = to_cool_down >= least + (COUNTDOWN if self._rises_in is None else 0.0) - 1
        is_due = has_room and has_time and self._walked >= due - COUNTDOWN - _HAIR
        self._is_waiting = is_due and not (gauge.allows_rise if is_working else gauge.allows_work)
        self._is_waiting &= not (is_working and kind == "zone" and gauge.effort == "right")
        self.unguided += seconds if is_due and gauge.effort == "unknown" else 0.0
        if not (is_due and is_allowed and is_walking):
            self._rises_in = None
        elif self._rises_in is None:
            self._rises_in, self._rises_to = COUNTDOWN, self._next_work
        elif self._rises_in > seconds + _HAIR:
            self._rises_in -= seconds
        else:
            gauge.note_rise()
            why = ", which leaves room for more" if is_working else f", and the {self.phase} is over"
            self._change("work", self._rises_to, f"{gauge.evidence}{why}.")

    def _slow(self, reason: str) -> None:
        if self._work - self.regimen.step < self._easy:
            self._recover(reason, steps=1)
        else:
            self._change("work", self._work - self.regimen.step, reason)

    def _withdraw(self, reason: str, steps: int) -> None:
        if self._is_bursting or self._before <= _settable(self._easy):
            self._recover(reason, steps)
        else:
            self._change("work", min(self._before, self._work), reason)

    def _recover(self, reason: str, steps: int) -> None:
        self._change("recovery", max(self._work - steps * self.regimen.step, self._easy), reason)

    def _change(self, phase: Phase, work: float, reason: str) -> None:
        before, self.phase, self._work = self.aim, phase, work
        self._walked, self._lagged, self._may_grow = 0.0, 0.0, False
        self._note(before, reason)

    def _amend(self, before: float, reason: str) -> None:
        """Records a new speed within a phase. A burst's time goes on, and a stage begins again."""
        self._rises_in = None
        if self.aim != before:
            if self.phase == "work" and not self._is_bursting:
                self._walked = self._lagged = 0.0
            self._note(before, reason)
            # A rise that the therapist made is not undone for lack of a pulse.
            self._is_by_therapist = True

    def _note(self, before: float, reason: str) -> None:
        self._rises_in, self._is_waiting, self._is_by_therapist = None, False, False
        if self.aim != before:
            self._before, self._asked_at_speed, self.is_reached = before, self._speed, False
        self._asked_for = 0.0
        self.changes.append(Change(round(self.seconds, 2), self.phase, self.aim, reason))
