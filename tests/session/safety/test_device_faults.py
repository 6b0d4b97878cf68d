"""The faults that other clients of the protocols have met, one at a time, through the real drivers."""

from dataclasses import replace

import pytest

from immersive.devices.belts.driver import Abilities
from tests.session.safety.bench import LIMITS

KINGSMITH = ["pause-first", "countdown", "hasty-speed", "hasty-subscription", "result-4"]


def test_a_kingsmith_walks_is_paused_and_starts_again_at_a_crawl(bench_for):
    bench = bench_for("ftms", faults=KINGSMITH)
    for _ in range(2):
        bench.belt.fastest = 0
        assert bench.walk(0.6, 7).belt.fastest <= 0.2
        assert bench.wait(8).belt.speed == pytest.approx(0.58, abs=0.01)
        bench.stop()
        assert bench.until(lambda: not bench.belt.running) < 0.5
        bench.wait(5)
    assert bench.events == ["countdown", "start", "stop", "at rest"] * 2 and "pause" in bench.commands


@pytest.mark.parametrize("kind", ["ftms", "woodway"])
def test_a_stop_that_is_acknowledged_and_ignored_is_followed_by_another_way(bench_for, kind):
    bench = bench_for(kind, faults=["second-stop"]).walk().stop()
    assert bench.until(lambda: bench.belt.speed < 0.7) < 2.2
    assert bench.wait(5).belt.speed == 0 and bench.events[-1] == "at rest"


@pytest.mark.parametrize(
    ("kind", "ways"), [("ftms", {"stop", "pause", "reset"}), ("woodway", {"stop", "speed", "disengage"})]
)
def test_every_way_is_tried_on_a_belt_that_runs_on_and_only_the_first_on_a_sound_one(bench_for, kind, ways):
    bench = bench_for(kind).walk()
    bench.belt.commands.clear()
    assert set(bench.stop().wait(8).commands) == {"stop"} | ({"control"} & set(bench.commands))
    bench.walk()
    bench.belt.faults |= {"unstoppable"}
    # Its own timer would stop a Woodway first.
    bench.treadmill._timed = False
    bench.belt.commands.clear()
    assert set(bench.stop().wait(12).commands) - {"control"} == ways and bench.supervisor.alarm


@pytest.mark.parametrize("kind", ["ftms", "woodway"])
@pytest.mark.parametrize("after", [0.5, 1.5, 2.8])
def test_a_stop_during_the_belts_own_countdown_is_not_taken_for_rest(bench_for, kind, after):
    bench = bench_for(kind, faults=["countdown"]).walk(seconds=3 + after)
    assert bench.belt.is_counting_down
    assert bench.stop().supervisor.may_set_off
    bench.until(lambda: bench.supervisor.is_settled)
    assert not bench.belt.running or not max(bench.belt.targets)
    assert bench.wait(5).belt.speed == 0 and bench.belt.fastest <= 0.2 and "alarm" not in bench.events


def test_a_driver_that_says_nothing_of_a_countdown_is_taken_to_have_one(bench_for):
    def as_a_plugin_might(bench):
        bench.driver.abilities = Abilities(None, None, report_every=1.0, latency=1.0, order_every=0.25)

    bench = bench_for("ftms", faults=["countdown"], prepare=as_a_plugin_might).walk(seconds=3.5)
    assert bench.belt.is_counting_down
    bench.stop().until(lambda: bench.supervisor.is_settled)
    assert not bench.belt.running


def test_a_belt_that_never_sets_off_is_at_rest_only_after_the_longest_countdown(bench_for):
    bench = bench_for("bertec", faults=["deaf"]).walk(seconds=4).stop()
    assert 10 < bench.until(lambda: bench.supervisor.is_settled) < 11 and "alarm" not in bench.events


def test_an_incomplete_list_of_services_only_delays_the_stop(bench_for):
    bench = bench_for("ftms", faults=["few-services"])
    # Once it lacks the control point, and once the data.
    for _ in range(2):
        assert bench.walk().belt.speed > 0.7
        bench.treadmill.drop_link()
        assert bench.until(lambda: not bench.belt.running) < 2
        bench.until(lambda: bench.supervisor.may_start)


@pytest.mark.parametrize("faults", [[], ["result-4"]])
def test_control_that_was_taken_back_unannounced_is_won_again_for_the_stop(bench_for, faults):
    bench = bench_for("ftms", faults=["unannounced", *faults]).walk()
    bench.treadmill.take_control_back()
    bench.wait(1).stop()
    assert bench.until(lambda: not bench.belt.running) < 0.5


