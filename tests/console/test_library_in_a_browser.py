"""From a hike's tracks to a plan, a template and a name that is used again, in Chromium."""

from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from playwright.sync_api import expect

from immersive.clinic.database import Database, now
from immersive.clinic.levels import set_levels
from immersive.clinic.library import TRAILS
from immersive.clinic.patients import Patient, patient_with_id, save_patient
from immersive.clinic.plans import Plan, plan_with_id, plans_of, remove_plan, save_plan
from immersive.clinic.tables import carry_overs
from immersive.session.plan import Step
from immersive.trail.json_file import write_json_trail
from immersive.trail.loading import load_trail
from tests.console.bench import Console, arrive, choose, open_browser, press

SAMPLES = Path(__file__).parents[1] / "samples"
NAME = "Loop (3.2 km, NYC)"


@pytest.mark.thorough
def test_a_plan_shows_what_it_will_play(data_folder, stack):
    (data_folder / "station.toml").write_text("display = none\n")
    console = Console(stack, data_folder)
    page, faults = open_browser(stack)
    database = stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Ann Lee", simulated=True))
    walk = Step(exercise="trail", on_treadmill=True, minutes=0.05, settings={"sign_text": "Go, Ann!"})
    steps = [walk, Step(exercise="obstacles", minutes=0.05, settings={"lowest_level": "8"})]
    save_plan(database, plan := Plan("Ann's walk", steps, patient.id))
    with database.writing() as connection:
        set_levels(connection, patient.id, "obstacles", "", {"obstacles": 9}, now())
        change = {"subgoals": ["slalom"], "aims": {"obstacles": {"speed_mps": -0.1}}}
        row = {"id": "a", "patient_id": patient.id, "at": now(), "who": "", "variant": ""}
        connection.execute(carry_overs.insert().values(**row, exercise="obstacles", change=change))

    visit = partial(console.visit, page)

    page.goto(console.link)
    visit("/library")
    page.locator("input[type=file]").first.set_input_files(SAMPLES / "two-tracks.gpx")
    expect(page.get_by_role("img", name="A map of")).to_have_count(2)
    press(page, "Use To the café")
    expect(page.get_by_text("m, one way")).to_be_visible()
    page.get_by_label("Name", exact=True).fill(NAME)
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name=f"Remove {NAME}")).to_be_visible()

    visit(f"/plans/{plan.id}")
    choose(page, page.get_by_label("Trail", exact=True), NAME)
    page.get_by_role("link", name="Library").click()
    press(page, "Stay")
    expect(page.get_by_role("dialog")).to_have_count(0)
    (level := page.get_by_label("Always start at level").last).fill("3")
    level.press("Enter")
    expect(page.get_by_text("Exercise 2 (Obstacles")).to_contain_text("cannot be 3")
    level.fill("8")
    expect(page.get_by_text("The plan starts it at level 8")).to_contain_text("ended at level 9")
    press(page, "Keep as a template")
    expect(page.get_by_text("Left out")).to_contain_text("sign text, level")
    press(page, "Keep the template")
    expect(page.get_by_text("It is now a template")).to_be_visible()
    (template,) = plans_of(database, None)
    assert (template.name, [each.settings for each in template.steps]) == (
        "Walk",
        [{}, {"lowest_level": "8"}],
    )
    remove_plan(database, plan.id)
    press(page, "Save")
    press(page, "Save it again")
    arrive(page, "**/patients/*")

    TRAILS.remove(NAME)
    TRAILS.add(NAME, (SAMPLES / "trail-format-1.json").read_bytes())
    visit("/live")
    expect(page.get_by_text("Free", exact=True)).to_be_visible()
    visit(f"/patients/{patient.id}")
    expect(page.get_by_text("starts at level 8 every time")).to_be_visible()
    press(page, "Start a session")
    press(dialog := page.get_by_role("dialog"), "Start now")
    expect(dialog.get_by_role("alert")).to_contain_text(f"'{NAME}' has been changed or replaced")
    expect(dialog).to_contain_text("with bends to the road; the aim for speed is 0.1 m/s lower")
    press(dialog, "Use the new one")
    expect(page.get_by_text("changed or replaced").locator("visible=true")).to_have_count(0)
    press(dialog, "Cancel")
    expect(dialog).to_have_count(0)

    press(page, "Start where it last ended")
    expect(page.get_by_text("every time")).to_have_count(0)
    page.get_by_role("button", name="Reset Obstacles").click()
    expect(page.get_by_text("bends")).to_have_count(0)
    assert not patient_with_id(database, patient.id).carried.exercises
    assert plan_with_id(database, plan.id).steps[1].settings == {"lowest_level": "8"}
    press(page, "Start a session")
    press(page, "Start now")
    arrive(page, "**/live")
    assert not faults


@pytest.mark.thorough
def test_removing_what_a_colleague_has_changed_says_so(data_folder, stack):
    console = Console(stack, data_folder, "--no-station")
    page, faults = open_browser(stack)
    database = stack.enter_context(closing(Database()))
    TRAILS.add("Park", (SAMPLES / "trail-format-1.json").read_bytes())
    save_plan(database, template := Plan("Steps", [Step(exercise="slalom")]))
    page.request.get(console.link)

    console.visit(page, "/library")
    press(page, "Remove Park")
    expect(page.get_by_text("No plan uses it.")).to_be_visible()
    write_json_trail(replace(load_trail("hills").trail, name="Park"), TRAILS.path("park"))
    press(page, "Remove")
    expect(page.get_by_text("Nothing was removed, since 'Park' has just been changed")).to_be_visible()
    TRAILS.remove("park")
    press(page, "Remove Park")
    expect(page.get_by_text("Someone else has already removed 'Park'")).to_be_visible()
    expect(page.get_by_role("button", name="Remove Park")).to_have_count(0)

    console.visit(page, f"/plans/{template.id}")
    save_plan(database, replace(template, name="Kim's steps"))
    press(page, "Remove the plan")
    press(page, "Remove")
    expect(page.get_by_text("While you had it open")).to_contain_text("Kim's steps")
    assert plans_of(database, None)
    press(page, "Remove it anyway")
    arrive(page, "**/library")
    assert not plans_of(database, None) and not faults
