"""The estimate of ability from the patient's page to Live and Progress, with a near-fall, in Chromium."""

from contextlib import closing
from functools import partial

from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.plans import Plan, save_plan
from tests.clinic.test_abilities import played
from tests.clinic.visits import new_patient, step
from tests.console.bench import Console, arrive, open_browser, press


def test_a_patient_returns_nearly_falls_and_starts_lower(data_folder, stack):
    (data_folder / "station.toml").write_text("display = none\n")
    console, (page, faults) = Console(stack, data_folder), open_browser(stack)
    database = stack.enter_context(closing(Database()))
    played(database, patient := new_patient(database, profile="severe"), 60, 7, 8.2)
    save_plan(database, Plan("Plan", [step("slalom", 600, success_share="80")], patient.id))

    visit = partial(console.visit, page)

    page.goto(console.link)
    visit("/live")
    expect(page.get_by_text("Free", exact=True)).to_be_visible()
    visit(f"/patients/{patient.id}")
    expect(page.get_by_text("Lower because of 60 days without it")).to_contain_text("ended at level 7")
    expect(page.get_by_text("Estimated limit: about level 8")).to_be_visible()
    press(page, "Start a session")
    expect(page.get_by_role("dialog")).to_contain_text("Starts at level 6, because of 60 days")
    press(page, "Start now")
    arrive(page, "**/live")
    expect(page.get_by_text("Aiming for success in 80% of segments")).to_be_visible()
    expect(page.get_by_text("Estimated limit: about level")).to_be_visible()
    expect(page.get_by_text("Level 6", exact=True)).to_be_visible()

    page.get_by_role("button", name="Near-fall").dblclick()
    expect(
        page.get_by_text("The patient nearly fell").or_(page.get_by_text("is recorded")).first
    ).to_be_visible()
    expect(page.get_by_role("button", name="Go on")).to_be_visible()
    expect(page.get_by_text("Level 4", exact=True)).to_be_visible()
    press(page, "Stop")
    expect(page.get_by_text("Ann Lee, ")).to_be_visible()
    press(page, "How did it go?")
    press(page, "Save the answers")
    expect(page.get_by_text("Fall or near-fall: Near-fall")).to_be_visible()

    visit(f"/patients/{patient.id}")
    expect(page.get_by_text("level 4", exact=True)).to_be_visible()
    visit(f"/progress/{patient.id}")
    chart = page.frame_locator("iframe").get_by_role("figure", name="Slalom (limit)")
    expect(chart.locator("polygon.band")).to_be_visible()
    assert not faults
