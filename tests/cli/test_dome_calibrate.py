"""`immersive dome calibrate`, with no screen and then in a window with real key presses."""

import json
import re
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from immersive.render.displays.warp_mesh import read_warp_mesh
from immersive.station.setup import load_station
from tests.cli.calibrating import CalibrationScreen, finished

SAMPLE = Path(__file__).parents[1] / "samples" / "dome-format-1.rig.json"
CALIBRATE = ("dome", "calibrate", "--quality", "low")
SMALL = ("--size", "320x180")

pytestmark = pytest.mark.usefixtures("opengl")


def pixels(path):
    return np.asarray(Image.open(path), int)


def test_it_saves_a_strictly_standard_mesh_of_the_pictures_shape(immersive, data_folder):
    results = immersive(*CALIBRATE, "--size", "400x300", "--json")
    assert results["mesh"] == str(data_folder / "mirror.data")
    kind, shape, *nodes = Path(results["mesh"]).read_text("ascii").splitlines()
    columns, rows = map(int, shape.split(" "))
    assert (kind, len(nodes)) == ("2", columns * rows)
    assert all(re.fullmatch(r"(-?\d+\.\d+\t){4}[01]\.\d+", node) for node in nodes)
    corners = read_warp_mesh(Path(results["mesh"])).nodes[[0, 0, -1], [0, -1, -1], :2]
    assert corners == pytest.approx(np.array([(-4 / 3, -1), (4 / 3, -1), (4 / 3, 1)]))
    assert pixels(results["picture"]).shape == (300, 400, 3)


def test_the_lines_it_prints_make_the_station_show_the_same_picture(immersive, data_folder):
    printed = immersive(*CALIBRATE, *SMALL, "--set", "dome_tilt=20", "--screenshot", "made.png")
    (data_folder / "station.toml").write_text(printed.partition("like them:\n")[2])
    immersive("dome", "grid", *SMALL, "--quality", "low", "--screenshot", "used.png")
    assert pixels("made.png").mean() > 10
    assert np.abs(pixels("made.png") - pixels("used.png")).max() <= 2


def test_as_default_makes_the_station_use_it_and_keeps_the_rest(immersive, data_folder):
    (data_folder / "station.toml").write_text("dome_tilt = 5\neye_height = 1,4\nfullscreen = no")
    immersive(*CALIBRATE, *SMALL, "--set", "dome_tilt=20", "--output", "2", "--offscreen", "--as-default")
    station = load_station()
    assert (station.display, station.warp, station.output) == ("dome", data_folder / "mirror.data", "2")
    assert station.values.others_than() == {"dome_tilt": "20", "eye_height": "1,4"}


def test_a_fisheye_lens_is_made_the_default_from_its_pattern(immersive, monkeypatch, tmp_path):
    monkeypatch.setenv("IMMERSIVE_HOME", str(tmp_path / "not made yet"))
    immersive(
        "dome",
        "grid",
        *SMALL,
        "--quality",
        "low",
        "--set",
        "dome_fov=165",
        "--as-default",
        "--screenshot",
        "grid.png",
    )
    station = load_station()
    assert (station.display, station.warp, station.values.others_than()) == (
        "dome",
        None,
        {"dome_fov": "165"},
    )


def test_a_mesh_brings_its_fisheye_and_a_contradiction_is_pointed_out(immersive, caplog):
    immersive(*CALIBRATE, *SMALL, "--set", "dome_fov=160", "--out", "m.data", "--screenshot", "made.png")
    grid = ("dome", "grid", *SMALL, "--quality", "low", "--warp", "m.data", "--screenshot", "used.png")
    immersive(*grid)
    assert np.abs(pixels("made.png") - pixels("used.png")).max() <= 2
    assert not caplog.text
    immersive(*grid, "--set", "dome_fov=180")
    assert "made for dome_fov = 160, not 180" in caplog.text
    Path("m.rig.json").write_text("{")
    immersive(*grid)
    assert "used without its measurements" in caplog.text


