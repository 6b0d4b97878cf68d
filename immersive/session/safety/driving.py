"""One run of a belt, from its start: speeds and inclines inside the limits, and whether it obeys them."""

import math
from collections import deque

from immersive.devices.belts.driver import Abilities, BeltOrder, BeltOrders, Range, Report
from immersive.devices.virtual_belts import towards
from immersive.session.safety.halting import GENTLE_STOP, moves
from immersive.session.safety.settings import Limits

_PROVING_SPEED, _STEADY, _LEAD, _DROP = 0.2, 0.02, 0.3, 0.15  # m/s
_SLOWEST_SLOWING = 0.12  # m/s², of a belt that sets its own
_FOLLOWS_WITHIN, _TILT_EVERY = 6.0, 1.0  # s
_HAIR = 1e-9


def tolerance(speed: float) -> float:
    return 0.05 + 0.05 * speed


def usable_speeds(speeds: Range, limits: Limits) -> Range:
    """The speeds within the limit, on the belt's own steps.

    The lowest is above the highest if none is slow enough.
    """
    highest = min(speeds.highest, limits.speed)
    steps = math.floor((highest - speeds.lowest) / speeds.step + _HAIR)
    return Range(speeds.lowest, speeds.lowest + steps * speeds.step, speeds.step)


class Drive:
    """Sends a running belt its speeds and inclines within the limits, and checks that it obeys them."""

    def __init__(
        self, orders: BeltOrders, abilities: Abilities, limits: Limits, slowing: float, now: float
    ) -> None:
        """Gives the order to start. `slowing` is the m/s² at which the belt may lose speed."""
        assert abilities.speeds
        self._orders, self._abilities, self._limits, self._slowing = orders, abilities, limits, slowing
        self._speeds = usable_speeds(abilities.speeds, limits)
        # A belt that sets its own acceleration shows first, at a crawl, that it takes speeds as meant.
        self._proven = abilities.ramps
        first = 0 if self._proven else min(_PROVING_SPEED, self._speeds.highest)
        self._speed = self._sent = self._ceiling = self._stepped(first)
        self._recent = deque([(now, self._sent)])
        self._ticked = self._sent_at = self._tilted_at = self._kept_up_at = self._reported_at = now
        self._steady: Report | None = None
        self._reached, self.has_moved = 0.0, False
        if not abilities.ramps:
            self._kept_up_at += max(abilities.countdown - _FOLLOWS_WITHIN, 0)
        self._incline: float | None = None
        self._has_lower_incline_limit = False
        orders.give(BeltOrder("start", self._sent, limits.acceleration))

    def change_limits(self, limits: Limits, slowing: float) -> None:
        """Applies new limits, within which the belt must have a speed. If it is above them, it eases down."""
        assert self._abilities.speeds
        self._has_lower_incline_limit |= limits.incline < self._limits.incline
        self._limits, self._slowing = limits, slowing
        self._speeds, self._tilted_at = usable_speeds(self._abilities.speeds, limits), -math.inf
        # The wish may have run ahead of the last order, and above a lowered limit it must not raise that.
        # Only once: at every order, rounding down to the belt's steps would add to the braking.
        self._speed = min(self._speed, max(self._sent, self._speeds.highest))

    def notice(self, report: Report) -> None:
        """Notes whether the belt has moved. Call it at every tick, even if the run ends in it."""
        self.has_moved |= moves(report)

    def disobedience(self, now: float, report: Report) -> str:
        """How the belt disobeys, or an empty string while it does as it was told. Call it at every tick."""
        abilities, recent = self._abilities, self._recent
        while len(recent) > 1 and recent[1][0] < report.time - abilities.latency:
            recent.popleft()
        least, most = (pick(speed for _, speed in recent) for pick in (min, max))
        # By the report's own time, since it may be a second old.
        sinking = self._ceiling - _SLOWEST_SLOWING * max(report.time - self._reported_at, 0)
        self._reported_at = report.time
        self._ceiling = most if abilities.ramps else max(most, min(sinking, report.fastest))
        if report.fastest > self._ceiling + tolerance(self._ceiling):
            return f"The belt ran at {report.fastest:.2f} m/s when it was told {self._sent:.2f}"
        self._reached = min(max(self._reached, report.slowest), least)
        if self._reached > 0.08 and report.slowest < self._reached - min(_DROP, self._reached / 2):
            return "The belt slowed by itself"
        if report.slowest > self._sent - min(tolerance(self._sent), self._sent / 2) - _STEADY:
            self._kept_up_at = now
        return (
            "The belt does not take the speed that it is told"
            if now - self._kept_up_at > _FOLLOWS_WITHIN
            else ""
        )

    def steer(self, now: float, report: Report, speed: float, incline: float | None) -> None:
        """Moves the belt towards `speed` and `incline`.

        They are only wishes, and are kept within the limits.
        """
        seconds, self._ticked = min(now - self._ticked, 0.1), now
        self._proven = self._proven or self._proves(report)
        too_fast = max(self._speed, self._sent) > self._speeds.highest + _HAIR
        if not (self._proven or too_fast):
            return
        slowing = max(self._slowing, min(self._limits.braking, GENTLE_STOP)) if too_fast else self._slowing
        goal = min(max(speed if math.isfinite(speed) else 0.0, self._speeds.lowest), self._speeds.highest)
        # Never far ahead of the belt, which could otherwise catch up in one leap.
        goal = min(goal, max(report.slowest + _LEAD, self._speed))
        rate = self._limits.acceleration if goal > self._speed else slowing
        self._speed = towards(self._speed, goal, rate * seconds)
        stepped = self._stepped(self._speed)
        # One rate serves both ways, so a belt that still brakes gets no higher speed until it is below that.
        changed = stepped < self._sent or stepped > max(self._sent, report.slowest * self._abilities.ramps)
        if changed and now - self._sent_at >= self._abilities.order_every - _HAIR:
            rate = self._limits.acceleration if stepped > report.slowest else slowing
            self._kept_up_at = now if stepped > self._sent else self._kept_up_at
            self._sent, self._sent_at = stepped, now
            self._recent.append((now, stepped))
            self._orders.give(BeltOrder("speed", stepped, rate))
        if incline is None or not math.isfinite(incline):
            incline = self._incline
        if (
            incline is None
            and self._has_lower_incline_limit
            and abs(report.incline or 0) > self._limits.incline
        ):
            # The exercise asks for none, and the deck was tilted at its own controls.
            incline = report.incline
        if incline is not None and now - self._tilted_at >= _TILT_EVERY:
            self._tilt(now, incline)

    def _proves(self, report: Report) -> bool:
        near = abs(report.speed - self._sent) <= min(tolerance(self._sent), self._sent / 2)
        if not near or not self._steady or abs(report.speed - self._steady.speed) > _STEADY:
            self._steady = report if near else None
            return False
        return report.time - self._steady.time >= 0.5

    def _stepped(self, speed: float) -> float:
        lowest, _, step = self._speeds
        return lowest + max(math.floor((speed - lowest) / step + _HAIR), 0) * step

    def _tilt(self, now: float, wanted: float) -> None:
        if not (deck := self._abilities.inclines):
            return
        lowest, highest = max(deck.lowest, -self._limits.incline), min(deck.highest, self._limits.incline)
        first, last = math.ceil(lowest / deck.step - _HAIR), math.floor(highest / deck.step + _HAIR)
        incline = deck.step * min(max(round(min(max(wanted, -1), 1) / deck.step), first), last)
        if first <= last and incline != self._incline:
            self._incline, self._tilted_at = incline, now
            self._orders.give(BeltOrder("incline", incline))
