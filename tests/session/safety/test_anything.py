"""The supervisor and the real drivers under random commands, faults, limits and timings."""

import math
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from immersive.session.safety.settings import Limits
from tests.session.safety.bench import KINDS, MIDDLE, Bench
from tools.emulators.belt import FAULTS

# These keep a belt from being driven at all.
RANDOM_FAULTS = sorted(FAULTS.keys() - {"reports-only", "unpaired"})
# With these a belt that is told to stop must come to rest. An alarm would not be enough.
SURVIVABLE = sorted(set(RANDOM_FAULTS) - {"mph", "deaf", "unstoppable", "silent", "stale-speed"})
ONE_WAY_TO_STOP = {"pause-first", "second-stop"}
WISHES = st.one_of(st.floats(0, 4), st.floats())
LIMITS = st.builds(Limits, *(st.floats(*r) for r in ((0.1, 2), (0.05, 1), (0.3, 2), (0, 0.15))))
LONGEST_UNNOTICED = 5.0  # s
AT_REST = ("waiting", "countdown")


# Each with the seconds by which it can be known, beside the time between reports.
HAZARDS = {
    "stall": (lambda bench, on: setattr(bench, "stalled", on), 1.0),
    "unseen": (lambda bench, on: setattr(bench, "place", None if on else MIDDLE), 0.2),
    "no number": (lambda bench, on: setattr(bench, "place", (math.nan, 0) if on else MIDDLE), 0.2),
    "rear": (lambda bench, on: setattr(bench, "place", (-0.55, 0) if on else MIDDLE), 0.0),
    "side": (lambda bench, on: setattr(bench, "place", (0, 0.4) if on else MIDDLE), 0.0),
    "anchored": (lambda bench, on: setattr(bench, "place_is_real", not on), 0.0),
    "pulse": (
        lambda bench, on: bench.change_limits(replace(bench.limits, heart_rate=80 if on else None)),
        10,
    ),
    "silence": (
        lambda bench, on: (bench.belt.faults.add if on else bench.belt.faults.discard)("silent"),
        2.5,
    ),
    "news": (lambda bench, on: on and bench.driver.news.append("The safety key was pulled"), 0.0),
}


