"""Slips that a hurried therapist can make, and what a laptop's screen must show, in Chromium."""

import shutil
from contextlib import ExitStack, closing
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from immersive.clinic.accesses import entries_of
from immersive.clinic.database import Database, now
from immersive.clinic.episodes import Episode
from immersive.clinic.intake import take_intake
from immersive.clinic.patients import patient_with_id
from immersive.clinic.plans import Plan, plans_of, save_plan
from immersive.console.access import Access, new_link
from immersive.files.folders import private_folder
from tests.clinic.visits import new_patient, step
from tests.console.bench import Console, arrive, choose, open_browser, press, ready

pytestmark = pytest.mark.thorough
SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def signed_in(need, data_folder):
    """Starts a console, and signs in as Tom, a therapist, or Bo, an assistant."""
    need("chromium")
    (data_folder / "station.toml").write_text("display = none\n")
    shutil.copy(SAMPLES / "access-format-2.json", private_folder("console") / "access.json")
    Access().remove_station("Gym")
    with ExitStack() as stack:
        database = stack.enter_context(closing(Database()))
        page, faults = open_browser(stack, (1280, 800))

        def sign_in(name, *options):
            def visit(path):
                page.goto(address + path)
                ready(page)

            page.goto(address := Console(stack, data_folder, *options).address)
            expect(page.get_by_text("This page has no Stop.")).to_be_visible()
            page.get_by_label("Name").fill(name)
            page.get_by_label("Passphrase").fill("four quiet forest trails")
            press(page, "Sign in")
            ready(page)
            patient = new_patient(database, "Eve Stone", affected_side="left")
            return SimpleNamespace(page=page, visit=visit, database=database, patient=patient)

        yield sign_in
        assert not faults


def test_back_makes_no_second_plan_printing_is_logged_and_a_discharge_is_backdated(signed_in, wait_until):
    clinic = signed_in("Tom", "--no-station")
    page, database, patient = clinic.page, clinic.database, clinic.patient
    clinic.visit(f"/plans/new?patient={patient.id}")
    for name in ("First name", "Second name"):
        page.get_by_label("Name of the plan").fill(name)
        press(page, "Save")
        arrive(page, "**/patients/*")
        (plan,) = plans_of(database, patient.id)
        assert plan.name == name
        page.go_back()
        arrive(page, f"**/plans/{plan.id}")

    take_intake(database, episode := Episode(patient.id, now() - timedelta(days=9), "Tom", "stroke"))
    clinic.visit(f"/discharge/{episode.id}")
    choose(page, page.get_by_label("Why it ends"), "Did not attend")
    page.get_by_label("Date of discharge").fill(str(day := now().date() - timedelta(days=3)))
    press(page, "Discharge")
    arrive(page, "**/summary/*")
    assert patient_with_id(database, patient.id).episode.discharged_at.date() == day

    def logged(action):
        return [each[1:] for each in entries_of(database) if each.action == action]

    page.wait_for_function("window.onbeforeprint !== null")
    press(page, "Print")
    wait_until(lambda: logged("printed"))
    assert logged("printed") == [("Tom", "printed", "Discharge summary", patient.id)]
    clinic.visit(f"/progress/{patient.id}")
    page.wait_for_function("window.onbeforeprint !== null")
    page.pdf()  # As Ctrl+P does, this prints the page and not its frame.
    wait_until(lambda: logged("printed")[1:])
    assert [what for _, _, what, _ in logged("printed")] == ["Progress report", "Discharge summary"]
    assert logged("sign-in") == [("Tom", "sign-in", "Signed in, from 127.0.0.1", None)]


def test_an_assistant_runs_a_plan_whose_song_is_gone_and_is_asked_before_signing_out(signed_in):
    clinic = signed_in("Bo")
    page, patient = clinic.page, clinic.patient
    walk = step("trail", 600, belt=True, programme="progression", music="Her song")
    doubtful = [step("reach", 60, arms="right"), step("trail", 60, "a lost trail", belt=True)]
    save_plan(clinic.database, Plan("In doubt", doubtful, patient.id))
    save_plan(clinic.database, Plan("Walk", [walk], patient.id))
    clinic.visit("/live")
    expect(page.get_by_text("Free", exact=True)).to_be_visible()
    clinic.visit(f"/patients/{patient.id}")
    plans = page.locator(".card", has=page.get_by_role("heading", name="Plans"))
    for words in ("Ask a therapist which side", "Ask a therapist to check", "'Her song' is not in the"):
        expect(plans).to_contain_text(words)
    expect(plans.get_by_role("button")).to_have_count(0)
    press(page, "Start a session")
    expect(page.get_by_role("dialog")).to_contain_text("Meadow plays instead")
    press(page, "Start now")
    arrive(page, "**/live")
    expect(page.get_by_role("button", name="Music: Meadow")).to_be_visible()
    for rating, words in (("6", "no effort"), ("15", "aim"), ("20", "hardest")):
        expect(page.get_by_role("button", name=rating, exact=True)).to_contain_text(words)
    for name in ("Near-fall", "Slower"):
        expect(page.get_by_role("button", name=name, exact=True)).to_be_in_viewport(ratio=1)

    clinic.visit("/set-up")
    press(page, "Sign out Bo")
    expect(page.get_by_role("dialog")).to_contain_text("under way on This computer")
    press(page, "Sign out")
    page.wait_for_url("**/sign-in")
    assert "Eve" not in page.content()
    clinic.visit(f"/sign-in?link={new_link()}")
    press(page, "Stop This computer")
    expect(page.get_by_role("button", name="Stop This computer")).to_have_count(0)
