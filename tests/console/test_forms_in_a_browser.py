"""What every form does, in Chromium against one console."""

import os
import signal
import sys
from contextlib import closing
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.notes import notes_of
from immersive.clinic.patients import Patient, erase_patient, find_patient, save_patient
from immersive.clinic.plans import Plan, plans_of, save_plan
from immersive.console.late_presses import LONGEST_DELAY
from immersive.session.plan import Step
from tests.console.bench import Console, arrive, choose, open_browser, press, start_immersive


@pytest.fixture
def desk(data_folder, stack):
    (data_folder / "station.toml").write_text("display = none\n")
    console = Console(stack, data_folder, "--no-station")
    page, faults = open_browser(stack, (1280, 800))
    database = stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Ann", simulated=True))
    save_plan(database, plan := Plan("Walk", [Step(exercise="trail", on_treadmill=True)], patient.id))
    questions = []
    page.on("dialog", lambda dialog: questions.append(dialog.type))
    page.request.get(console.link)

    visit = partial(console.visit, page)

    yield SimpleNamespace(
        stack=stack,
        console=console,
        page=page,
        database=database,
        patient=patient,
        plan=plan,
        visit=visit,
        questions=questions,
    )
    assert not faults


def stay(page):
    press(page, "Stay")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_edits_are_kept_or_asked_about_and_saved_once(desk):
    page, home = desk.page, f"**/patients/{desk.patient.id}"
    desk.visit(f"/plans/{desk.plan.id}")
    exercise, header = page.get_by_label("Exercise", exact=True), page.locator("nav").bounding_box()
    exercise.click()
    expect(page.get_by_role("option").first).to_be_visible()
    assert page.locator(".q-menu").bounding_box()["y"] >= header["height"]
    page.keyboard.press("Escape")

    page.get_by_role("button", name="Add an exercise").dblclick(delay=100)
    expect(exercise).to_have_count(2)
    page.get_by_role("link", name="Library").click()
    stay(page)
    page.evaluate("history.back()")
    stay(page)

    name = page.get_by_label("Name of the plan")
    name.click()
    page.context.set_offline(True)
    expect(page.get_by_text("Stop does not work from here.")).to_be_visible()
    page.keyboard.press("End")
    page.keyboard.type(" twice")
    page.context.set_offline(False)
    expect(page.get_by_text("Stop does not work from here.")).to_be_hidden()
    name.press("Enter")
    arrive(page, home)
    assert [(each.name, len(each.steps)) for each in plans_of(desk.database, desk.patient.id)] == [
        ("Walk twice", 2)
    ]

    page.get_by_label("A new note").fill("Tired today")
    erase_patient(desk.database, desk.patient.id)
    press(page, "Add the note")
    expect(page.locator(".q-notification")).to_contain_text("erased")
    page.get_by_role("link", name="Patients").click()
    press(page, "Leave without saving")
    page.wait_for_url(lambda address: "/patients/" not in address)
    assert not desk.questions