def test_a_woodway_that_a_speed_alone_would_move_has_its_timer_running_first(bench_for):
    bench = bench_for("woodway", faults=["speed-starts", "start-stops"]).walk()
    moving = [command for _, command, value in bench.belt.commands if command == "start" or value]
    assert moving[0] == "start" and bench.belt.speed > 0.7


@pytest.mark.parametrize("seconds", [4.4, 4.8, 5.2, 5.6])
def test_no_speed_restarts_a_woodway_that_its_timer_has_stopped(bench_for, seconds):
    bench = bench_for("woodway", faults=["speed-starts"]).walk(seconds=seconds)
    bench.treadmill.drop_link()
    bench.until(lambda: not bench.belt.running, 1)
    bench.on_tick = lambda: bench.belt.running and pytest.fail("It was started again.")
    assert bench.wait(5).stops


def test_a_bertecs_deck_does_not_creep_when_its_sensor_reads_high(bench_for):
    bench = bench_for("bertec", faults=["incline-error"])
    for _ in range(5):
        assert bench.walk().belt.speed == pytest.approx(0.8)
        bench.stop().wait(4)
    assert bench.belt.steepest <= 0.0021
    # A deck that was moved at its own controls stays there.
    bench.belt.incline = bench.belt.wanted_incline = 0.03
    assert bench.wait(1).walk().belt.incline == pytest.approx(0.032, abs=2e-4) and LIMITS.incline > 0.032


def paused_earlier(bench):
    bench.belt.use_panel(0.8)
    bench.now += 20
    bench.belt.use_panel(0)
    bench.now += 5
    assert bench.belt.speed == 0
    bench.treadmill.status_changes()


def test_a_speed_that_was_left_over_from_before_the_connection_is_doubted(bench_for):
    bench = bench_for("ftms", control=False, faults=["stale-speed"], prepare=paused_earlier)
    bench.on_tick = lambda: bench.driver.report.doubtful or pytest.fail("It was believed.")
    assert "distance does not count" in bench.wait(20).supervisor.cause
    bench.on_tick = lambda: None
    bench.belt.use_panel(0.8)
    assert not bench.wait(2).driver.report.doubtful and not bench.wait(20).supervisor.cause


def test_a_pause_that_is_not_announced_is_doubted_within_four_counts_of_its_distance(bench_for):
    bench = bench_for("ftms", control=False, faults=["stale-speed", "unannounced"])
    bench.belt.use_panel(0.8)
    bench.wait(10).belt.use_panel(0)
    assert bench.until(lambda: bench.driver.report.doubtful) * 0.8 < 6


def test_a_woodways_alarm_cannot_be_silenced_in_the_drivers_own_silence(bench_for):
    bench = bench_for("woodway").walk()
    bench.belt.faults.add("unstoppable")
    bench.treadmill._timed = False
    bench.stop().until(lambda: bench.supervisor.alarm)
    bench.on_tick = lambda: (
        bench.supervisor.hush() or bench.supervisor.alarm or pytest.fail("It was silenced.")
    )
    bench.wait(20)
    # Its key cuts the power.
    bench.on_tick = bench.supervisor.hush
    bench.belt.faults.add("silent")
    assert bench.until(lambda: bench.supervisor.is_settled) < 3


@pytest.mark.parametrize("rate", [0.13, 0.16])
def test_a_belt_that_slows_gently_to_a_lower_limit_is_not_stopped(bench_for, rate):
    bench = bench_for("ftms").walk()
    bench.belt.rates = [rate, rate]
    assert bench.change_limits(replace(LIMITS, speed=0.3)).wait(10).belt.speed <= 0.3 and not bench.stops


@pytest.mark.parametrize("kind", ["ftms", "bertec", "woodway"])
@pytest.mark.parametrize("braking", [0.3, 0.4, 0.5])
def test_slowing_to_a_lower_limit_keeps_to_the_braking_limit_whatever_the_belts_steps(
    bench_for, kind, braking
):
    bench = bench_for(kind).walk(seconds=20)
    began, (*_, (_, before)) = bench.now, bench.orders
    bench.change_limits(replace(LIMITS, speed=0.3, acceleration=0.05, braking=braking)).wait(4, 0.05)
    slower = [(at, order.value) for at, order in bench.orders if at > began and order.kind == "speed"]
    assert slower[-1][1] <= 0.3 < 0.7 < before.value
    for at, speed in slower:
        assert before.value - speed <= braking * (at - began) + bench.abilities.speeds.step + 1e-9
