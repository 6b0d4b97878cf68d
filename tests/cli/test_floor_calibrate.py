"""`immersive floor calibrate`, with no screen and then in a window with a real mouse and keys."""

import json
import shlex
import shutil
import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from immersive.exercises.gait.room import RoomSettings
from immersive.render.engine.sight import Viewpoint
from immersive.station.displays import open_screen
from immersive.station.preparing import prepare
from immersive.station.request import Request
from immersive.station.setup import load_station
from tests.cli.calibrating import CalibrationScreen, finished

SAMPLE = Path(__file__).parents[1] / "samples" / "floor-format-1.json"
CALIBRATE = ("floor", "calibrate", "--size", "640x360")
CORNERS = "40,250 600,260 550,120 85,115"

pytestmark = pytest.mark.usefixtures("opengl")


def test_given_corners_are_drawn_saved_and_used_by_the_floor_display(immersive):
    results = immersive(*CALIBRATE, "--corners", CORNERS, "--set", "room_length=10", "--json")
    assert (results["room_m"], results["size"], results["notes"]) == ([10, 2], [640, 360], [])
    picture = np.asarray(Image.open(results["picture"]))
    assert all(picture[y - 1 : y + 1, x - 1 : x + 1].max() > 200 for x, y in [(40, 250), (550, 120)])
    with open_screen(load_station(display="floor", size="320x180"), offscreen=True) as display:
        display.place(Viewpoint((0, 0, 0), 0, room=(6.0, 1.5)))
        assert display.floor_under(550 / 320 - 1, 1 - 120 / 180) == pytest.approx((5, 1))
        assert display.stage.window.get_fb_properties().get_multisamples() > 1


def test_a_station_whose_games_would_go_beyond_the_tapes_is_told_so(immersive, data_folder):
    narrow = (*CALIBRATE, "--corners", CORNERS, "--set", "room_width=1,5")
    (data_folder / "station.toml").write_text("room_width = 2")
    assert "8 by 2 m, which goes beyond the tapes" in immersive(*narrow)
    assert "beyond" not in immersive(*narrow, "--as-default")
    station = load_station()
    assert (station.display, station.values.read(RoomSettings).room_width) == ("floor", 1.5)


def test_a_game_keeps_within_the_tapes_and_no_sky_covers_the_floor(immersive):
    corners = "60,260 600,240 550,115 50,120"
    immersive(*CALIBRATE, "--corners", corners, "--set", "room_length=7", "--set", "room_width=1.5")
    request = Request("obstacles", None, 1, 0, True, None, None, True)
    room = prepare(load_station(display="floor"), request).exercise.room
    assert (room.length, room.width) == (7, 1.5)
    immersive(*shlex.split("play obstacles --display floor --size 640x360 --seconds 1 --screenshot a.png"))
    red, green, blue = np.asarray(Image.open("a.png"), int).T
    assert ((blue > green) & (green > red) & (red > 170)).mean() < 0.002


def test_a_picture_alone_calibrates_nothing(immersive, data_folder):
    assert "No calibration was saved" in immersive(*CALIBRATE, "--screenshot", "grid.png")
    assert np.asarray(Image.open("grid.png")).any()
    assert not list(data_folder.iterdir())


def test_format_1_still_opens_with_the_size_that_was_taped(immersive, data_folder):
    shutil.copy(SAMPLE, data_folder / "floor.json")
    results = immersive(*CALIBRATE, "--json")
    assert (results["room_m"], results["size"], results["notes"]) == ([7.5, 1.8], [1280, 720], [])
    assert results["corners"] == [[80, 500.5], [1200, 520], [1100.5, 240], [170, 230]]


def test_another_room_starts_from_the_same_floor_and_may_not_fit(immersive):
    immersive(*CALIBRATE, "--corners", "80,240 560,240 560,120 80,120")
    immersive(*CALIBRATE, "--set", "room_length=6", "--screenshot", "short.png")
    white = np.asarray(Image.open("short.png")).min(axis=2) > 150
    assert set(np.flatnonzero(white[180])) == {139, 140, 499, 500}
    printed = immersive(*CALIBRATE, "--set", "room_length=11")
    assert "these must be 11 by 2 m" in printed
    assert "does not fit" in printed


