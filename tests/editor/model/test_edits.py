import numpy as np
import pytest

from immersive.editor.model import point_edits, scenery_edits
from immersive.editor.model.document import as_trail
from immersive.trail.sketch import Circle, Message, Sketch

LINE = Sketch(tuple((20.0 * i, 0.0, 0.0) for i in range(9)), signs=(Message(130, "Here"),))
RING = Sketch(
    tuple((50 * np.cos(a), 50 * np.sin(a), 0.0) for a in np.arange(12) * np.pi / 6),
    True,
    signs=(Message(200, "Here"),),
)


def sign_place(sketch):
    return as_trail(sketch).spline.position(sketch.signs[0].at)


@pytest.mark.parametrize("sketch", [LINE, RING])
@pytest.mark.parametrize(
    "edit",
    [
        lambda sketch: point_edits.moved(sketch, [1], (0, 40, 0)),
        lambda sketch: point_edits.inserted(sketch, 1, (70, 70, 0)),
        lambda sketch: point_edits.removed(sketch, [0, 1]),
        point_edits.turned_round,
    ],
)
def test_a_sign_stays_where_it_stood_when_another_part_changes(sketch, edit):
    after = edit(sketch)
    assert abs(after.signs[0].at - sketch.signs[0].at) > 5
    assert sign_place(after) == pytest.approx(sign_place(sketch), abs=0.05)


def test_a_sign_goes_with_the_part_that_moves():
    assert sign_place(point_edits.moved(LINE, range(9), (0, 30, 0))) == pytest.approx([130, 30, 0], abs=0.01)


def test_pulling_makes_a_smooth_hill_that_goes_round_a_loops_start():
    heights = [z for _, _, z in point_edits.moved(LINE, [4], (0, 0, 8), pull=80).points]
    assert heights == [0, 1.25, 4, 6.75, 8, 6.75, 4, 1.25, 0]
    around = [z for _, _, z in point_edits.moved(RING, [0], (0, 0, 8), pull=60).points]
    assert around[1] == around[-1] > around[2] == around[-2] > around[3] == 0


def test_a_new_point_joins_a_loop_at_its_nearest_side_and_a_line_at_an_end():
    assert point_edits.place_in_order(RING, np.array([-60.0, -15])) == 7
    assert point_edits.place_in_order(RING, np.array([60.0, -15])) == 12
    assert point_edits.place_in_order(LINE, np.array([-9.0, 0]), selected=[3]) == 9
    assert point_edits.place_in_order(LINE, np.array([-9.0, 0]), selected=[0]) == 0


def test_clearing_takes_planted_trees_and_keeps_no_needless_circle():
    sketch = scenery_edits.planted(scenery_edits.planted(LINE, 5, 30), 50, 30)
    for brush in (Circle(1, 30, 2), Circle(0, 30, 10), Circle(3, 30, 4)):
        sketch = scenery_edits.felled(sketch, brush)
    assert (sketch.planted, sketch.clearings) == (((50, 30),), (Circle(0, 30, 10),))
