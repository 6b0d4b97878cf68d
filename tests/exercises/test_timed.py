"""The timed tests, by the therapist's key."""

import pytest

from immersive.devices.body_tracker import BodyTracker
from immersive.devices.treadmill import NoTreadmill
from immersive.exercises.exercise import Sample
from immersive.exercises.timed.minutes import SixMinutes, TwoMinutes
from immersive.exercises.timed.ten_metres import TenMetres
from immersive.session.loop import Session
from immersive.settings import SettingValues


def passing(test, seconds, **sample):
    for _ in range(round(10 * seconds)):
        test.step(Sample(0, **sample), 0.1)


def test_ten_metres_average_two_trials_and_a_slip_or_a_pause_is_no_trial():
    test = TenMetres.create(None, SettingValues(), 0)
    for seconds in (0.3, 10, None, 20):
        test.mark(None)
        passing(test, seconds or 5, paused=not seconds)
        if seconds:
            test.mark(None)
    found = test.details()["assessment"]
    assert test.finished and found["speed_mps"] == pytest.approx((1.0 + 0.5) / 2)
    assert (found["surface"], found["measured_by"], found["complete"]) == ("overground", "therapist", True)


def test_six_minutes_count_lengths_and_the_metres_after_the_last_turn():
    test = SixMinutes.create(None, SettingValues(), 0)
    passing(test, 7)
    test.mark(None)
    for _ in range(9):
        passing(test, 38)
        test.mark(None)
        test.mark(None)
    passing(test, 30)
    assert "type the metres" in test.caption[1] and not test.details()["assessment"]["complete"]
    for typed in (None, 45, 12.5):
        assert not test.finished
        test.mark(typed)
    found = test.details()["assessment"]
    assert test.finished and (found["distance_m"], found["seconds"], found["complete"]) == (282.5, 360, True)


@pytest.mark.parametrize("paused", [False, True])
def test_on_a_belt_the_clock_starts_with_it_and_a_pause_spoils_the_test(paused):
    test = TwoMinutes.create(None, SettingValues(), 0, on_belt=True)
    passing(test, 9)
    passing(test, 60, belt_speed=0.5)
    test.step(Sample(0, paused=paused), 0.0)
    passing(test, 65, belt_speed=1.0)
    found = test.details()["assessment"]
    assert (found["distance_m"], found["surface"], found["complete"]) == (90, "treadmill", not paused)


def test_a_tracker_that_sees_no_one_leaves_the_therapists_stopwatch_alone():
    class Blind(BodyTracker):
        def read_points(self, now):
            return None

    session = Session(TenMetres.create(None, SettingValues(), 0), NoTreadmill(), tracker=Blind())
    for seconds in (8, 0):
        session.enter(None)
        session.advance(seconds)
    assert session.stop().details["assessment"]["speed_mps"] == pytest.approx(1.25)
