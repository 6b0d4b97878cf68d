import numpy as np
import pytest

from immersive.errors import UserError
from immersive.trail.model import Trail
from immersive.trail.sketch import Message

LINE = ((0, 0, 0), (50, 0, 1))


def test_repeated_points_are_dropped():
    trail = Trail(((0, 0, 0), (0, 0, 0), (9, 0, 0), (9, 9, 0), (0.001, 0, 0)), closed=True)
    assert trail.points == ((0, 0, 0), (9, 0, 0), (9, 9, 0))


@pytest.mark.parametrize(
    ("fields", "says"),
    [
        ({"points": LINE[:1]}, "at least 2"),
        ({"closed": True}, "at least 3"),
        ({"points": ((46.001, 7.001, 0), (46.002, 7.003, 0))}, "in metres"),
        ({"points": ((0, 0, 0), (100_001, 0, 0))}, "100 km"),
        ({"points": ((0, 0, 0), (0, 0, 5))}, "point 2 is straight above"),
        ({"points": ((0, 0, 0), (float("nan"), 0, 0))}, "point 2 is not a place"),
        ({"points": tuple((x, 0, 0) for x in range(20_001))}, "at most 20,000"),
        ({"width": 0.49}, "0.5 to 10 m"),
        ({"width": 10.1}, "0.5 to 10 m"),
        ({"signs": (Message(1, "a" * 121),)}, "120 characters"),
        ({"signs": (Message(1, "a"),) * 501}, "keep to 500"),
    ],
)
def test_limits(fields, says):
    with pytest.raises(UserError, match=says):
        Trail(**{"points": LINE} | fields)


def test_a_name_is_one_line_of_composed_letters():
    assert Trail(LINE, name=" Cafe\u0301\nloop\x07 ").name == "Caf\u00e9 loop"


def test_only_map_coordinates_are_moved_to_the_origin():
    assert Trail(LINE).near_origin().points == LINE
    moved = np.array(Trail(((500_000, 5_200_000, 900), (500_050, 5_200_000, 901))).near_origin().points)
    assert np.abs(moved).max() < 50
    assert moved[1] - moved[0] == pytest.approx([50, 0, 1])