def test_it_goes_on_from_the_last_save_unless_told_otherwise(immersive, data_folder):
    def measured(*options):
        results = immersive(*CALIBRATE, *options, "--json")
        values = [results["measurements"][name] for name in ("throw_ratio", "dome_radius")]
        return *values, results["size"], "throw_ratio" in " ".join(results["notes"])

    (data_folder / "station.toml").write_text('warp = "mirror.data"\nsize = "160x90"\nthrow_ratio = 2,2')
    assert measured("--set", "throw_ratio=2.4", "--size", "160x120") == (2.4, 1.5, [160, 120], False)
    assert measured("--set", "dome-radius=1,6 m") == (2.4, 1.6, [160, 120], True)
    assert measured("--fresh") == (2.2, 1.5, [160, 90], False)


def test_format_1_still_opens(immersive):
    shutil.copy(SAMPLE, "old.rig.json")
    results = immersive(*CALIBRATE, "--out", "old.data", "--json")
    assert results["measurements"] == json.loads(SAMPLE.read_text())["measurements"]
    assert results["size"] == [1024, 768]


def test_a_mesh_from_elsewhere_is_never_replaced(immersive, refusal):
    immersive(*CALIBRATE, *SMALL, "--out", "ours.data")
    theirs = "2\n2 2\n-1 -1 0 0 1\n1 -1 1 0 1\n-1 1 0 1 1\n1 1 1 1 1\n"
    for path in (Path("theirs.data"), Path("ours.data")):
        path.write_text(theirs)
        assert "left as it is" in refusal(*CALIBRATE, "--out", path, "--fresh")
        assert path.read_text() == theirs


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 2', "update it"),
        ('"format": 1,', '"format": 1', "line 3"),
        ('"width": 1024', '"width": 0', "'width'"),
        ('"dome_radius": 1.6', '"dome_radius": 160', "0.3 to 15 m"),
        ('"dome_radius"', '"dome_radios"', "did you mean dome_radius"),
    ],
)
def test_a_damaged_rig_file_is_refused(refusal, old, new, words):
    Path("m.rig.json").write_text(SAMPLE.read_text().replace(old, new))
    complaint = refusal(*CALIBRATE, "--out", "m.data")
    assert "m.rig.json" in complaint
    assert words in complaint


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--set", "projector_tilt=45"), "misses the mirror"),
        (("--set", "projector_mirrored=perhaps"), "yes or no"),
        (("--out", "mesh.txt"), ".data"),
        (("--screenshot", "nowhere/picture.png"), "does not exist"),
    ],
)
def test_a_mistake_saves_nothing(refusal, data_folder, options, words):
    assert words in refusal(*CALIBRATE, *options)
    assert not [*data_folder.iterdir(), *Path().iterdir()]


class Screen(CalibrationScreen):
    command = CALIBRATE

    def changes(self, what, *keys):
        before = what()
        self.press(*keys)
        self.wait_until(lambda: not np.array_equal(what(), before))


@pytest.fixture
def screen(need, wait_until):
    need("Xvfb", "xdotool")
    with Screen.opened("480x360", wait_until) as screen:
        yield screen


@pytest.mark.thorough
def test_an_operator_adjusts_saves_and_is_asked_before_losing_changes(screen, data_folder, wait_until):
    def pattern():
        return screen.look()[:, :100]

    mesh = data_folder / "mirror.data"
    process = screen.calibrate()
    at_first = pattern()
    screen.changes(screen.card, "Down")
    screen.changes(pattern, "shift+Right")
    screen.press("r")
    wait_until(lambda: np.array_equal(pattern(), at_first))
    screen.press("shift+Left", "Right", "Right", "Up", "Up", "Left")
    assert not mesh.exists()
    # While it asks, the arrows do nothing, and going back loses nothing.
    screen.press("Escape", "Left", "Escape", "d", "Left", "Escape")
    wait_until(lambda: screen.press("s") or mesh.exists())
    results = finished(process)
    assert (results["measurements"]["projector_tilt"], results["measurements"]["dome_evenness"]) == (-0.4, 96)
    assert results["size"] == [480, 360]

    saved = mesh.read_bytes()
    process = screen.calibrate()
    for key in "mph":
        screen.changes(screen.card, key)
    screen.changes(pattern, "Down", "shift+Right")
    process.send_signal(signal.SIGINT)
    wait_until(lambda: screen.press("d") or process.poll() is not None)
    assert finished(process)["measurements"] == results["measurements"]
    assert mesh.read_bytes() == saved

    process = screen.calibrate()
    screen.press("Down", "Right", "s", "Right", "Down", "Right", "shift+r", "q")
    assert finished(process)["measurements"] == results["measurements"] | {"projector_tilt": -0.35}
