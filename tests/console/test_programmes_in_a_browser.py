"""A training programme from the plan editor to the report: Chromium, a console, a station and emulators."""

import re

import pytest
from playwright.sync_api import expect

from immersive.clinic.history import details_of, latest_session
from immersive.clinic.plans import plans_of
from immersive.session.plan import Step
from immersive.station.replaying import replayed
from immersive.station.request import Request
from immersive.station.setup import default_station
from tests.console.bench import arrive, choose, press
from tests.console.worn_strap import WornStrap
from tools.emulators.bench import emulated

QUICK = {"prescribed_speed": "2 km/h", "warm_up": "0.1", "cool_down": "0.1", "recovery_seconds": "10"}


@pytest.mark.thorough
def test_intervals_drive_a_belt_by_the_strap_and_wait_while_there_is_no_pulse(
    room, wait_until, tmp_path, monkeypatch
):
    page, emulator = room.page, room.stack.enter_context(emulated("bertec"))
    belt, strap = emulator.belt, WornStrap(tmp_path / "site")
    monkeypatch.setenv("PYTHONPATH", strap.path)
    room.station("Gym", f'treadmill = {emulator.spec}\nbelt_control = yes\nsensor = "{strap.spec}"')
    walk = Step(exercise="trail", file="hills", on_treadmill=True, settings=QUICK)
    ann = room.patient("Ann", [walk], speed_limit=1.0, max_heart_rate=159, resting_heart_rate=70)

    def runs_at(kmh):
        wait_until(lambda: 3.6 * belt.speed == pytest.approx(kmh, abs=0.02))

    room.open(f"/plans/{plans_of(room.database, ann.id)[0].id}")
    choose(page, page.get_by_label("Programme", exact=True), "Intervals")
    expect(page.get_by_label("Minutes", exact=True)).to_have_value("20")
    page.get_by_label("Top speed").fill("3,2 km/h")
    page.get_by_label("A burst lasts").fill("7")
    room.look("programme-plan")
    press(page, "Save")
    arrive(page, f"**/patients/{ann.id}")

    strap.set(heart_rate=100)
    room.start(ann, "Gym")
    panel = page.get_by_role("group", name="Programme")
    press(page, "Start the belt")
    runs_at(1.4)
    expect(page.get_by_text(re.compile(r"Faster in \d. 2.6 km/h"))).to_be_visible()
    runs_at(2.6)
    room.look("programme-burst")
    strap.set(faults=["no-contact"])
    runs_at(1.4)
    expect(panel.get_by_text("There is no pulse. Ask how hard it is.")).to_be_visible()
    expect(panel.get_by_text("0:00", exact=True)).to_be_visible()
    room.look("programme-no-pulse")
    expect(panel.get_by_text("Intervals: recovery, at 1.4 km/h")).to_be_visible()
    strap.set(heart_rate=125, faults=[])
    runs_at(2.8)
    press(page, "Slower")
    expect(panel.get_by_text("at 2.4 km/h")).to_be_visible()
    press(panel, "Cool down now")
    runs_at(1.4)
    runs_at(0)
    expect(page.locator(".live > *", has_text="Gym").get_by_text("Free", exact=True)).to_be_visible()

    wait_until(lambda: latest_session(room.database, ann.id))
    (run,) = (session := latest_session(room.database, ann.id)).runs
    results = details_of(room.database, run.id).results
    assert run.ending == "The exercise ended" and results["effort"]["zone_s"] > 3
    assert results["programme"]["unguided_s"] > 5
    request = Request("trail", None, None, 0, False, None, None, True)
    assert replayed(room.database, session.runs, default_station(display="none"), request)[0][0].reproduced


@pytest.mark.thorough
def test_a_plain_belt_is_set_by_hand_with_one_tap_and_exertion_stands_in_for_the_pulse(room):
    page = room.page
    room.station("Gym", 'treadmill = "3 km/h"')
    settings = QUICK | {"programme": "progression"}
    room.start(room.patient("Bo", [Step(exercise="trail", on_treadmill=True, settings=settings)]), "Gym")
    panel = page.get_by_role("group", name="Programme")
    expect(panel.get_by_text("Set the belt to 1.4 km/h.")).to_be_visible()
    panel.get_by_role("button", name="It is at 1.4").dblclick()
    expect(page.get_by_text("Recorded as 1.4 km/h")).to_be_visible()
    press(page, "Go on")
    expect(panel.get_by_text("Ask how hard it is.")).to_be_visible()
    press(panel, "11")
    expect(panel.get_by_text("Set the belt to 2.0 km/h.")).to_be_visible()
    room.look("programme-plain")
    press(panel, "It is at 2.0")
    expect(page.get_by_text("Keep this pace")).to_be_visible()
    press(panel, "Near-fall")
    expect(panel.get_by_text("the pace stays easy until you go on")).to_be_visible()
    expect(panel.get_by_text("Set the belt to 1.4 km/h.")).to_be_visible()
    room.look("programme-near-fall")
    press(panel, "It is at 1.4")
    press(panel, "Resume the work")
    expect(panel.get_by_text("the pace stays easy until you go on")).to_have_count(0)
