import numpy as np
import pytest

from immersive.devices.virtual_belts import BeltSettings, KeyboardTreadmill, SimulatedTreadmill


def test_the_simulated_belt_waits_ramps_up_and_ramps_down():
    belt = SimulatedTreadmill(BeltSettings(belt_speed=1.5))
    assert belt.read(5).speed == 0
    belt.start()
    assert [belt.read(now).speed for now in (6, 7, 8, 20)] == pytest.approx([0.5, 1.0, 1.5, 1.5], rel=0.005)
    belt.stop()
    assert [belt.read(now).speed for now in (21, 23, 30)] == pytest.approx([1.0, 0, 0], rel=0.005)


def test_its_deck_lags_and_has_a_limit():
    belt = SimulatedTreadmill()
    belt.request_incline(0.4)
    assert [belt.read(now).incline for now in (2, 10, 60)] == pytest.approx([0.02, 0.1, 0.15])


def test_keys_never_reverse_the_belt_or_pass_its_top_speed():
    belt, random = KeyboardTreadmill(), np.random.default_rng(0)
    belt.start()
    speeds = []
    for second in range(400):
        belt.change_speed(float(random.choice([-0.5, 0.5])))
        speeds.append(belt.read(second).speed)
    assert (min(speeds), max(speeds)) == (0, 3)


def test_a_stopped_belt_can_be_set_slower_but_not_faster():
    belt = KeyboardTreadmill(1.0)
    belt.change_speed(0.5)
    belt.change_speed(-0.2)
    belt.start()
    assert belt.read(10).speed == pytest.approx(0.8)
