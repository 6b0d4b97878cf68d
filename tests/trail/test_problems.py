import math

import numpy as np
import pytest

from immersive.trail.crossings import other_passes
from immersive.trail.problems import find_problems
from immersive.trail.sketch import Prescription
from tests.trail.geometry import clicked_trail, sampled, trail_through


def circle(radius, heights):
    angles = np.linspace(0, math.tau, len(heights), endpoint=False)
    return trail_through(np.column_stack([radius * np.cos(angles), radius * np.sin(angles), heights]), True)


def test_a_steep_stretch_is_where_the_calculated_slope_passes_the_limit():
    # Between two level parts the grade is 6 t (1 - t) × 10%, which passes 12% at t = 0.5 ± √0.05.
    trail = trail_through([(0, 0, 0), (50, 0, 0), (150, 0, -10), (200, 0, -10)])
    (problem,) = find_problems(trail, Prescription(max_grade=0.12))
    east = trail.spline.position([problem.start, problem.at, problem.end])[:, 0]
    assert (problem.kind, problem.value) == ("grade", pytest.approx(0.15))
    assert east == pytest.approx([100 - 100 * 0.05**0.5, 100, 100 + 100 * 0.05**0.5], abs=0.11)


def test_a_trail_exactly_at_its_limit_has_no_problem():
    assert not find_problems(trail_through([(0, 0, 0), (60, 80, 7)]), Prescription(max_grade=0.07))
    assert not find_problems(circle(40, [3.3] * 20), Prescription(max_grade=0))


def test_both_sides_of_a_spike_are_one_problem_and_distant_spikes_are_two():
    trail = trail_through([(10 * n, 0, 4 * (n in (3, 12))) for n in range(16)])
    first, second = find_problems(trail, Prescription())
    ends = trail.spline.position([first.start, first.end, second.start, second.end])[:, 0]
    assert ends == pytest.approx([20, 40, 110, 130], abs=1)


def test_a_circle_that_is_too_small_is_one_problem():
    (problem,) = find_problems(circle(5, [0] * 40), Prescription(min_turn_radius=6))
    assert (problem.kind, problem.start) == ("turn", 0)
    assert (problem.end, problem.value) == pytest.approx((math.tau * 5, 5), rel=0.03)


def test_a_problem_across_the_start_of_a_loop_is_one_and_ends_past_its_length():
    trail = circle(50, [4] + [0] * 29)
    (problem,) = find_problems(trail, Prescription())
    assert problem.start < trail.spline.length < problem.end < problem.start + 25
    assert problem.start <= problem.at <= problem.end


def test_doubling_straight_back_has_a_radius_of_zero():
    (problem,) = find_problems(trail_through([(0, 0), (50, 0), (10, 0)]), Prescription())
    assert (problem.kind, problem.value, problem.at) == ("turn", 0, pytest.approx(50, abs=0.5))


def test_a_crossing_at_two_heights_names_both_passes():
    trail = trail_through([(-60, 0, 0), (60, 0, 0), (60, 60, 1), (0, 60, 2), (0, -60, 2)])
    (problem,) = (problem for problem in find_problems(trail, Prescription()) if problem.kind == "crossing")
    lower, upper = trail.spline.position([problem.at, problem.other_at])
    assert (lower[2], upper[2], problem.value) == pytest.approx((0, 2, 2))
    assert math.dist(lower[:2], upper[:2]) < trail.width
    assert problem.start <= problem.at <= problem.end < problem.start + 2 * trail.width


@pytest.mark.parametrize("seed", range(20))
def test_problems_begin_exactly_at_the_steepest_grade_and_tightest_turn(seed):
    trail = clicked_trail(seed)
    grade, radius = trail.spline.steepest_grade, trail.spline.tightest_turn

    def kinds(stricter):
        problems = find_problems(trail, Prescription(1, grade - stricter, radius + stricter))
        assert [problem.start for problem in problems] == sorted(problem.start for problem in problems)
        return {problem.kind for problem in problems} - {"crossing"}

    assert (kinds(0), kinds(1e-6)) == (set(), {"grade", "turn"})


@pytest.mark.parametrize("seed", range(20))
def test_the_quick_search_for_other_passes_misses_none(seed):
    trail = clicked_trail(seed)
    plan = sampled(trail, max(0.5, trail.spline.length / 500))[: -1 if trail.closed else None, :2]
    gaps = np.linalg.norm(plan[:, None] - plan, axis=2)
    beside = np.pad(gaps, ((0, 0), (1, 1)), mode="wrap" if trail.closed else "reflect")
    nearest = (gaps < 2) & (gaps <= beside[:, :-2]) & (gaps < beside[:, 2:]) & ~np.eye(len(plan), dtype=bool)
    found = other_passes(plan, trail.closed, 2, neighbours=len(plan))
    assert found.here.tolist() == np.nonzero(nearest)[0].tolist()