@pytest.mark.thorough
def test_dialogs_keep_their_text_and_enter_destroys_nothing(desk):
    page = desk.page
    desk.visit(f"/details/{desk.patient.id}")
    page.get_by_role("button", name="Erase this patient").dblclick(delay=300)
    page.get_by_label("Type their name").fill("Ann")
    page.keyboard.press("Enter")
    page.mouse.click(20, 700)
    press(page.get_by_role("dialog"), "Cancel")
    expect(page.get_by_role("dialog")).to_have_count(0)

    page.get_by_label("Year of birth").fill("next year")
    page.keyboard.press("Enter")
    expect(page.locator(".q-notification")).to_contain_text("The year of birth takes a number")
    page.get_by_role("link", name="Live").click()
    stay(page)
    page.get_by_label("Year of birth").fill("1950")
    save_patient(desk.database, replace(desk.patient, born=1949))
    page.keyboard.press("Enter")
    expect(page.get_by_text("someone else has just changed “Born” to 1949")).to_be_visible()
    press(page, "Save")
    arrive(page, "**/patients/*")
    assert find_patient(desk.database, "Ann").born == 1950

    page.get_by_label("A new note").fill("Walked well")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_label("A new note")).to_have_value("")
    assert [each.text for each in notes_of(desk.database, desk.patient.id)] == ["Walked well"]
    press(page, "Details and limits")
    arrive(page, "**/details/*")
    choose(page, page.get_by_label("Affected side"), "Left")
    page.evaluate("history.back()")
    press(page, "Leave without saving")
    arrive(page, "**/patients/*")
    assert not desk.questions

    page.get_by_label("A new note").fill("Private")
    assert "Private" not in page.evaluate("JSON.stringify([localStorage, sessionStorage, history.state])")
    page.reload()
    assert desk.questions == ["beforeunload"]

    desk.visit(f"/details/{desk.patient.id}")
    erase_patient(desk.database, desk.patient.id)
    press(page, "Export")
    expect(page.get_by_text("There is nothing to save")).to_be_visible()
    press(page, "Erase this patient")
    page.get_by_label("Type their name").fill("Ann")
    press(page, "Erase for good")
    expect(page.get_by_text("There is no such patient")).to_be_visible()


@pytest.mark.thorough
@pytest.mark.real_time
@pytest.mark.skipif(sys.platform == "win32", reason="needs a signal that suspends a process")
def test_a_cut_loses_no_edit_and_starts_nothing_later(desk, data_folder):
    page = desk.page
    start_immersive(desk.stack, data_folder, "station")
    desk.visit("/live")
    expect(page.get_by_text("Free", exact=True)).to_be_visible()

    desk.visit(f"/details/{desk.patient.id}")
    page.get_by_label("Year of birth").fill("1950")
    page.context.set_offline(True)
    expect(page.get_by_text("Stop does not work from here.")).to_be_visible()
    page.keyboard.press("Enter")
    page.wait_for_timeout(20_000)
    page.context.set_offline(False)
    expect(page.get_by_text("Stop does not work from here.")).to_be_hidden()
    choose(page, page.get_by_label("Affected side"), "Left")
    assert find_patient(desk.database, "Ann").born is None
    press(page, "Save")
    arrive(page, "**/patients/*")
    assert find_patient(desk.database, "Ann").born == 1950

    # The socket stays open, and delivers the press afterwards.
    press(page, "Start a session")
    expect(page.get_by_role("button", name="Start now")).to_be_enabled()
    os.kill(desk.console.process.pid, signal.SIGSTOP)
    try:
        press(page, "Start now")
        expect(page.get_by_text("The console does not answer")).to_be_visible()
        page.wait_for_timeout(250 * LONGEST_DELAY)
    finally:
        os.kill(desk.console.process.pid, signal.SIGCONT)
    expect(page.get_by_text("so nothing was done")).to_be_visible()
    expect(page.locator("nav .stops button")).to_have_count(0)
    assert not desk.questions


@pytest.mark.thorough
def test_another_treadmill_is_not_driven_and_calibration_returns_to_the_guide(desk, data_folder):
    page, stored = desk.page, data_folder / "station.toml"
    stored.write_text("display = none\ntreadmill = bertec:127.0.0.1\nbelt_control = yes\n")
    start_immersive(desk.stack, data_folder, "station")
    desk.visit("/live")
    expect(page.get_by_text("Free", exact=True)).to_be_visible()
    desk.visit("/set-up")
    page.get_by_label("Its host").fill("127.0.0.2")
    expect(page.get_by_text("Belt control is now off")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_text("It is saved")).to_be_visible()
    assert "127.0.0.2" in stored.read_text() and "belt_control" not in stored.read_text()

    page.get_by_role("link", name="Live").click()
    arrive(page, "**/live")
    desk.visit("/calibration?what=floor&from=guide")
    press(page, "The room guide")
    arrive(page, "**/room?*step=screen*")
    assert not desk.questions
