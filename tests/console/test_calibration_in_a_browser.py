"""The calibration page: Chromium, a real console, and stations' windows with real mouse and key events."""

import json
import re
from contextlib import closing

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.patients import Patient, save_patient
from immersive.clinic.plans import Plan, save_plan
from immersive.console.access import Access
from immersive.render.displays.mirror.saved import read_saved
from immersive.session.plan import Step
from immersive.station.setup import load_station, stored_options
from immersive.station.setup_file import read_station_file
from tests.console.bench import (
    arrive,
    choose,
    look,
    open_console,
    press,
    ready,
    says,
    start_immersive,
)
from tests.desktop import Desktop
from tests.pictures import picture_path

# The whole fisheye, in the picture's left half.
_LEFT_HALF = "2\n2 2\n-1.77 -1 0 0 1\n0 -1 1 0 1\n-1.77 1 0 1 1\n0 1 1 1 1\n"


class Room:
    """A console with no screen, and a projector for its stations."""

    def __init__(self, stack, home):
        self.stack, self.home, access = stack, home, Access()
        access.add_station("This computer")
        self._key = access.add_station("Gym")[1]
        self.projector = Desktop.on_xvfb(stack, "640x360")
        self.projector.call("xdotool", "mousemove", 320, 100)
        self.console, self.page, self.faults = open_console(stack, home, "--no-station")

    def start_own(self):
        start_immersive(self.stack, self.home, "station", DISPLAY=self.projector.name)

    def start_gym(self, home, **environment):
        code = self.console.joining_code("Gym", self._key)
        return start_immersive(self.stack, home, "station", "--join", code, **environment)

    def open(self, what, station="This computer"):
        self.page.goto(f"{self.console.address}/calibration?station={station}&what={what}")
        expect(self.page.get_by_role("heading", name="Measurements")).to_be_visible()
        ready(self.page)

    def says(self, words):
        says(self.page, words)

    def upload(self, name, content):
        file = {"name": name, "mimeType": "text/plain", "buffer": content}
        self.page.locator("input[type=file]").set_input_files(file)

    def act(self, wait_until, *events):
        """Returns once the window has answered with another picture."""
        before = self.projector.look()
        self.projector.call("xdotool", *events)
        wait_until(lambda: not np.array_equal(self.projector.look(), before))

    def look(self, name):
        look(self.page, name)
        if path := picture_path(f"{name}-projector"):
            Image.fromarray(self.projector.look().astype(np.uint8)).save(path)


@pytest.fixture
def room(need, data_folder, stack):
    need("Xvfb", "xdotool")
    yield (room := Room(stack, data_folder))
    assert not room.faults


def test_a_floor_is_calibrated_with_the_mouse_and_becomes_the_display(room, data_folder, wait_until):
    page = room.page
    room.start_own()
    room.open("floor")
    room.says("Not calibrated yet")
    page.get_by_label("Room length").fill("70")
    press(page, "Open the calibration")
    room.says("“Room length” cannot be '70'; it takes 3 to 11 m.")

    page.get_by_label("Room length").fill("700 cm")
    page.get_by_role("button", name="Open the calibration").dblclick()
    room.says("The calibration is on the projector")
    # 7 m and two margins of 0.5 m span 640 pixels, so corner 3 of a room 2 m wide is at 600, 100.
    room.act(wait_until, "mousemove", 600, 100, "mousedown", 1)
    room.act(wait_until, "mousemove", 560, 70, "mouseup", 1)
    room.look("floor-open")
    press(page, "Save and close")
    room.says("It is saved, for the next session.")
    room.says(re.compile(r"Calibrated on \d+ \w+ \d{4} at"))
    room.says("Sessions use it")
    expect(page.locator(".q-notification")).to_have_count(0)
    room.look("floor-saved")
    corners = json.loads((data_folder / "floor.json").read_text())["corners"]
    assert corners == [[40, 260], [600, 260], [560, 70], [40, 100]]
    station = load_station()
    assert (station.display, station.fullscreen, stored_options()["room_length"]) == ("floor", True, "7")


