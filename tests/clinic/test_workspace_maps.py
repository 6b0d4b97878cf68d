"""The maps of a hand's reach. `test_report_numbers` checks their numbers against the export."""

import math
from datetime import UTC, datetime

import pytest

from immersive.clinic.figures import figures
from immersive.clinic.history import PastRun
from immersive.clinic.reports.workspace import CENTRE, progress_maps, session_maps

THREE = {"ahead_m": 0.2, "up_m": 0.1, "out_m": 0.2}


def five(metres):
    return dict.fromkeys([*THREE, "across_m", "low_m"], metres)


def run_on(day, settings=(), **results):
    found = figures("reach", [], results, dict(settings))
    return PastRun(
        "", "", datetime(2026, 3, day, tzinfo=UTC), "reach", "", "", "", 60, 0, 0, {}, {}, {}, found
    )


def test_progress_shows_the_first_middle_and_latest_at_one_scale_with_the_first_dashed():
    runs = [run_on(1, ranges={"left": THREE}), *(run_on(n, ranges={"left": five(n / 10)}) for n in (2, 3, 4))]
    cut_short, typed = (
        run_on(5, ranges={"left": {"up_m": 1}}),
        run_on(6, {"left_range": 1}, ranges={"left": five(1)}),
    )
    ((first, middle, latest),) = progress_maps([*runs, cut_short, typed])
    assert [each.title for each in (first, middle, latest)] == [f"Left hand, {n} Mar 2026" for n in (1, 3, 4)]
    assert [each.label for each in first.spokes] == ["Up 10 cm", "Ahead 20 cm", "Out 20 cm"]
    assert not first.first_outline and middle.first_outline == latest.first_outline == first.outline
    sizes = [math.dist(CENTRE, each.outline[-1]) for each in (first, middle, latest)]
    assert [size / sizes[0] for size in sizes] == pytest.approx([1, 1.5, 2], abs=0.01)


def test_every_label_stays_within_its_map():
    per_letter = 8  # px, of the widest font that a report may be shown in
    for each in session_maps(run_on(1, ranges={"left": five(0.5), "right": five(0.5)}), []):
        for spoke in each.spokes:
            width = per_letter * len(spoke.label)
            left = spoke.label_at[0] - width * {"start": 0, "middle": 0.5, "end": 1}[spoke.anchor]
            assert 0 <= left <= 2 * CENTRE[0] - width, spoke.label


def test_one_cameras_figures_are_never_drawn_over_a_trackers():
    rows = progress_maps(
        [run_on(1, ranges={"left": five(0.3)}), run_on(2, ranges_in_picture={"left": five(0.2)})]
    )
    assert [[("camera" in each.title, each.first_outline) for each in row] for row in rows] == [
        [(False, [])],
        [(True, [])],
    ]


def test_each_hand_goes_out_on_its_own_side_and_has_its_own_fruit():
    reaches = [{"side": "left", "direction": "up", "success": each} for each in (True, False)]
    reaches.append({"side": "right", "success": True})
    left, right = session_maps(run_on(1, ranges={"left": five(0.2), "right": five(0.5)}), reaches)
    assert left.outline[3][0] < CENTRE[0] < left.outline[0][0] and right.outline[0][0] < CENTRE[0]
    assert (left.picked, right.picked) == ("up 1 of 2", "")