class Anything(RuleBasedStateMachine):
    kind, seen, accounted_speed, started_by_hand = "", Counter(), 0.0, False

    @initialize(
        under_way=st.sampled_from([True, True, False]),
        limits=LIMITS.filter(lambda limits: limits.speed > 0.35),
        faults=st.sets(st.sampled_from(SURVIVABLE), max_size=4),
    )
    def connect(self, limits, under_way, faults):
        self.bench = Bench(
            self.kind, limits, faults=faults - (ONE_WAY_TO_STOP if self.kind == "bertec" else set())
        )
        self.misled, self.highest, self.accounted_at = False, limits, self.bench.now
        self.bench.on_tick = self.check_that_it_is_watched
        if under_way:
            self.bench.walk(3, 11)

    def check_that_it_is_watched(self):
        """A belt that was ever started runs only as the supervisor knows, is slowing, or sounds the alarm."""
        bench, supervisor = self.bench, self.bench.supervisor
        is_powered = bench.belt.running and bench.belt.speed > 0.02
        is_known = supervisor.phase == "running" or supervisor.alarm
        # From its own top speed, a gentle stop takes longer than anything may go unnoticed.
        has_slowed = supervisor.phase == "stopping" and bench.belt.speed <= self.accounted_speed - 1.0
        # Nothing can tell it that a belt at rest was started at its own controls, until reports come again.
        self.started_by_hand &= supervisor.phase in AT_REST
        report = bench.driver.report
        is_overdue = not report or bench.now - report.time > bench.abilities.report_every + 0.2
        is_unknowable = self.started_by_hand and is_overdue
        if not (is_powered and supervisor.has_started) or is_known or has_slowed or is_unknowable:
            self.accounted_at, self.accounted_speed = bench.now, bench.belt.speed
        assert bench.now - self.accounted_at < LONGEST_UNNOTICED, supervisor.events

    @rule(speed=WISHES, incline=st.one_of(st.floats(-0.3, 0.3), st.floats()))
    def wish(self, speed, incline):
        self.bench.supervisor.wanted_speed, self.bench.supervisor.wanted_incline = speed, incline
        self.wait(1.5)

    @rule(seconds=st.sampled_from([0.05, 1, 2.9, 3.2, 4, 5, 9]))
    def therapist_starts(self, seconds):
        self.bench.start()
        self.wait(seconds)

    @rule()
    def therapist_stops(self):
        self.seen["stop in its countdown"] += self.bench.belt.is_counting_down
        self.bench.stop()

    @rule(seconds=st.floats(0.01, 5), tick=st.sampled_from([0.02, 0.05]))
    def wait(self, seconds, tick=0.05):
        bench = self.bench.wait(seconds, tick)
        self.seen[bench.supervisor.phase] += 1
        self.seen["at the limit"] += abs(bench.belt.speed - bench.limits.speed) < 0.05
        if not self.misled:
            assert bench.belt.fastest <= self.highest.speed + 1e-6

    @rule(limits=LIMITS)
    def limits_change(self, limits):
        """Within a second it is told to slow. Soon it is within the limit, or sounds the alarm."""
        bench, supervisor = self.bench, self.bench.supervisor
        self.highest = replace(limits, speed=max(limits.speed, self.highest.speed))
        excess, count = bench.belt.speed - limits.speed, len(bench.orders)
        was_told_more = supervisor.phase == "running" and bench._run[-1][1] > limits.speed + 0.05
        bench.change_limits(limits).wait(1, 0.05)
        if was_told_more:
            self.seen["limit below the speed"] += 1
            assert len(bench.orders) > count
        if excess > 0.05 and supervisor.has_started and not self.misled:
            bench.wait(LONGEST_UNNOTICED + excess / 0.25, 0.05)
            is_stopping = supervisor.phase == "stopping"
            assert bench.belt.speed <= limits.speed * 1.05 + 0.05 or supervisor.alarm or is_stopping

    @rule(name=st.sampled_from(list(HAZARDS)), lasts=st.floats(0, 1))
    def hazard(self, name, lasts):
        if lasts < 0.7 and self.bench.supervisor.phase != "running":
            self.therapist_starts(5)
        switch, known_by = HAZARDS[name]
        self.seen["hazard while running"] += self.bench.supervisor.phase == "running"
        self.bench.wait(0.05)
        switch(self.bench, True)
        self.bench.until(lambda: self.bench.supervisor.phase in ("waiting", "stopping"), known_by + 0.15)
        assert not self.bench.driver.orders.running
        self.bench.wait(lasts, 0.05)
        switch(self.bench, False)

    @rule(fault=st.sampled_from(RANDOM_FAULTS), lasts=st.floats(0, 6))
    def fault(self, fault, lasts):
        self.misled |= fault == "mph"
        had = fault in self.bench.belt.faults
        self.bench.belt.faults.add(fault)
        self.wait(lasts)
        if not had:
            self.bench.belt.faults.discard(fault)

    @rule(takes_control=st.booleans())
    def link_fails(self, takes_control):
        treadmill = self.bench.treadmill
        treadmill.take_control_back() if takes_control and self.kind == "ftms" else treadmill.drop_link()
        self.wait(0.3)

    @rule(speed=st.sampled_from([0, 0.5, 2.5]))
    def own_controls(self, speed):
        self.misled |= speed > 0
        self.started_by_hand = speed > 0 and self.bench.supervisor.phase in AT_REST
        self.bench.belt.use_panel(speed)

    def teardown(self):
        """The program lets go only of a belt that stands. One that cannot stop sounds the alarm."""
        if not (bench := getattr(self, "bench", None)):
            return
        with bench:
            supervisor, belt, ending = bench.supervisor, bench.belt, self.seen["endings"] % 3
            self.seen["endings"] += 1
            bench.wait(1.2)
            if ending == 0:
                belt.faults.add("unstoppable")
                bench.walk(seconds=9)
            elif ending == 1:
                bench.stop().wait(6)
                belt.faults.add("countdown")
                bench.walk(seconds=3.6)
            else:
                self.limits_change(Limits(1.0, 0.5, 1.0, 0.15))
                bench.walk(seconds=10)
                self.limits_change(Limits(0.3, 0.5, 1.0, 0.15))
            self.therapist_stops()
            if supervisor.has_started:
                bench.until(lambda: supervisor.is_settled or (ending == 0 and supervisor.alarm), 60)
                self.seen["alarm"] += supervisor.alarm
                is_powered = belt.running and max(belt.targets) > 0.02
                assert not (is_powered or belt.speed > 0.02) or supervisor.alarm, supervisor.events


@pytest.mark.parametrize("kind", KINDS)
def test_no_limit_is_passed_and_no_belt_runs_unwatched(kind, pytestconfig):
    chosen = settings(
        max_examples=400 if pytestconfig.getoption("thorough") else 90, stateful_step_count=25, deadline=None,
        derandomize=True, database=None, suppress_health_check=list(HealthCheck), phases=[Phase.generate],
    )  # fmt: skip
    seen = Counter()
    run_state_machine_as_test(type("Anything", (Anything,), {"kind": kind, "seen": seen}), settings=chosen)
    states = ["running", "at the limit", "hazard while running", "alarm", "limit below the speed"]
    states += [] if kind == "bertec" else ["stop in its countdown"]
    assert min(seen[state] for state in states) >= 3, seen
