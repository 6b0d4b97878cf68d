from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from immersive.trail.json_file import read_json_trail
from immersive.trail.model import Trail
from immersive.trail.signs import BOARD_WIDTH, hill_warnings
from immersive.trail.sketch import Message
from immersive.trail.world import build_world

EAST = Trail(((0, 0, 0), (200, 0, 0)))


def signs_of(trail, kind):
    return [sign for sign in build_world(trail, 257).signs if sign.kind == kind]


def test_distance_covered_and_to_go():
    assert [(round(sign.at), sign.text) for sign in signs_of(EAST, "distance")] == [
        (50, "50 m\n150 m to go"),
        (100, "100 m\n100 m to go"),
        (150, "150 m\n50 m to go"),
        (200, "Finish"),
    ]


def test_a_long_loop_counts_kilometres_and_laps():
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    loop = Trail(tuple((191 * np.cos(a), 191 * np.sin(a), 0) for a in angles), closed=True)
    lap, *marks = (sign.text for sign in signs_of(loop, "distance"))
    assert lap == "Full lap\n1.2 km"
    assert marks[-3:] == ["900 m", "1.0 km", "1.1 km"]


def test_a_message_stands_on_the_right_and_faces_the_walker():
    (sign,) = signs_of(replace(EAST, signs=(Message(70, "Μπράβο, Zoë! Ура"), Message(90, " "))), "message")
    assert sign.text == "Μπράβο, Zoë! Ура"
    x, y, z = sign.position
    assert (x, z) == pytest.approx((70, 0), abs=0.05)
    assert -4 < y < -1 - BOARD_WIDTH / 2
    looks_at = x - y / np.tan(sign.facing)
    assert 55 < looks_at < 65


def test_a_message_past_the_end_stands_at_the_end():
    assert signs_of(replace(EAST, signs=(Message(900, "Bye"),)), "message")[0].at == pytest.approx(200)


def test_hills_are_announced_ahead_with_their_steepest_grade():
    # A cubic between two level stretches is steepest at 1.5 times its mean grade.
    heights = [(0, 0), (100, 0), (175, 4), (300, 4), (375, 1), (450, 1), (550, 2), (600, 2)]
    up, down = hill_warnings(Trail(tuple((x, 0, z) for x, z in heights)))
    assert (up.text, down.text) == ("Hill ahead\n8%", "Downhill ahead\n6%")
    assert 80 < up.at < 100
    assert 280 < down.at < 300


def test_a_hill_across_the_start_of_a_loop_is_one_hill():
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    loop = Trail(tuple((50 * np.cos(a), 50 * np.sin(a), 4 * np.sin(a)) for a in angles), closed=True)
    assert sorted(sign.text for sign in hill_warnings(loop)) == ["Downhill ahead\n8%", "Hill ahead\n8%"]


def test_on_switchbacks_no_sign_stands_on_the_trail_or_in_another():
    trail = read_json_trail(Path(__file__).parents[1] / "samples" / "trails" / "switchbacks.json")
    trail = replace(trail, signs=tuple(Message(at, "Go on") for at in (50, 50, 50, *range(56, 380, 11))))
    places = np.array([sign.position[:2] for sign in build_world(trail, 257).signs])
    line = KDTree(trail.spline.position(trail.spline.stations(0.05))[:, :2])
    assert line.query(places)[0].min() > 1 + BOARD_WIDTH / 2
    assert pdist(places).min() > BOARD_WIDTH
