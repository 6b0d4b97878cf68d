"""A plan's sides, and a Start dialog that was left open, in Chromium against one console and its station."""

from contextlib import closing
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.history import details_of, sessions_of
from immersive.clinic.patients import Patient, erase_patient, save_patient
from immersive.clinic.plans import Plan, plan_with_id, plans_of, remove_plan, save_plan
from immersive.session.plan import Step
from tests.console.bench import Console, arrive, choose, open_browser, press, ready, start_immersive


@pytest.fixture
def clinic(data_folder, stack):
    (data_folder / "station.toml").write_text("display = none\n")
    console = Console(stack, data_folder, "--no-station")
    station = start_immersive(stack, data_folder, "station")
    page, faults = open_browser(stack)
    page.goto(console.link)
    database = stack.enter_context(closing(Database()))
    yield SimpleNamespace(address=console.address, station=station, page=page, database=database)
    console.process.terminate()
    assert "Traceback" not in console.process.communicate(timeout=30)[1] and not faults


@pytest.mark.thorough
def test_plans_follow_the_affected_side_and_only_what_is_shown_starts(clinic):
    """One test, since a console and a station take longer to start than any part takes."""
    patient = a_template_trains_each_patients_own_side(clinic)
    a_plan_for_the_other_side_is_flagged_everywhere(clinic)
    a_patient_with_no_side_is_refused_once(clinic)
    a_dialog_that_was_left_open_starts_only_the_new_version(clinic, patient)
    what_a_station_lacks_is_shown(clinic)
    a_step_whose_plugin_is_gone_is_kept_but_not_started(clinic)
    a_dialog_starts_nothing_that_has_gone(clinic)


def added(clinic, name, side, *steps):
    save_patient(clinic.database, patient := Patient(name, affected_side=side, simulated=True))
    plan = Plan("Arm", list(steps), patient.id)
    if steps:
        save_plan(clinic.database, plan)
    return patient, plan


def visit(clinic, path):
    clinic.page.goto(clinic.address + path)
    ready(clinic.page)
    return clinic.page


def start_dialog(clinic, patient):
    page = visit(clinic, f"/patients/{patient.id}")
    press(page, "Start a session")
    expect(page.get_by_role("button", name="Start now")).to_be_visible()
    return page.get_by_role("dialog")


def refused(dialog, words):
    press(dialog, "Start now")
    expect(dialog.get_by_role("alert")).to_contain_text(words)


def what_a_station_lacks_is_shown(clinic):
    save_patient(clinic.database, patient := Patient("Real", simulated=False))
    steps = [Step(exercise="stepping", on_treadmill=True), Step(exercise="ten-metre")]
    save_plan(clinic.database, plan := Plan("Steps", steps, patient.id))
    lacking = "it needs a treadmill and a tracker that sees the feet."
    page = visit(clinic, f"/plans/{plan.id}")
    expect(page.get_by_text("Cannot run on")).to_contain_text(lacking)
    page.get_by_label("Exercise", exact=True).first.click()
    expect(page.get_by_role("option", name="Slalom", exact=True)).to_contain_text("Needs a tracker")
    expect(start_dialog(clinic, patient).get_by_text("Cannot run on")).to_contain_text(lacking)


def a_step_whose_plugin_is_gone_is_kept_but_not_started(clinic):
    gone = Step(exercise="rabbit", file="meadow", on_treadmill=True, settings={"rabbit_bout_step": "5"})
    patient, plan = added(clinic, "Gil", "none", gone, Step(exercise="slalom"))
    page = visit(clinic, f"/plans/{plan.id}")
    expect(page.get_by_text("has no exercise 'rabbit'")).to_be_visible()
    page.get_by_label("Name of the plan").fill("Renamed")
    press(page, "Save")
    arrive(page, "**/patients/*")
    saved = plan_with_id(clinic.database, plan.id)
    assert (saved.name, saved.steps) == ("Renamed", plan.steps)
    refused(start_dialog(clinic, patient), "Exercise 1: This Immersive has no exercise 'rabbit'")


