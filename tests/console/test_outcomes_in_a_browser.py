"""Typing, timing and correcting results, in Chromium against a real console."""

import json
from contextlib import closing

import pytest
from playwright.sync_api import expect

from immersive.clinic.database import Database, now
from immersive.clinic.episodes import Episode
from immersive.clinic.intake import take_intake
from immersive.clinic.outcomes.results import read_results
from immersive.clinic.patients import Patient, find_patient, save_patient
from tests.console.bench import Console, choose, open_browser, press


def add_result(page, test, field, value, **choices):
    press(page, "Add a result")
    form = page.get_by_role("dialog")
    for label, option in {"Test": test, **choices}.items():
        choose(page, form.get_by_label(label, exact=True), option)
    form.get_by_label(field, exact=True).fill(value)
    press(form, "Add")


def patients_page(stack, data_folder, diagnosis):
    console, (page, faults) = Console(stack, data_folder, "--no-station"), open_browser(stack)
    database = stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Ann"))
    take_intake(database, Episode(patient.id, now(), diagnosis=diagnosis, walking_aid="stick"))
    page.goto(console.link)
    console.visit(page, f"/patients/{patient.id}")
    return page, faults, database, patient


def advance(page, seconds):
    """Only the clock that the stopwatch reads."""
    page.evaluate(
        "(ms) => { const now = performance.now.bind(performance); performance.now = () => now() + ms; }",
        seconds * 1000,
    )


def test_a_result_is_refused_queried_compared_and_corrected(data_folder, stack):
    page, faults, database, _ = patients_page(stack, data_folder, "stroke")
    add_result(page, "Ten-metre walk", "Time", "0,5")
    expect(page.get_by_text("The time takes a number from 2.5 to 600 s.")).to_be_visible()
    page.get_by_label("Time", exact=True).fill("20")
    press(page, "Add")
    expect(page.get_by_role("dialog")).to_have_count(0)
    add_result(page, "Ten-metre walk", "Time", "10")
    expect(page.get_by_text("1.00 m/s, it is much faster than the last test")).to_be_visible()
    assert find_patient(database, "Ann").comfortable_speed == 0.5
    press(page, "Yes, it is right")
    expect(page.get_by_text("A meaningful improvement")).to_be_visible()
    expect(page.get_by_text("comfortable speed of 1.00 m/s")).to_be_visible()
    walk = find_patient(database, "Ann").walks[1]
    assert walk.confirmed_by and walk.conditions == {"aid": "stick"}

    press(page, "Correct this result")
    page.get_by_label("Time", exact=True).fill("18")
    page.get_by_label("Reason", exact=True).fill("Misread")
    press(page, "Save the correction")
    expect(page.get_by_text("+0.06 m/s from 0.50 m/s")).to_be_visible()
    assert not faults


@pytest.mark.thorough
def test_the_stopwatch_and_the_countdown_fill_an_assessment_that_is_exported(data_folder, stack):
    page, faults, database, patient = patients_page(stack, data_folder, "parkinsons")
    press(page, "Add a result")
    form = page.get_by_role("dialog")
    choose(page, form.get_by_label("Test", exact=True), "Six-minute walk")
    press(form, "Start the countdown")
    advance(page, 360)
    expect(form.get_by_text("The time is up")).to_be_visible()
    form.get_by_label("Metres walked").fill("210")
    press(form, "Add")
    expect(page.get_by_text("The corridor's length takes a number")).to_be_visible()
    form.get_by_label("Corridor length").fill("20")
    choose(page, form.get_by_label("Medication state"), "On medication")
    press(form, "Add, then another")
    expect(form.get_by_text("Added: Six-minute walk, 210 m.")).to_be_visible()

    choose(page, form.get_by_label("Test", exact=True), "Timed Up and Go")
    expect(form.get_by_label("Timed over")).to_be_hidden()
    press(form, "Start the clock")
    advance(page, 12)
    press(form, "Stop the clock")
    seconds = form.get_by_role("timer").inner_text().removesuffix(" s")
    expect(form.get_by_label("Time", exact=True)).to_have_value(seconds)
    press(form, "Add")
    expect(form).to_have_count(0)
    tug = read_results(database, patient.id)[1]
    assert tug.value == float(seconds) >= 12 and tug.conditions == {"aid": "stick", "medication": "on"}

    with page.expect_download() as download:
        press(page, "Export as FHIR")
    assert len(json.loads(download.value.path().read_text())["entry"]) == 3
    page.get_by_role("button", name="Strike out this result").first.click()
    form.get_by_label("Another reason").fill("A practice trial")
    press(form, "Strike out")
    expect(page.get_by_role("button", name="Strike out this result")).to_have_count(1)
    assert len(read_results(database, patient.id)) == 1 and not faults
