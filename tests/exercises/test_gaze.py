import math
from pathlib import Path

import numpy as np
import pytest

from immersive.exercises.gaze import Gaze
from immersive.trail.loading import load_trail
from immersive.trail.spline import Spline

TRAILS = Path(__file__).parents[1] / "samples" / "trails"
STEP = 0.01


def headings(spline, speed, seconds, fastest=30.0):
    gaze = Gaze(spline, 6.0, math.radians(fastest))
    found = []
    for step in range(round(seconds / STEP)):
        gaze.step(speed * step * STEP, STEP)
        found.append(gaze.heading)
    return np.degrees(found)


def circle(radius):
    turns = np.linspace(0, math.tau, 40, endpoint=False)
    return Spline(np.column_stack([radius * np.cos(turns), radius * np.sin(turns), 0 * turns]), closed=True)


def test_at_rest_it_looks_along_the_chord_to_the_point_ahead():
    # A chord leaves the tangent by half the angle that it spans.
    assert headings(circle(20), 0, 5)[-1] == pytest.approx(90 + math.degrees(6 / 20) / 2, abs=0.1)


def test_on_a_circle_it_turns_evenly_lap_after_lap():
    rate = np.diff(headings(circle(10), 1.5, 100))[1000:] / STEP
    assert rate == pytest.approx(math.degrees(1.5 / 10), rel=0.01)


@pytest.mark.parametrize("fastest", [10, 30])
def test_the_turn_rate_is_limited_and_continuous_through_hairpins(fastest):
    spline = load_trail(TRAILS / "switchbacks.json").trail.spline
    rate = np.diff(headings(spline, 3.0, spline.length / 3, fastest)) / STEP
    assert fastest / 2 < np.abs(rate).max() <= fastest + 1e-6
    assert np.abs(np.diff(rate)).max() / STEP <= fastest + 1e-3


def test_at_the_end_it_looks_straight_on():
    spline = Spline([(0, 0, 0), (30, 0, 0), (50, 20, 0), (50, 60, 0)], closed=False)
    assert headings(spline, 2, 70)[-1] == pytest.approx(90, abs=0.1)
