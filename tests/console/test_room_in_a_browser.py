"""The guide to a room: Chromium, a real console and real stations, with emulated treadmills."""

import re
import tomllib
from contextlib import closing

import numpy as np
import pytest
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.patients import list_patients
from immersive.console.access import Access
from immersive.station.setup import stored_options
from tests.console import emulated_radio
from tests.console.bench import (
    Console,
    arrive,
    choose,
    open_browser,
    open_console,
    press,
    ready,
    start_immersive,
)
from tests.desktop import Desktop
from tests.devices.camera.streams import streamed
from tools.emulators.bench import emulated


def at(page, heading):
    expect(page.get_by_role("heading", name=heading)).to_be_visible()
    ready(page)


def answer(page, words):
    page.get_by_role("radio", name=words).click()


def onward(page, heading, button="Next"):
    press(page, button)
    at(page, heading)


def shows_the_card(desktop):
    """Yellow in all four corners, and green between them."""
    pixels = desktop.look()
    corners, edge = pixels[[8, 8, -8, -8], [8, -8, 8, -8]], pixels[8, pixels.shape[1] // 2]
    return np.abs(corners - (255, 214, 107)).max() < 5 and np.abs(edge - (36, 99, 76)).max() < 5


def see_the_card(page, desktop):
    """A busy computer may look too late, so the card is then asked for again."""
    for _ in range(3):
        press(page, "Show a test card")
        (waiting := page.get_by_text("Look at that screen")).wait_for()
        while waiting.is_visible():
            if shows_the_card(desktop):
                return
            page.wait_for_timeout(200)
    pytest.fail(page.locator("main").inner_text())


def test_a_new_console_sets_up_an_ordinary_room(need, data_folder, monkeypatch, stack):
    need("Xvfb")
    desktop = Desktop.on_xvfb(stack, "320x200")
    monkeypatch.setenv("DISPLAY", desktop.name)
    console, page, faults = open_console(stack, data_folder, is_new=True)
    at(page, "Welcome to Immersive")
    onward(page, "Which screen", "Begin")
    answer(page, "Screen 1: 320 × 200")
    see_the_card(page, desktop)
    onward(page, "Is there a camera")
    onward(page, "Is there a treadmill")

    # It is left half-way, and taken up again.
    page.goto(console.address)
    at(page, "Patients")
    onward(page, "Is there a treadmill", "Go on setting up")
    answer(page, "A plain treadmill")
    page.get_by_label("The speed at which").fill("3")
    press(page, "Next")
    expect(page.get_by_text("Type the speed with its unit")).to_be_visible()
    page.get_by_label("The speed at which").fill("2,5 km/h")
    onward(page, "Will patients wear a headset")
    onward(page, "Can the patient hear it")
    press(page, "Play a tune")
    press(page, "No")
    expect(page.get_by_text("Turn up the volume")).to_be_visible()
    onward(page, "What this room can do")
    assert stored_options() == {"output": "screen", "treadmill": "2,5 km/h"}
    expect(page.locator(".able")).to_contain_text("Trail walk")
    expect(page.locator(".lacking > *", has_text="With a camera").first).to_contain_text("Slalom")

    choose(page, page.get_by_label("Exercise"), "Reaching for fruit")
    press(page, "Start the trial run")
    arrive(page, "**/live")
    press(page, "Stop")
    expect(page.get_by_text("Free", exact=True)).to_be_visible()
    with closing(Database()) as database:
        assert [(each.name, each.simulated) for each in list_patients(database)] == [
            ("Practice patient", True)
        ]
    page.goto(console.address)
    at(page, "Patients")
    expect(page.get_by_text("not fully set up")).to_have_count(0)
    assert not faults


@pytest.mark.thorough
def test_another_computer_s_treadmill_is_found_tested_and_only_then_driven(data_folder, tmp_path, stack):
    (gym := tmp_path / "gym").mkdir()
    (gym / "station.toml").write_text("display = none\nroom_length = 5\n")

    def stored():
        return tomllib.loads((gym / "station.toml").read_text())

    woodway = stack.enter_context(emulated("woodway"))
    port = woodway.spec.partition(":")[2]
    key, console = Access().add_station("Gym")[1], Console(stack, data_folder, "--no-station")
    page, faults = open_browser(stack, (768, 1024))
    page.goto(console.link)
    page.goto(f"{console.address}/room?station=Gym&step=treadmill")
    expect(page.get_by_text("Gym is not connected")).to_be_visible()
    ready(page)
    code = console.joining_code("Gym", key)
    start_immersive(
        stack, gym, "station", "--join", code, PYTHONPATH=emulated_radio.install(tmp_path / "site", port)
    )
    at(page, "Is there a treadmill")
    answer(page, "One with Bluetooth or a cable")
    press(page, "Next")
    expect(page.get_by_text("No treadmill is chosen")).to_be_visible()
    press(page, "Search for it")
    press(page, "Use <b>Runner</b> at F0:F1:F2:F3:F4:F5")
    drives = page.get_by_role("checkbox")
    drives.click()
    expect(page.get_by_role("dialog")).to_contain_text("a harness and the safety key")
    press(page, "Let it drive the belt")
    expect(page.get_by_text("Immersive may drive it")).to_be_visible()

    # Leave to drive one treadmill is none for another.
    press(page, f"Use Serial port {port}")
    expect(drives).not_to_be_checked()
    woodway.belt.use_panel(0.894)
    press(page, "Test the treadmill")
    expect(page.get_by_text(re.compile("Woodway on .* reports .* only follows it"))).to_be_visible()
    drives.click()
    press(page, "Cancel")
    expect(drives).not_to_be_checked()
    onward(page, "Will patients wear a headset")
    assert stored() == {"format": 1, "display": "none", "room_length": "5", "treadmill": woodway.spec}

    onward(page, "Is there a treadmill", "Back")
    drives.click()
    press(page, "Let it drive the belt")
    expect(page.get_by_text("Immersive may drive it")).to_be_visible()
    page.get_by_label("Belt length").fill("150 cm")
    onward(page, "What this room can do", "Ready")
    assert (stored()["belt_control"], stored()["belt_length"]) == ("yes", "1.5")

    console.visit(page, "/set-up?station=Gym")
    press(page, "Save and check")
    expect(page.get_by_role("dialog")).to_contain_text(f"Woodway on {port}")
    expect(page.get_by_role("dialog")).to_contain_text("No problem was found")
    press(page, "Close")
    onward(page, "Which screen", "Guide me")
    onward(page, "Is there a treadmill", "Treadmill")
    answer(page, "A simulated one")
    onward(page, "What this room can do", "Ready")
    assert stored()["treadmill"] == "sim" and "belt_control" not in stored()
    expect(page.locator(".able")).not_to_contain_text("Trail walk")
    assert not (woodway.belt.commands or faults or (data_folder / "station.toml").exists())


@pytest.mark.thorough
def test_a_stream_s_password_is_never_sent_back_and_the_guide_can_be_skipped(
    data_folder, pose_models, tmp_path_factory, wait_until, stack
):
    camera = stack.enter_context(streamed(tmp_path_factory, "abduction"))
    console, page, faults = open_console(stack, data_folder, is_new=True)
    at(page, "Welcome to Immersive")
    onward(page, "Patients", "Skip the guide")
    expect(page.get_by_text("not fully set up")).to_have_count(0)

    page.goto(f"{console.address}/room?step=camera")
    at(page, "Is there a camera")
    answer(page, "Yes")
    choose(page, page.get_by_role("combobox", name="Camera", exact=True), "A phone or a network camera")
    field, address = (
        page.get_by_label("Camera's address", exact=True),
        camera.url.replace("//", "//ann:sesame42@"),
    )
    field.fill(address)
    page.keyboard.press("Enter")
    expect(page.get_by_alt_text("The camera's picture", exact=True)).to_be_visible()
    expect(field).to_have_value(address.replace("sesame42", "••••••"))
    onward(page, "Is there a treadmill")
    assert stored_options() == {"tracker": f"camera:{address}"}

    for path in ("/room?step=camera", "/set-up"):
        assert "sesame42" not in page.goto(console.address + path).text()
    ready(page)
    field.fill(field.input_value() + "?size=2")
    press(page, "Save")
    wait_until(lambda: stored_options() == {"tracker": f"camera:{address}?size=2"})
    assert not faults
