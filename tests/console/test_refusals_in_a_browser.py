"""Refusals and their links, in Chromium against one console and its station."""

import re
from contextlib import closing

from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.patients import Patient, save_patient
from immersive.clinic.plans import Plan, save_plan
from immersive.session.plan import Step
from tests.console.bench import Console, arrive, open_browser, press, start_immersive


def test_a_refusal_leads_to_the_page_where_it_is_mended(data_folder, stack):
    (data_folder / "station.toml").write_text("display = none\ntreadmill = 2km/h\n")
    console = Console(stack, data_folder, "--no-station")
    start_immersive(stack, data_folder, "station")
    page, faults = open_browser(stack)
    database = stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Bo", simulated=False))
    step = Step(exercise="trail", on_treadmill=True, settings={"self_paced": "yes"})
    save_plan(database, Plan("Walk", [step], patient.id))
    page.goto(console.link)
    console.wait_for_station(page)

    console.visit(page, f"/patients/{patient.id}")
    press(page, "Start a session")
    press(page, "Start now")
    alert = page.get_by_role("dialog").get_by_role("alert")
    expect(alert).to_contain_text("set “Belt control” to yes under Set-up.")
    alert.get_by_role("link", name="Open Set-up").click()
    arrive(page, "**/set-up?station=*")
    expect(page.get_by_label("Belt control")).to_be_visible()

    # The hike is too small for the station's tightest turn.
    console.visit(page, "/library")
    to_and_fro = [*range(36), *range(36, 0, -1)] * 4
    points = "".join(f'<trkpt lat="0.5" lon="{x / 1e5}"><ele>0</ele></trkpt>' for x in to_and_fro)
    hike = f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>".encode()
    (data_folder / "station.toml").write_text("min_turn_radius = 30\n")
    upload = {"name": "yard.gpx", "mimeType": "application/gpx+xml", "buffer": hike}
    page.locator("input[type=file]").first.set_input_files(upload)
    notice = page.locator(".q-notification.bg-negative")
    expect(notice).to_contain_text("lower “Min turn radius” (under Set-up).")
    expect(notice.get_by_text(re.compile(r"^yard\.gpx: "))).to_be_visible()
    expect(notice.get_by_role("link", name="Open Set-up")).to_have_attribute("href", "/set-up")
    assert not faults