def a_template_trains_each_patients_own_side(clinic):
    settings = {"follow_arm": "left", "cue_side": "left"}
    steps = (
        Step(exercise="follow", settings=settings),
        Step(exercise="poses", settings={"left_knee_limit": "60"}),
    )
    _, plan = added(clinic, "Lea", "left", *steps)
    page = visit(clinic, f"/plans/{plan.id}")
    press(page, "Keep as a template")
    page.get_by_role("checkbox", name="Keep its limits and speeds: affected knee limit 60").click()
    press(page, "Keep the template")
    expect(page.get_by_text("It is now a template")).to_contain_text("affected arm")

    patient, _ = added(clinic, "Rob", "right")
    visit(clinic, f"/patients/{patient.id}")
    press(page, "New plan")
    press(page, "Use Arm")
    arrive(page, "**/plans/new*")
    expect(page.get_by_text("Affected (right)")).to_be_visible()
    expect(page.get_by_text("Limits on the right (affected side)")).to_be_visible()
    page.get_by_text("Advanced").last.click()
    page.get_by_label("Find a setting").fill("knee limit")
    expect(page.get_by_label("Affected knee limit", exact=True)).to_have_value("60")
    page.get_by_label("Unaffected knee limit").fill("100")
    expect(page.get_by_text("Limits on each side")).to_be_visible()
    choose(page, page.get_by_label("Arm", exact=True), "Always left")
    expect(page.get_by_text("The right side is affected, but this exercise trains the left.")).to_be_visible()
    press(page, "Keep as a template")
    expect(page.get_by_text("Exercise 1 trains the unaffected side")).to_be_visible()
    press(page, "Change to the right")
    expect(page.get_by_text("Right arm (affected side), cues on the right (affected side)")).to_be_visible()
    press(page, "Save")
    arrive(page, "**/patients/*")
    assert [step.settings for step in plans_of(clinic.database, patient.id)[0].steps] == [
        {"follow_arm": "affected", "cue_side": "affected"},
        {"affected_knee_limit": "60", "unaffected_knee_limit": "100"},
    ]
    return patient


def a_plan_for_the_other_side_is_flagged_everywhere(clinic):
    # The second names no hand, and so takes the right.
    steps = Step(exercise="reach", settings={"arms": "right"}), Step(exercise="threshold")
    patient, plan = added(clinic, "Flo", "left", *steps)
    warning = "The left side is affected, but exercises 1 and 2 train the right."
    page = visit(clinic, "/live")
    expect(page.get_by_text("Free", exact=True)).to_be_visible()
    dialog = start_dialog(clinic, patient)
    expect(page.get_by_text(warning)).to_have_count(2)
    press(dialog, "Change to the left")
    expect(dialog.get_by_text("Left hand (affected side)")).to_be_visible()
    expect(page.get_by_text(warning)).to_have_count(0)

    save_plan(clinic.database, plan)
    visit(clinic, f"/patients/{patient.id}")
    press(page, "Keep the unaffected right")
    expect(page.get_by_text(warning)).to_have_count(0)
    stored = plan_with_id(clinic.database, plan.id).steps
    assert [step.settings for step in stored] == [{"arms": "unaffected"}, {"hand": "unaffected"}]


def a_patient_with_no_side_is_refused_once(clinic):
    patient, _ = added(clinic, "Noa", "none", Step(exercise="follow", settings={"follow_arm": "affected"}))
    refused(start_dialog(clinic, patient), "no affected side on record")


def a_dialog_that_was_left_open_starts_only_the_new_version(clinic, patient):
    database, dialog = clinic.database, start_dialog(clinic, patient)
    (plan,) = plans_of(database, patient.id)
    expect(dialog).to_contain_text("Right arm (affected side)")

    settings = {"follow_arm": "affected", "repetitions": "3"}
    plan.steps = [Step(exercise="follow", file="abduction", minutes=0.02, settings=settings)]
    save_plan(database, plan)
    refused(dialog, "Nothing was started: the plan changed.")
    expect(dialog).to_contain_text("Abduction · repetitions 3")
    # The second half of a double click does not count as having read it.
    dialog.get_by_role("button", name="Start now").dispatch_event("click", {"detail": 2})

    patient.settings = {"speed_limit": 0.3}
    save_patient(database, patient)
    refused(dialog, "the patient's details or limits changed")
    expect(dialog).to_contain_text("speed limit 0.3 m/s (1.1 km/h)")

    patient.affected_side = "left"
    save_patient(database, patient)
    refused(dialog, "the patient's affected side changed")
    expect(dialog).to_contain_text("Left arm (affected side)")

    press(dialog, "Start now")
    arrive(clinic.page, "**/live")
    expect(clinic.page.get_by_role("button", name="Open the report")).to_be_visible()
    ((run,),) = (past.runs for past in sessions_of(database, patient.id))
    values = details_of(database, run.id).setup["values"]
    assert (run.variant, values["follow_arm"], values["repetitions"]) == ("abduction, left arm", "left", "3")


def a_dialog_starts_nothing_that_has_gone(clinic):
    patient, plan = added(clinic, "Gus", "none", Step(exercise="slalom"))
    save_plan(clinic.database, later := Plan("Later", plan.steps, patient.id))
    dialog = start_dialog(clinic, patient)
    remove_plan(clinic.database, later.id)
    refused(dialog, "the plan 'Later' has been removed")
    refused(dialog, "Choose a plan.")
    choose(clinic.page, dialog.get_by_label("Plan", exact=True), "Arm")

    clinic.station.terminate()
    clinic.station.wait(30)
    refused(dialog, "This computer is no longer free")
    erase_patient(clinic.database, patient.id)
    refused(dialog, "they may have been erased")
