import itertools
import math

import pytest
from pytest import approx

from immersive.devices.tracker import MouseTracker


@pytest.fixture
def mouse():
    tracker = MouseTracker()
    tracker.pointer = 0.0, 0.0
    return tracker


@pytest.fixture
def wait(mouse):
    steps = itertools.count(1)
    return lambda seconds: [mouse.read(next(steps) / 100) for _ in range(round(100 * seconds))]


def test_a_jumping_pointer_makes_a_walk_that_faces_its_way(mouse, wait):
    wait(0.1)
    mouse.pointer = 0.0, 3.0
    walk = wait(3)
    assert max(math.dist(one[:2], other[:2]) for one, other in itertools.pairwise(walk)) == approx(0.015)
    assert walk[-1] == approx((0, 3, math.pi / 2), abs=1e-3)


def test_facing_can_be_kept_to_walk_sideways(mouse, wait):
    mouse.turn(math.pi / 2)
    wait(1)
    mouse.keeps_facing, mouse.pointer = True, (2.0, 0.0)
    assert wait(3)[-1] == approx((2, 0, math.pi / 2), abs=1e-3)


def test_a_whole_turn_by_hand_is_gradual(mouse, wait):
    mouse.turn(-math.tau)
    facings = [walker.facing for walker in wait(2)]
    assert facings[-1] == approx(-math.tau)
    assert all(0 <= one - other < 0.1 for one, other in itertools.pairwise(facings))


def test_outside_the_window_no_one_is_seen_and_they_return_facing_the_same_way(mouse, wait):
    mouse.turn(2.0)
    wait(1)
    mouse.pointer = None
    assert wait(0.1) == [None] * 10
    mouse.pointer = 3.0, 1.0
    assert wait(0.01) == [approx((3, 1, 2))]
