import numpy as np
import pytest

from immersive.trail.crossings import height_conflicts
from immersive.trail.model import Trail


def trail_of(x, y, z, **more):
    return Trail(tuple(map(tuple, np.column_stack(np.broadcast_arrays(x, y, z)).tolist())), **more)


def figure_of_eight(bridge, first=0):
    """Crosses itself a quarter and three quarters of the way round, unless `first` moves the start."""
    angle = np.roll(np.linspace(0, 2 * np.pi, 60, endpoint=False), -first)
    return trail_of(100 * np.cos(angle), 50 * np.sin(2 * angle), bridge / 2 * np.sin(angle), closed=True)


def spiral(pitch, rise, width=2.0):
    """A lap and a half, so that half a lap runs `pitch` metres beside the first."""
    laps = np.linspace(0, 1.5, 90)
    place = (40 + pitch * laps) * np.exp(2j * np.pi * laps)
    return trail_of(place.real, place.imag, rise * laps, width=width)


def test_a_bridge_is_one_conflict():
    trail = figure_of_eight(bridge=3)
    (conflict,) = height_conflicts(trail)
    assert conflict.difference == pytest.approx(3, abs=0.01)
    assert conflict.at == pytest.approx(trail.spline.length / 4, abs=2)
    assert conflict.other_at == pytest.approx(trail.spline.length * 3 / 4, abs=2)


def test_a_bridge_at_the_start_of_a_loop_is_still_one_conflict():
    assert len(height_conflicts(figure_of_eight(bridge=3, first=15))) == 1


def test_a_level_crossing_is_none():
    assert height_conflicts(figure_of_eight(bridge=0)) == []


def test_a_long_overlap_is_one_conflict():
    (conflict,) = height_conflicts(spiral(pitch=1.5, rise=2))
    assert conflict.difference == pytest.approx(2, abs=0.02)


def test_overlap_depends_on_the_width():
    assert height_conflicts(spiral(pitch=3, rise=2)) == []
    assert len(height_conflicts(spiral(pitch=3, rise=2, width=4))) == 1


def test_separate_crossings_come_in_order():
    there = [(x, 0, 0) for x in range(0, 301, 20)]
    back = [(x, 30 * np.sin(np.pi * (x - 50) / 100), 2) for x in range(320, -1, -10)]
    conflicts = height_conflicts(Trail((*there, *back)))
    assert [conflict.at for conflict in conflicts] == pytest.approx([50, 150, 250], abs=3)


@pytest.mark.parametrize("width", [0.5, 2, 10])
@pytest.mark.parametrize("length", [1, 100])
def test_a_steep_ramp_does_not_conflict_with_itself(width, length):
    assert height_conflicts(trail_of([0, length], 0, [0, length / 2], width=width)) == []


def test_a_sloping_loop_does_not_conflict_at_its_seam():
    angle = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    assert (
        height_conflicts(trail_of(20 * np.cos(angle), 20 * np.sin(angle), 6 * np.sin(angle), closed=True))
        == []
    )
