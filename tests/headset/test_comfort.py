"""The text's place and the vignette, with no runtime and no window."""

import math
from unittest.mock import Mock, patch

import numpy as np
import pytest
from panda3d.core import NodePath

from immersive.render.displays.headset import comfort
from immersive.render.displays.headset.comfort import Lectern, Vignette

EYES = np.array([0, 0, 1.6])


def hold(lectern, eyes, degrees, rate=90):
    """For five seconds. Returns where the lectern is, and the way that it faces."""
    for _ in range(5 * rate):
        lectern.follow(eyes, math.radians(degrees), 1 / rate)
    ahead = lectern.root.get_quat().get_forward()
    return np.array(lectern.root.get_pos()), math.degrees(math.atan2(ahead.y, ahead.x))


def test_text_stays_put_during_a_glance_or_a_lean():
    lectern = Lectern(NodePath("room"))
    hold(lectern, EYES, 170)
    place, facing = hold(lectern, np.array([0.2, 0, 1.5]), -160)
    assert (*place, facing) == pytest.approx((*EYES, 170), abs=1e-3)


@pytest.mark.parametrize("rate", [10, 90])
def test_text_follows_a_turn_and_a_walk(rate):
    lectern = Lectern(NodePath("room"))
    hold(lectern, EYES, 170, rate)
    place, facing = hold(lectern, np.array([3, 0, 1.6]), -100, rate)
    assert place == pytest.approx((2.75, 0, 1.6), abs=1e-3)
    assert facing == pytest.approx(-100, abs=3)


def clear_degrees(strength, *stretches):
    """From straight ahead, after five seconds at each speed and turn rate. None if there is no vignette."""
    scene, x, heading = NodePath("scene"), 0, 0
    with patch.object(comfort, "attach", return_value=(card := Mock(wraps=scene))):
        vignette = Vignette(scene, strength)
    for speed, turning in stretches:
        for _ in range(500):
            x, heading = x + speed / 100, (heading + math.radians(turning) / 100) % math.tau
            vignette.follow(x, 0, heading, 0.01)
    return None if card.is_hidden() else math.degrees(card.set_shader_inputs.call_args.kwargs["clear_angle"])


def test_the_view_narrows_with_speed_and_turning():
    assert clear_degrees(1, (0.5, 0)) > clear_degrees(1, (1, 0)) > clear_degrees(1, (1, -5))
    assert clear_degrees(1, (3, 90)) == pytest.approx(15, abs=0.1)
    assert clear_degrees(0.5, (3, 90)) == pytest.approx(37.5, abs=0.1)


def test_there_is_no_vignette_at_rest_or_when_it_is_switched_off():
    assert clear_degrees(1, (0, 0)) is None
    assert clear_degrees(1, (1, 0), (0, 0)) is None
    assert clear_degrees(0, (3, 90)) is None
