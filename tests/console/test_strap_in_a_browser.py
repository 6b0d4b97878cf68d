"""A heart-rate strap through the console: Chromium, a real station, and emulators of a strap and a belt."""

import re

import pytest
from playwright.sync_api import expect

from immersive.clinic.history import details_of, sessions_of
from tests.console.bench import choose, press
from tests.console.room import WALK
from tests.console.worn_strap import WornStrap
from tools.emulators.bench import emulated


@pytest.mark.thorough
def test_a_strap_is_set_up_shown_obeyed_and_disowned(room, tmp_path, monkeypatch, wait_until):
    page, emulator = room.page, room.stack.enter_context(emulated("bertec"))
    strap, belt, pulse = WornStrap(tmp_path / "site"), emulator.belt, page.locator(".pulse")
    monkeypatch.setenv("PYTHONPATH", strap.path)
    room.station("This computer", f"treadmill = {emulator.spec}\nbelt_control = yes")
    limits = {"speed_limit": 1.0, "heart_rate_limit": 130, "resting_heart_rate": 60, "max_heart_rate": 140}
    ann = room.patient("Ann", [WALK, WALK], **limits)

    room.open("/set-up")
    choose(page, page.get_by_label("Sensor", exact=True), "Bluetooth heart-rate strap")
    address = page.get_by_label("Its address; Save and check finds it")
    address.fill("Polar H10")
    press(page, "Save")
    expect(page.get_by_text("give an address such as")).to_be_visible()
    address.fill("")
    press(page, "Save and check")
    expect(page.get_by_text(f"at {strap.address}, the only strap in range, reports 80 bpm")).to_be_visible()
    expect(page.get_by_text("no session starts without its address")).to_be_visible()
    room.look("strap-check")
    page.keyboard.press("Escape")
    address.fill(strap.address.lower().replace(":", "-"))
    press(page, "Save")
    expect(page.get_by_text("It is saved")).to_be_visible()
    room.look("strap-set-up")

    room.start(ann, "This computer")
    expect(pulse).to_contain_text(re.compile("Pulse 80, below the zone.*<b>Chest</b> strap", re.S))
    press(page, "Start the belt")
    wait_until(lambda: belt.speed > 0.2)
    strap.set(heart_rate=112)
    expect(pulse).to_contain_text("Pulse 112, in the zone")
    room.look("strap-live")
    strap.set(faults=["no-contact"])
    expect(pulse).to_contain_text("no contact with the skin")
    strap.set(heart_rate=135, faults=[])
    expect(page.get_by_text("The heart rate is above the patient's limit of 130")).to_be_visible()
    wait_until(lambda: not belt.speed)

    press(page, "Not this patient's")
    expect(page.get_by_role("button", name="Keep it")).to_be_visible()
    room.look("strap-too-high")
    press(page, "Leave it out")
    expect(pulse).to_contain_text("so it is left out")
    press(page, "Stop")
    (past,) = wait_until(lambda: sessions_of(room.database, ann.id))
    results = details_of(room.database, past.runs[0].id).results
    assert "channels" not in results and "zone_s" not in results["effort"]
