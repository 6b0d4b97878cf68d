"""What the console says about belts and limits: Chromium, a real console, real stations and an emulator."""

import re
import signal
import time
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from immersive.clinic.delivery import CUT_OFF
from immersive.clinic.history import details_of, latest_session
from immersive.clinic.patients import patient_with_id, save_patient
from immersive.session.plan import Step
from tests.console.bench import Console, arrive, press
from tests.console.room import WALK
from tools.emulators.bench import emulated


def test_a_driven_belt_keeps_to_changed_limits_and_is_never_said_to_stand_while_it_runs(room, wait_until):
    page, emulator = room.page, room.stack.enter_context(emulated("bertec"))
    belt, set_up = emulator.belt, f"treadmill = {emulator.spec}\nbelt_control = yes\nacceleration_limit = 1"
    station = room.station("Gym", set_up)
    walk = WALK.model_copy(update={"settings": {"level": "2", "prescribed_speed": "0.75"}})
    ann = room.patient("Ann", [walk, walk], speed_limit=1.0)

    def runs_at(speed):
        wait_until(lambda: belt.speed == pytest.approx(speed, abs=0.002))

    room.start(ann, "Gym")
    belt.use_panel(0.2)
    expect(room.alert("the belt was started by hand")).to_be_visible()
    belt.use_panel(0)
    expect(room.alert("")).to_have_count(0)
    press(page, "Start the belt")
    runs_at(0.6)
    press(page, "Faster")
    runs_at(0.7)
    expect(page.get_by_text("You set the speed.")).to_be_visible()
    room.look("by-hand")
    press(page, "Easier")
    runs_at(0.7 - 0.075)
    press(page, "Follow the level")
    runs_at(0.525)
    press(page, "Hold")
    expect(page.get_by_role("button", name="Hold")).to_have_attribute("aria-pressed", "true")

    # A station that does not answer is named. It finds the limit by itself once it runs again.
    room.open(f"/details/{ann.id}")
    page.get_by_label("Speed limit").fill("0,3")
    station.send_signal(signal.SIGSTOP)
    try:
        press(page, "Save")
        expect(page.get_by_text("Gym did not answer, and may still use the old limits")).to_be_visible()
        room.look("unsent")
    finally:
        station.send_signal(signal.SIGCONT)
    wait_until(lambda: belt.speed <= 0.3)
    press(page, "Save")
    arrive(page, "**/patients/*")

    room.open("/live")
    press(page, "Next exercise")
    expect(page.get_by_text("2 of 2")).to_be_visible()
    belt.fastest = belt.speed
    press(page, "Start the belt")
    expect(page.get_by_role("button", name="Hold")).to_have_attribute("aria-pressed", "true")
    runs_at(0.3 * 0.8)
    for _ in range(3):
        press(page, "Faster")
    runs_at(0.3)
    # Also when the record is changed from elsewhere, with no word from the console.
    save_patient(room.database, replace(ann, settings={"speed_limit": 0.2}))
    runs_at(0.2)
    assert belt.fastest <= 0.3 and not room.alert("").count()

    belt.faults.add("unstoppable")
    press(page, "Stop Ann")
    room.expect_on_every_page("pull the safety key. The belt has not stopped")
    room.open("/live")
    expect(page.get_by_text("The belt has NOT stopped.", exact=True)).to_be_visible()
    room.look("unstopped")
    assert not page.get_by_text(re.compile("Stopped\\.|stands|Free")).count()
    # The key cuts its power, so only the therapist can tell.
    belt.faults.add("silent")
    belt.use_panel(0)
    press(page, "I see that it stands")
    press(page, "It stands still")
    press(page, "Open the report")
    report = page.frame_locator("iframe")
    expect(report.get_by_text(re.compile("Alarm: the belt did not stop.*therapist said"))).to_be_visible()
    expect(report.get_by_text("The speed limit was changed to 0.3 m/s")).to_be_visible()
    room.look("report")

    belt.faults.clear()
    room.start(ann, "Gym")
    press(page, "Start the belt")
    wait_until(lambda: belt.speed > 0.1)
    station.kill()
    expect(room.alert("Gym: the belt may be running. It does not answer")).to_be_visible()
    station = room.station("Gym")
    expect(room.alert("Its program ended during a session")).to_be_visible()
    expect(page.get_by_text("The belt may be running", exact=True)).to_be_visible()
    room.look("killed")
    assert belt.speed > 0.1 and not page.get_by_text("Free", exact=True).count()
    wait_until(lambda: any(run.ending == CUT_OFF for run in latest_session(room.database, ann.id).runs))
    station.kill()
    room.open("/set-up")
    press(page, "Remove Gym")
    press(page, "Remove")
    expect(page.get_by_role("button", name="Remove Gym")).to_have_count(0)
    room.console.process.kill()
    room.console.process.wait()
    room.console = Console(room.stack, room.homes["This computer"], "--no-station")
    page.goto(room.console.link)
    room.expect_on_every_page("Gym: the belt may be running")
    press(page, "I see that it stands")
    room.look("confirming")
    press(page, "It stands still")
    expect(room.alert("")).to_have_count(0)
    room.open(f"/sessions/{latest_session(room.database, ann.id).id}")
    expect(report.get_by_text("The record ends before the belt was seen at rest.")).to_be_visible()


