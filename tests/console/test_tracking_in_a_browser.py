"""The quality of tracking on Live and in the report: Chromium, a real console and a live tracker."""

from contextlib import closing

import numpy as np
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.patients import Patient, save_patient
from immersive.clinic.plans import Plan, save_plan
from immersive.session.plan import Step
from tests.console.bench import Console, open_browser, press
from tests.devices.live.senders import BvhAvatar, VmcSender, bundle, free_port, pose, repeating, sway


def test_live_shows_how_well_the_patient_is_tracked(data_folder, shared_data, stack):
    bones = BvhAvatar(shared_data / "bvh" / "cmu_mb_12_01_walk.bvh", metres=0.0564).messages(2)[1:]
    sender, bystander = VmcSender(port := free_port()), {"every": 0}
    (data_folder / "station.toml").write_text(
        f"display = none\ntracker = vmc:{port}\ntracker_lost_after = 2\n"
    )

    def send(count):
        is_other = bystander["every"] and count % bystander["every"] < 12
        sender.send(bundle([pose("Root/Pos", "root", np.add(sway(count), (2 * is_other, 0, 0))), *bones]))

    stack.enter_context(repeating(send, 30))
    console, (page, faults) = Console(stack, data_folder), open_browser(stack)
    database = stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Ann"))
    save_plan(database, Plan("Plan", [Step(exercise="slalom", rest_seconds=0)], patient.id))
    page.goto(console.link)
    console.wait_for_station(page)
    console.start_session(page, patient)
    expect(page.get_by_text("Tracking is good")).to_be_visible()

    bystander["every"] = 30
    expect(page.get_by_text("Tracking is poor, so the level will not move")).to_be_visible()
    expect(page.get_by_text("Tracking is poor", exact=True)).to_be_visible()
    press(page, "Stop")
    press(page, "Open the report")
    report = page.frame_locator("iframe")
    expect(report.get_by_text("% repaired")).to_be_visible()
    expect(report.get_by_text("as when a tracker takes another person")).to_be_visible()
    assert not faults
