import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from immersive.errors import UserError
from immersive.trail.json_file import read_json_trail
from immersive.trail.problems import find_problems
from immersive.trail.repairs import repair, repair_all, turns
from immersive.trail.sketch import Circle, Message, Prescription
from tests.trail.geometry import clicked_trail, furthest_from, measured, meetings, sampled, trail_through

SAMPLES = Path(__file__).parents[1] / "samples" / "trails"
USUAL = Prescription(max_grade=0.08, min_turn_radius=6)
SHAPES = {
    "three-point loop": trail_through([(0, 0, 0), (40, 5, 1), (35, 50, 6)], closed=True),
    "loop on one line": trail_through([(0, 0), (30, 0), (60, 0)], closed=True),
    "zigzag": trail_through([(15 * n, 25 * (n % 2), n) for n in range(6)]),
    "fine zigzag": trail_through([(3 * n, 4 * (n % 2)) for n in range(14)]),
    "hairpin": trail_through([(0, 0, 0), (50, 0, 2), (50, 2, 3), (0, 2, 5)]),
    "out and back": trail_through([(0, 0, 0), (30, 0, 2), (80, 0, 3), (50, 0, 0), (0, 0, 1)]),
    "eight": trail_through([(30, 30, 2), (60, 0, 3), (30, -30, 3), (-30, 30, 0), (-60, 0), (-30, -30)], True),
    **{path.stem: read_json_trail(path) for path in sorted(SAMPLES.glob("*.json"))},
}


def assert_walkable(trail, prescription):
    _, grade, radius = measured(trail)
    assert grade <= prescription.max_grade + 1e-6
    assert radius >= 0.99 * prescription.min_turn_radius
    assert meetings(trail, trail.width / 4).max(initial=0) <= 0.1 + grade * trail.width / 4
    assert not find_problems(trail, prescription)


def varied(seed):
    return Prescription(1, (0.12, 0.04, 0.0)[seed % 3], (6, 3, 6, 15)[seed % 4])


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.sweep
def test_common_shapes_become_walkable_and_stay_recognisable(name):
    before = SHAPES[name]
    after = repair_all(before, USUAL)
    assert_walkable(after, USUAL)
    assert max(furthest_from(after, before), furthest_from(before, after)) < 2.5 * USUAL.min_turn_radius
    corners = sum(problem.kind == "turn" for problem in find_problems(before, USUAL))
    assert len(after.points) <= len(before.points) + 12 * corners


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.sweep
def test_any_clicked_trail_becomes_walkable(seed):
    assert_walkable(repair_all(clicked_trail(seed), varied(seed)), varied(seed))


@pytest.mark.parametrize("seed", [*range(20, 32), 61, 102])
def test_one_fix_leaves_fewer_of_its_kind_and_no_more_of_another(seed):
    trail, prescription = clicked_trail(seed), varied(seed)
    before = find_problems(trail, prescription)
    problem = before[seed % len(before)]
    after = find_problems(repair(trail, problem, prescription), prescription)
    assert Counter(left.kind for left in [*after, problem]) <= Counter(old.kind for old in before)


def test_a_spike_is_cut_just_enough_and_nothing_else_moves():
    trail = trail_through([(10 * n, 0, 8 * (n in (3, 12))) for n in range(16)])
    points = list(repair(trail, find_problems(trail, USUAL)[0], USUAL).points)
    # An S-shaped slope is half as steep again as its mean.
    assert points.pop(3) == pytest.approx((30, 0, 10 * 0.08 / 1.5), abs=0.01)
    assert points == [*trail.points[:3], *trail.points[4:]]


def test_one_switchback_is_widened_and_the_others_stay():
    trail = SHAPES["switchbacks"]
    prescription = Prescription(max_grade=0.12)
    before = find_problems(trail, prescription)
    mended = repair(trail, before[2], prescription)
    assert (mended.points[:8], mended.points[-8:]) == (trail.points[:8], trail.points[-8:])
    places = [mended.spline.position(problem.at) for problem in find_problems(mended, prescription)]
    expected = [trail.spline.position(problem.at) for problem in before[:2] + before[3:]]
    assert np.array(places) == pytest.approx(np.array(expected), abs=5.1)


def test_a_crossing_is_mended_by_heights_alone():
    trail = SHAPES["eight"]
    prescription = Prescription(max_grade=0.2, min_turn_radius=3)
    (problem,) = find_problems(trail, prescription)
    mended = repair(trail, problem, prescription)
    assert meetings(trail, 0.5).min() > 0.7
    assert_walkable(mended, prescription)
    assert [point[:2] for point in mended.points] == [point[:2] for point in trail.points]


def test_an_out_and_back_with_its_points_in_different_places_keeps_its_hill():
    east = np.array([0, 50, 100, 170, 230, 300, 260, 140, 70, 25, 0])
    trail = trail_through(np.column_stack([east, 0 * east, 6 * np.sin(east / 70) + (np.arange(11) > 5)]))
    mended = repair_all(trail, Prescription())
    assert_walkable(mended, Prescription())
    old, new = sampled(trail), sampled(mended)
    out, back = np.split(old, [old[:, 0].argmax()])
    passes = [np.interp(new[:, 0], way[:, 0], way[:, 2]) for way in (out, back[::-1])]
    assert new[:, 2] == pytest.approx(np.clip(new[:, 2], *np.sort(passes, axis=0)), abs=0.5)


def test_no_grade_at_all_levels_the_trail_at_its_commonest_height():
    trail = trail_through([(20 * n, 0, height) for n, height in enumerate([5, 2, 2, 0, 2, 9, 2])])
    assert set(sampled(repair_all(trail, Prescription(max_grade=0)))[:, 2]) == {2}


@pytest.mark.parametrize("radius", [3, 30])
def test_a_tiny_loop_grows_little_more_than_it_must(radius):
    trail, prescription = trail_through([(0, 0), (3, 0), (1, 2)], True), Prescription(min_turn_radius=radius)
    grown = repair(trail, find_problems(trail, prescription)[0], prescription)
    assert_walkable(grown, prescription)
    assert measured(grown).length < 1.4 * math.tau * radius
    assert len(grown.points) <= 16


def test_everything_but_the_points_is_kept():
    extras = {"name": "Park", "width": 3.0, "seed": 7, "forest": 0.5, "other_keys": {"by": "Zoë"}}
    trail = replace(SHAPES["hairpin"], signs=(Message(5, "Go"),), lakes=(Circle(0, 60, 9),), **extras)
    mended = repair_all(trail, USUAL)
    assert mended.points != trail.points
    assert mended.parts() == trail.parts() | {"points": mended.points}
    assert repair_all(mended, USUAL) == mended


def test_a_turn_that_will_not_widen_is_refused_with_its_place(monkeypatch):
    monkeypatch.setattr(turns, "bend", lambda layout, allowance: None)
    with pytest.raises(UserError, match=r"The turn at 50 m .* further apart"):
        repair_all(trail_through([(0, 0), (50, 0), (0, 0)]), USUAL)