def test_stops_keep_their_places_and_a_belt_with_no_connection_is_the_therapists_to_stop(room, wait_until):
    page = room.page
    own = room.station("This computer", "treadmill = none")
    room.station("Gym", "treadmill = 2km/h")
    arm = Step(exercise="follow", file="flexion", settings={"follow_arm": "left"})
    made_up, bo = room.patient("Made up", [arm], True), room.patient("Bo", [WALK, WALK], speed_limit=0.8)
    room.start(made_up, "This computer")
    expect(page.get_by_text(re.compile("Follow the therapist, left arm"))).to_be_visible()
    room.start(bo, "Gym")
    press(page, "Go on")

    def type_speed(speed):
        page.get_by_label("What the belt shows").fill(speed)
        press(page, "Set")

    type_speed("9")
    too_fast = room.alert("Gym: slow the belt at its own controls")
    expect(too_fast).to_contain_text("2.9 km/h")
    expect(page.get_by_text("9.0 km/h", exact=True)).to_be_visible()
    room.look("too-fast")
    type_speed("2,9")
    expect(too_fast).to_have_count(0)
    press(page, "Next exercise")
    expect(page.get_by_text("2 of 2")).to_be_visible()
    expect(page.get_by_text("Recorded as 2.9 km/h, with no incline typed.")).to_be_visible()
    page.get_by_label("Its incline").fill("4 %")
    press(page, "Set the incline")
    press(page, "Go on")

    # A tighter joint limit begins the exercise again, within it.
    stored = patient_with_id(room.database, made_up.id)
    save_patient(room.database, replace(stored, settings={"left_shoulder_limit": 60}))
    expect(page.get_by_text("It begins again, because the patient's record has changed.")).to_be_visible()
    time.sleep(1)

    room.open("/library")
    first, second = (page.get_by_role("button", name=f"Stop {name}") for name in ("Made up", "Bo"))
    place, other = first.bounding_box(), second.bounding_box()
    room.look("two-stops")
    second.click()
    expect(second).to_have_count(0)
    page.mouse.click(other["x"] + other["width"] / 2, other["y"] + other["height"] / 2)
    room.expect_on_every_page("Gym: stop the belt at its own controls")
    room.look("left-running")
    assert first.bounding_box() == place and first.get_attribute("aria-pressed") == "false"
    press(page, "I see that it stands")
    expect(room.alert("")).to_have_count(0)

    # The press shows before the station has answered.
    own.send_signal(signal.SIGSTOP)
    try:
        first.click()
        expect(first).to_contain_text("Stopping Made up…")
    finally:
        own.send_signal(signal.SIGCONT)
    expect(first).to_have_count(0)

    wait_until(lambda: len(latest_session(room.database, made_up.id).runs) == 2)
    before, after = (
        details_of(room.database, run.id) for run in latest_session(room.database, made_up.id).runs
    )
    assert (
        "left_shoulder_limit" not in before.setup["values"]
        and after.setup["values"]["left_shoulder_limit"] == 60
    )
    flat, uphill = (details_of(room.database, run.id) for run in latest_session(room.database, bo.id).runs)
    assert (
        "Climbed" not in dict(flat.results["summary"]) and flat.results["belt_events"][0]["speed_mps"] == 2.5
    )
    measures = uphill.segments[0]["measures"]
    assert measures["climbed_m"] == pytest.approx(0.04 * measures["distance_m"], rel=0.01) != 0
