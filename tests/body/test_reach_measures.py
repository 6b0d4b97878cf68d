import numpy as np
import pytest

from immersive.body.reach_measures import log_dimensionless_jerk, measure_reach, spectral_arc_length

TIMES = np.arange(0, 3, 0.01)


def least_jerk(start, seconds):
    share = np.clip((TIMES - start) / seconds, 0, 1)
    return 10 * share**3 - 15 * share**4 + 6 * share**5


def test_smoothness_has_the_published_values():
    speeds = np.exp(-5 * np.arange(-1, 1, 0.01) ** 2)
    assert spectral_arc_length(speeds, 100) == pytest.approx(-1.41403, abs=1e-5)
    assert log_dimensionless_jerk(speeds, 100) == pytest.approx(-5.81636, abs=1e-5)


@pytest.mark.parametrize("noise", [0, 0.0005])
def test_a_straight_reach_of_least_jerk_has_the_figures_of_its_formula(noise):
    path = least_jerk(0.4, 1.0)[:, None] * (0.24, 0, 0.32)
    measures = measure_reach(path + np.random.default_rng(1).normal(0, noise, path.shape), 100, arrived=140)
    # Its speed is 16 t²(1-t)² of the peak, which passes 5% at t = 0.06.
    assert (measures["reaction_time_s"], measures["movement_time_s"]) == pytest.approx((0.46, 0.94), abs=0.02)
    assert (measures["travel_m"], measures["peak_speed_mps"]) == pytest.approx((0.4, 1.875 * 0.4), rel=0.02)
    assert measures["straightness_pct"] > 99.5
    assert measures["smoothness"] == pytest.approx(-1.41, abs=0.05)


def test_a_half_circle_is_less_straight_and_two_goes_are_less_smooth():
    turn = np.pi * least_jerk(0.3, 2)
    arc = measure_reach(0.2 * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn]), 100, arrived=230)
    assert arc["straightness_pct"] == pytest.approx(200 / np.pi, abs=0.2)
    halting = measure_reach((least_jerk(0.3, 0.8) + least_jerk(1.3, 0.8))[:, None] * (0.2, 0, 0), 100, 210)
    assert halting["smoothness"] < arc["smoothness"] - 0.5


def test_a_miss_ends_where_the_hand_got_furthest_and_a_still_hand_has_no_reaction_time():
    there_and_back = (least_jerk(0.2, 1) - least_jerk(1.8, 1))[:, None] * (0.2, 0, 0)
    measures = measure_reach(there_and_back, 100)
    assert (measures["travel_m"], measures["straightness_pct"]) == pytest.approx((0.2, 100), rel=0.02)
    assert list(measure_reach(there_and_back / 50, 100)) == ["travel_m"]
