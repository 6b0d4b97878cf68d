import math

import numpy as np
import pytest
from scipy.signal import find_peaks

from immersive.errors import UserError
from immersive.trail.generating import LENGTHS, MOST_HILLS, generate_trail
from immersive.trail.model import NEAR_ORIGIN
from immersive.trail.sketch import Prescription
from immersive.trail.terrain.grid import Grid
from tests.trail.geometry import measured, meetings, sampled

USUAL = Prescription(max_grade=0.08)


def random_request(seed):
    random = np.random.default_rng(seed)
    prescription = Prescription(1, random.choice([0.01, 0.05, 0.12, 0.3]), random.choice([3, 6, 12, 30]))
    length = max(8 * prescription.min_turn_radius, 70) * 25 ** random.uniform()
    hills = int(random.integers(min(length // 30, MOST_HILLS) + 1))
    return length, prescription, hills, random.uniform(), seed % 2 == 0, seed, random.choice([0.5, 2, 10])


@pytest.mark.parametrize(
    "request_",
    [
        *map(random_request, range(40)),
        *(
            (LENGTHS[1], USUAL, 3, winding, closed, 1, 2)
            for winding in (0, 0.4, 1)
            for closed in (False, True)
        ),
        (LENGTHS[0], Prescription(1, 0.3, 3), 1, 1, True, 0, 2),
        (LENGTHS[0], Prescription(1, 0.05, 30), 1, 1, False, 0, 10),
        (40, USUAL, 0, 1, True, 0, 2),
        (41, USUAL, 1, 1, True, 0, 2),
        (610, USUAL, MOST_HILLS, 1, True, 0, 2),
    ],
)
def test_the_trail_is_what_was_asked_for(request_):
    length, prescription, hills, _, closed, seed, width = request_
    trail = generate_trail(*request_)
    found, heights = measured(trail), sampled(trail)[:, 2]
    assert found.length == pytest.approx(length, rel=0.02)
    assert found.radius >= 0.995 * prescription.min_turn_radius
    assert 0.9 * prescription.max_grade * bool(hills) <= found.grade <= prescription.max_grade * bool(hills)
    assert len(find_peaks(heights, prominence=1e-4)[0]) == hills
    assert not heights[:38].any()
    assert np.ptp(heights) < 60
    assert not len(meetings(trail, width + 2))
    assert Grid.around(trail).size < 3400
    assert np.abs(trail.points).max() < NEAR_ORIGIN
    assert np.array_equal(np.round(trail.points, 3), trail.points)
    assert (trail.closed, trail.seed, trail.width, trail.prescription) == (closed, seed, width, prescription)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_more_winding_turns_more(closed, seed):
    def turning(winding):
        steps = np.diff(sampled(generate_trail(800, USUAL, 2, winding, closed, seed), 2)[:, :2] @ (1, 1j))
        return np.abs(np.angle(steps[1:] / steps[:-1])).sum() - closed * math.tau

    least, low, medium, high, most = map(turning, (0, 0.3, 0.5, 0.75, 1))
    assert least < low < medium < high < most
    assert least < 1 and most > 8


@pytest.mark.parametrize("winding", [0, 0.6])
def test_a_seed_always_gives_its_own_trail(winding):
    trails = [generate_trail(500, USUAL, 2, winding, True, seed) for seed in (0, 1, 2, 3, 0)]
    assert trails[0] == trails[-1]
    assert len({round(measured(trail).radius, 2) for trail in trails}) == 4


def test_hills_differ_in_size_and_spacing():
    heights = sampled(generate_trail(1500, USUAL, 5, 0.5, False, 3))[:, 2]
    crests, about = find_peaks(heights, prominence=0.01)
    assert about["prominences"].max() > 1.5 * about["prominences"].min()
    assert np.diff(crests).max() > 1.2 * np.diff(crests).min()


def test_an_ordinary_trail_has_few_enough_points_to_edit():
    assert max(len(generate_trail(400, USUAL, 2, 0.5, True, seed).points) for seed in range(10)) <= 35


def test_hills_with_no_grade_are_a_level_trail():
    assert not sampled(generate_trail(50, Prescription(max_grade=0), 9, 0.5, False, 0))[:, 2].any()


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"length": 37, "hills": 0}, "with 6 m turns needs at least 40 m"),
        ({"length": 45, "hills": 0, "width": 10}, "10 m wide needs"),
        ({"length": 100, "hills": 5}, "5 hills need at least 110 m"),
        ({"length": 10_001}, "30 to 10,000 m"),
        ({"length": math.nan}, "30 to 10,000 m"),
        ({"hills": -1}, "0 to 30"),
        ({"winding": 1.1}, "0 to 1"),
        ({"width": 0.1}, "0.5 to 10 m"),
        ({"seed": -1}, "from 0"),
        ({"prescription": Prescription(max_grade=1e-6)}, "too slight"),
    ],
)
def test_an_impossible_request_is_refused(changes, said):
    usual = {"length": 400, "prescription": USUAL, "hills": 2, "winding": 0.5, "closed": True, "seed": 0}
    with pytest.raises(UserError, match=said):
        generate_trail(**usual | changes)
