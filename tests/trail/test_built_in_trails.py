import numpy as np
import pytest
from scipy.spatial import KDTree

from immersive.trail.json_file import read_json_trail
from immersive.trail.world import build_world
from tools.make_trails import DESIGNS, FOLDER, make_trail


@pytest.mark.parametrize(
    ("name", "length", "grade", "closed"),
    [
        ("meadow", 200, 0, True),
        ("woodland", 600, 4, True),
        ("valley", 1000, 7, False),
        ("hills", 2000, 11, True),
    ],
)
def test_each_is_what_the_docs_promise(name, length, grade, closed):
    trail = read_json_trail(FOLDER / f"{name}.json")
    spline = trail.spline
    assert spline.length == pytest.approx(length, abs=0.01)
    assert (round(100 * spline.steepest_grade), trail.closed) == (grade, closed)
    assert spline.tightest_turn > 10
    assert min(sign.at for sign in build_world(trail, 129).signs if "Full lap" not in sign.text) > 25

    # Places within 15 m of each other are on the same stretch.
    along = spline.stations(1.0)
    apart = np.abs(
        np.diff(along[KDTree(spline.position(along)[:, :2]).query_pairs(15, output_type="ndarray")])
    )
    assert np.minimum(apart, length - apart).max() < 20


@pytest.mark.parametrize("design", DESIGNS, ids=lambda design: design.name)
def test_the_files_are_what_the_script_makes(design):
    saved, made = read_json_trail(FOLDER / f"{design.name.lower()}.json"), make_trail(design)
    assert np.array(saved.points) == pytest.approx(np.array(made.points), abs=0.002)
    assert (saved.signs, saved.seed) == (made.signs, made.seed)
