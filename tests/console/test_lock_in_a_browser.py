"""Accounts, the lock and the access log, in Chromium against a console and its station."""

from contextlib import closing
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.history import sessions_of
from immersive.clinic.notes import notes_of
from immersive.clinic.patients import Patient, save_patient
from immersive.clinic.plans import Plan, save_plan
from immersive.console.access import Access, new_link
from immersive.session.plan import Step
from tests.console.bench import arrive, choose, open_console, press, ready, visit

PASSPHRASE = "four quiet forest trails"


@pytest.fixture
def open_clinic(data_folder, stack):
    (data_folder / "station.toml").write_text("display = none\n")
    database = stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Eve Stone", simulated=True))
    save_plan(database, Plan("Steps", [Step(exercise="slalom", minutes=10)], patient.id))
    started = []

    def start(*options):
        console, page, faults = open_console(stack, data_folder, *options)
        started.append((console, faults))
        return SimpleNamespace(address=console.address, page=page, database=database, patient=patient)

    yield start
    for console, faults in started:
        console.process.terminate()
        assert "Traceback" not in (errors := console.process.communicate(timeout=60)[1]), errors
        assert not faults


def unlock(page, name):
    expect(page.get_by_role("heading", name="Immersive is locked")).to_be_visible()
    cover = page.locator(".lock-cover")
    cover.get_by_label("Name").fill(name)
    cover.get_by_label("Passphrase").press_sequentially(PASSPHRASE)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Immersive is locked")).to_have_count(0)


def add_account(page, name):
    press(page, "Add an account")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Name").fill(name)
    for label in ("Passphrase", "Once more"):
        dialog.get_by_label(label, exact=True).fill(PASSPHRASE)
    press(dialog, "Add the account")


def test_the_first_account_locks_the_console_and_the_lock_keeps_what_was_typed(open_clinic):
    clinic = open_clinic("--no-station")
    page, address, patient = clinic.page, clinic.address, clinic.patient
    visit(page, f"{address}/set-up")
    add_account(page, "Ann Lee")
    expect(page.get_by_role("button", name="Sign out Ann Lee")).to_be_visible()

    visit(page, f"{address}/patients/{patient.id}")
    page.get_by_label("A new note").fill("Half a thought")
    assert "Eve Stone" in page.request.get(f"{address}/patients/{patient.id}").text()
    press(page, "Lock now")
    expect(page.get_by_role("heading", name="Eve Stone")).to_be_hidden()
    for path in ("/files/export", f"/files/progress/{patient.id}"):
        assert page.request.get(address + path).status == 403
    for path in ("/", f"/patients/{patient.id}", f"/sign-in?link={new_link()}"):
        assert "Eve Stone" not in page.request.get(address + path).text()
    unlock(page, "ann lee")
    press(page, "Add the note")
    expect(page.get_by_label("A new note")).to_have_value("")
    assert [(note.who, note.text) for note in notes_of(clinic.database, patient.id)] == [
        ("Ann Lee", "Half a thought")
    ]

    assert page.request.get(f"{address}/files/export?patient={patient.id}").ok
    log = page.request.get(f"{address}/files/accesses?patient={patient.id}").text()
    assert [line.split(",")[1:4] for line in log.replace('"', "").splitlines()[1:]] == [
        ["Ann Lee", "exported", "Records"],
        ["Ann Lee", "changed", "Added note"],
        ["Ann Lee", "read", "Patient's page"],
    ]


@pytest.mark.thorough
def test_an_assistant_steers_through_the_idle_lock_and_anyone_stops(open_clinic, wait_until):
    access = Access()
    access.add_account("Ann Lee", PASSPHRASE, "administrator")
    access.add_account("Bo", PASSPHRASE, "therapist")
    access.add_account("Rae", PASSPHRASE, "read-only")
    access.set_lock(10)
    clinic = open_clinic()
    bo, address, patient = clinic.page, clinic.address, clinic.patient
    ready(bo)
    unlock(bo, "Bo")
    visit(bo, f"{address}/library")

    ann = bo.context.browser.new_page(viewport={"width": 1280, "height": 860})
    visit(ann, f"{address}/sign-in?link={new_link(recovers=True)}")
    visit(ann, f"{address}/set-up")
    add_account(ann, "BO")
    expect(ann.get_by_text("There is already an account 'Bo'")).to_be_visible()
    press(ann, "Cancel")
    choose(ann, ann.get_by_label("Role of Ann Lee"), "Therapist")
    expect(ann.get_by_text("Ann Lee is the only administrator")).to_be_visible()
    choose(ann, ann.get_by_label("Role of Bo"), "Assistant")
    expect(bo.get_by_text("Your role, assistant, may not prescribe")).to_be_visible()
    assert bo.request.get(f"{address}/files/export").status == 403

    visit(bo, f"{address}/set-up")
    expect(bo.get_by_role("heading", name="Daily backup")).to_be_visible()
    assert [each.get_attribute("title") for each in bo.locator(".card button").all()] == [
        "Change your passphrase"
    ]
    visit(bo, f"{address}/details/{patient.id}")
    expect(bo.get_by_label("Year of birth")).not_to_be_editable()
    expect(bo.get_by_role("main").get_by_role("button", name="Back")).to_be_visible()
    expect(bo.get_by_role("button", name="Save", exact=True)).to_have_count(0)

    visit(bo, f"{address}/live")
    expect(bo.get_by_text("Free", exact=True)).to_be_visible()
    visit(bo, f"{address}/patients/{patient.id}")
    press(bo, "Start a session")
    press(bo, "Start now")
    arrive(bo, "**/live")
    expect(bo.get_by_role("button", name="Stop Eve Stone")).to_be_visible()
    visit(ann, f"{address}/accesses")
    expect(ann.get_by_role("row").filter(has_text="Started a session")).to_contain_text("Eve Stone")
    expect(ann.get_by_role("row").filter(has_text="Signed in with no passphrase")).to_be_visible()
    visit(ann, f"{address}/set-up")
    choose(ann, ann.get_by_label("Lock when idle for"), "1 minute")

    expect(bo.get_by_role("button", name="Unlock")).to_be_visible(timeout=120_000)
    assert "Eve Stone" not in bo.inner_text("body")
    expect(ann.get_by_role("heading", name="Immersive is locked")).to_be_visible(timeout=120_000)
    assert "Eve Stone" not in ann.inner_text("body")
    press(ann, "Pause This computer")
    press(bo, "Go on")
    expect(bo.get_by_role("button", name="Pause", exact=True)).to_be_visible()
    unlock(ann, "Rae")
    visit(ann, f"{address}/live")
    expect(ann.get_by_role("button", name="Pause", exact=True)).to_be_enabled()
    expect(bo.get_by_role("button", name="Harder").first).to_be_visible()
    expect(ann.get_by_role("button", name="Harder")).to_have_count(0)
    press(ann, "Lock now")
    press(ann, "Stop This computer")
    expect(bo.get_by_role("heading", name="Immersive is locked")).to_be_visible()
    wait_until(lambda: sessions_of(clinic.database, patient.id))