@pytest.mark.parametrize(
    ("corners", "words"),
    [
        ("40,250 600,260 85,115 550,120", "cross"),
        ("40,250 600,260 300,230 85,115", "inwards"),
        ("40,250 300,250 600,250 85,115", "in a line"),
        ("40,250 40,250 550,120 85,115", "too close"),
        ("40,250 1e300,260 550,120 85,115", "Corner 2 is far outside"),
        ("40,250 600,260 550,120", "four places"),
        ("40,250 600,nan 550,120 85,115", "four places"),
        ("", "four places"),
    ],
)
def test_senseless_corners_are_refused_and_the_last_are_kept(refusal, data_folder, corners, words):
    shutil.copy(SAMPLE, data_folder / "floor.json")
    assert words in refusal(*CALIBRATE, "--corners", corners)
    assert (data_folder / "floor.json").read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 2', "update it"),
        ('"format": 1,', '"format": 1', "line 3"),
        ("7.5", "750", "'room_length'"),
        ("720", "0", "'picture_height'"),
        ("500.5", "NaN", "'corners'"),
        (", [170.0, 230.0]", "", "'corners'"),
        ("170.0", "1250", "do not outline a room"),
    ],
)
def test_a_damaged_file_is_refused(refusal, data_folder, old, new, words):
    (data_folder / "floor.json").write_text(SAMPLE.read_text().replace(old, new))
    complaint = refusal(*CALIBRATE)
    assert "floor.json" in complaint
    assert words in complaint


def test_a_fresh_start_replaces_a_damaged_file(immersive, data_folder):
    (data_folder / "floor.json").write_text("[]")
    immersive(*CALIBRATE, "--fresh", "--corners", CORNERS)
    assert CORNERS in immersive(*CALIBRATE)


class Screen(CalibrationScreen):
    command = ("floor", "calibrate")

    def shows_chosen_corner_at(self, x, y):
        """It is the only yellow."""
        red, green, blue = np.moveaxis(self.look((x - 2, y - 2, x + 2, y + 2)), -1, 0)
        return ((red > 200) & (green > 170) & (blue < 80)).any()

    def mouse(self, *words):
        self.call("xdotool", *words).check_returncode()


@pytest.fixture
def screen(need, wait_until):
    need("Xvfb", "xdotool")
    with Screen.opened("540x360", wait_until) as screen:
        yield screen


@pytest.mark.thorough
def test_an_operator_drags_nudges_saves_and_is_asked_before_losing_changes(screen, data_folder, wait_until):
    path = data_folder / "floor.json"
    process = screen.calibrate()
    # At 60 pixels a metre, corner 3 starts at 510, 120. It is gripped off its middle, and does not jump.
    screen.mouse("mousemove", 505, 123, "mousedown", 1)
    wait_until(lambda: screen.shows_chosen_corner_at(510, 120))
    screen.mouse("mousemove", 455, 73)
    wait_until(lambda: screen.shows_chosen_corner_at(460, 70))
    # Across the room's far side, where it must not follow.
    before = screen.look()
    screen.mouse("mousemove", 455, 340, "mouseup", 1)
    wait_until(lambda: not np.array_equal(screen.look(), before))
    screen.press("Tab", "shift+Right", "Up", "2", "Left", "Left", "shift+Down")
    wait_until(lambda: screen.shows_chosen_corner_at(509, 250))
    assert not path.exists()
    # While it asks, the arrows do nothing, and going back loses nothing.
    screen.press("Escape", "Left", "Escape", "d", "Down", "Escape")
    wait_until(lambda: screen.press("s") or path.exists())
    one, two, three, four = corners = [[30, 240], [509, 250.5], [460, 70], [40, 119.5]]
    assert finished(process)["corners"] == json.loads(path.read_text())["corners"] == corners

    process = screen.calibrate()
    screen.press("t")
    wait_until(lambda: screen.shows_chosen_corner_at(*three))
    screen.press("m", "s", "shift+Right")
    wait_until(lambda: screen.shows_chosen_corner_at(50, 119))
    process.send_signal(signal.SIGINT)
    wait_until(lambda: screen.press("d") or process.poll() is not None)
    assert finished(process)["corners"] == json.loads(path.read_text())["corners"] == [four, three, two, one]


SHOW_TWO_ROOMS = """
from immersive.station.displays import opened_display
from immersive.station.setup import load_station
from immersive.render.engine.sight import Viewpoint

with opened_display(load_station(display="floor", size="320x180", quality="low"), False) as display:
    for length in (7, 6):
        display.place(Viewpoint((0, 0, 0), 0, room=(length, 1.5)))
"""


@pytest.mark.thorough
def test_a_real_window_says_once_why_it_may_not_be_at_true_scale(screen, data_folder):
    assert screen.call(sys.executable, "-c", SHOW_TWO_ROOMS).stderr.count("not at true scale") == 1
    shutil.copy(SAMPLE, data_folder / "floor.json")
    complaints = screen.call(sys.executable, "-c", SHOW_TWO_ROOMS).stderr
    assert (complaints.count("--fullscreen"), complaints.count("true scale")) == (1, 0)