@pytest.mark.thorough
def test_another_computer_calibrates_its_dome_and_takes_a_makers_mesh(
    room, data_folder, tmp_path, wait_until
):
    page = room.page
    (gym := tmp_path / "salle de rééducation").mkdir()
    without_screen = room.start_gym(gym)
    room.open("dome", "Gym")
    room.look("dome")
    press(page, "Open the calibration")
    room.says("That station cannot open a window")
    without_screen.terminate()
    without_screen.wait()
    room.says("Gym is not connected")
    room.start_gym(gym, DISPLAY=room.projector.name)
    expect(page.get_by_text("Gym is not connected")).to_have_count(0)

    page.get_by_label("Dome radius").fill("0,3")
    press(page, "Open the calibration")
    room.says("does not fit in a dome of radius 0.3 m; check “Mirror radius” and “Dome radius”.")
    page.get_by_label("Dome radius").fill("160 cm")
    press(page, "Open the calibration")
    room.says("The calibration is on the projector")
    room.look("dome-open")
    room.projector.press("Down", "Right", "Right", "s", "Escape")
    room.says("It is saved, for the next session.")
    expect(page.get_by_label("Projector tilt")).to_have_value("0.1")
    rig = read_saved(gym / "mirror.data").rig
    assert (rig.size, rig.optics.dome_radius, rig.optics.projector_tilt) == ((640, 360), 1.6, 0.1)
    assert read_station_file(gym / "station.toml")["warp"] == (gym / "mirror.data").as_posix()
    assert not stored_options() and not (data_folder / "mirror.data").exists()

    page.get_by_label("Dome radius").fill("1.7")
    press(page, "Use for sessions")
    room.says("These measurements are not the saved ones")
    press(page, "Try these measurements")
    room.says("The calibration is on the projector")
    press(page, "Close without saving")
    room.says("nothing was changed")
    assert read_saved(gym / "mirror.data").rig.optics.dome_radius == 1.6

    choose(page, page.get_by_label("The dome is lit by"), "A mirror, with its maker's warp mesh")
    room.says("No mesh has been added")
    room.upload("manual.txt", b"Thank you for buying this dome.")
    room.says("manual.txt: this is not a warp mesh")
    room.upload("Dôme <2>.data", _LEFT_HALF.replace("\n", "\r\n").encode("utf-16"))
    room.says("A mesh was added on")
    room.says("Sessions use it")
    press(page, "Show the test pattern")
    room.says("The test pattern is on the projector")
    wait_until(lambda: room.projector.look()[:, :320].any())
    assert not room.projector.look()[:, 322:].any()
    room.look("maker")
    press(page, "Close the pattern")
    room.says("nothing was changed")
    assert read_station_file(gym / "station.toml")["warp"] == (gym / "maker-Dôme-2.data").as_posix()


@pytest.mark.thorough
def test_a_calibration_and_a_session_never_share_the_screen(room, wait_until):
    page, database = room.page, room.stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Made up", simulated=True))
    save_plan(database, Plan("Plan", [Step(exercise="slalom")], patient.id))
    room.start_own()
    room.open("floor")
    press(page, "Open the calibration")
    room.says("The calibration is on the projector")

    room.console.visit(page, f"/patients/{patient.id}")
    press(page, "Start a session")
    press(page, "Start now")
    room.says("That station shows a calibration or a test pattern")
    room.projector.press("s", "Escape")
    wait_until(lambda: stored_options().get("display") == "floor" and not room.projector.look().any())
    press(page, "Start now")
    arrive(page, "**/live")
    wait_until(lambda: room.projector.look().any())

    room.open("floor")
    room.says("This computer is in use; calibrate it once its session has ended.")
    press(page, "Open the calibration")
    room.says("That station is in use; do this once its session has ended.")
    room.look("in-session")
