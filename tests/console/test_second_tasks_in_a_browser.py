"""A clicker whose keys reach Live, and a second task that is chosen and marked there, in Chromium."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.history import details_of, sessions_of
from immersive.clinic.plans import Plan, save_plan
from tests.clinic.visits import new_patient, step
from tests.console.bench import Console, open_browser, press


@pytest.mark.thorough
def test_live_passes_on_a_clicker_and_marks_a_second_task(data_folder, wait_until, stack):
    (data_folder / "station.toml").write_text("display = none\n")
    console, (page, faults) = Console(stack, data_folder), open_browser(stack)
    database = stack.enter_context(closing(Database()))
    patient = new_patient(database, profile="able")
    first = step("lookout", 600, belt=True, walk_alone_seconds="120")
    steps = [first.model_copy(update={"rest_seconds": 0}), step("slalom", 600)]
    save_plan(database, Plan("Plan", steps, patient.id))
    page.goto(console.link)
    console.wait_for_station(page)
    console.start_session(page, patient)

    expect(page.locator(".clicker")).to_be_attached()
    expect(page.locator(".clicker")).to_be_hidden()
    for key in ("PageDown", "ArrowUp", "F5", "ArrowLeft"):
        page.keyboard.press(key)
    press(page, "The patient answered")
    press(page, "Next exercise")
    press(page, "Add a second task")
    press(page, "Threes")
    press(page, "Right answer")
    expect(page.get_by_text("1 right, 0 wrong. Next comes")).to_be_visible()
    expect(page.locator(".clicker")).to_have_count(0)
    press(page, "Stop")

    wait_until(lambda: [each for each in sessions_of(database, patient.id) if len(each.runs) == 2])
    lookout, slalom = (details_of(database, run.id) for run in sessions_of(database, patient.id)[0].runs)
    names = [each["name"] for each in lookout.commands if each["name"].startswith("lookout")]
    assert names == ["lookout_press", "lookout_press", "lookout_mark"]
    assert slalom.results["second_task"]["threes"]["right"] == 1 and not faults
