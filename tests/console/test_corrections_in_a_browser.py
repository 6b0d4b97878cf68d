"""Correcting and signing, in Chromium against a real console."""

from contextlib import closing
from datetime import timedelta
from functools import partial

import pytest
from playwright.sync_api import expect
from pypdfium2 import PdfDocument

from immersive.clinic.database import Database, now
from immersive.clinic.history import sessions_of
from immersive.clinic.notes import add_note, edit_note, notes_of
from tests.clinic.recorded import admitted, held, on_day, standing
from tests.console.bench import Console, choose, open_browser, press, ready


@pytest.fixture
def desk(data_folder, stack):
    console, (page, faults) = Console(stack, data_folder, "--no-station"), open_browser(stack)
    database = stack.enter_context(closing(Database()))
    page.goto(console.link)

    visit = partial(console.visit, page)

    yield page, database, visit
    assert not faults


def press_and_reload(page, name):
    with page.expect_navigation():
        press(page.get_by_role("dialog"), name)
    ready(page)


def test_a_session_is_moved_to_the_right_patient_and_signed(desk):
    page, database, visit = desk
    ann, boris = admitted(database, "Ann Lee", "Boris Young")
    held(database, ann, on_day(0), 2, 0.5)
    wrong = held(database, ann, on_day(1), 7, 0.6)
    visit(f"/patients/{ann.id}")
    press(page, "Correct the session of 4 Mar 2025, 09:00")
    press(page, "Move it to another patient")
    choose(page, page.get_by_label("The right patient"), "Boris Young")
    press(page, "The wrong patient was chosen")
    expect(page.get_by_label("Reason", exact=True)).to_have_value("The wrong patient was chosen")
    press_and_reload(page, "Move the session")
    expect(page.get_by_text("Moved to Boris Young by Therapist")).to_be_visible()
    assert (standing(database, ann), standing(database, boris)) == ((2, 0.5), (7, 0.6))

    visit(f"/sessions/{wrong.id}")
    report = page.frame_locator(".report")
    expect(report.get_by_text("Not signed.")).to_be_visible()
    press(page, "Sign")
    press(page, "Sign the report")
    expect(page.get_by_text("A signature needs the name")).to_be_visible()
    page.get_by_label("Your name").fill("Kim Park")
    page.keyboard.press("Enter")
    expect(report.get_by_text("Signed by Kim Park")).to_be_visible()
    expect(report.get_by_text("Moved here from another patient")).to_be_visible()


@pytest.mark.thorough
def test_the_browsers_own_print_gives_every_page_a_name_and_a_number(desk):
    page, database, visit = desk
    (patient,) = admitted(database, name := 'Zoë "Z" O\'Neil')
    for number in range(40):
        add_note(database, patient.id, "Kim", f"Note {number} of many")
    visit(f"/progress/{patient.id}")
    expect(page.frame_locator(".report").get_by_text("Note 39 of many")).to_be_attached()
    page.wait_for_function("window.onbeforeprint !== null")
    with closing(PdfDocument(page.pdf(prefer_css_page_size=True))) as paper:
        # A PDF's reader only guesses where words and lines end.
        sheets = ["".join(each.get_textpage().get_text_range().split()) for each in paper]
    assert len(sheets) > 2 and all(f"Note{number}ofmany" in "".join(sheets) for number in range(40))
    for number, words in enumerate(sheets, 1):
        assert name.replace(" ", "") in words and f"Page{number}of{len(sheets)}" in words
        assert "Library" not in words


@pytest.mark.thorough
def test_a_date_and_a_note_are_corrected_and_a_strike_is_undone(desk):
    page, database, visit = desk
    ann, boris = admitted(database, "Ann Lee", "Boris Young")
    held(database, ann, on_day(0), 2, 0.5)
    held(database, ann, now() + timedelta(days=365), 3, 0.6)
    add_note(database, ann.id, "Kim", "Left knee <b>hurts</b>")
    visit(f"/patients/{ann.id}")
    press(page, "Correct the date")
    page.get_by_label("Date", exact=True).fill("2025-03-05")
    page.get_by_label("Time", exact=True).fill("10:30")
    press_and_reload(page, "Save the date")
    assert standing(database, ann) == (3, 0.6)

    press(page, "Correct the session of 5 Mar 2025, 10:30")
    press(page, "Strike it out")
    press_and_reload(page, "Entered twice")
    assert len(sessions_of(database, ann.id)) == 1
    press(page, "Put back")
    press_and_reload(page, "Struck out by mistake")
    expect(page.get_by_role("button", name="2 to sign")).to_be_visible()

    press(page, "Correct this note")
    page.get_by_label("The note", exact=True).fill("Right knee hurts")
    page.get_by_label("Reason", exact=True).fill("Wrong side")
    press(page, "Save the note")
    expect(page.get_by_text("Before: Left knee <b>hurts</b>")).to_be_visible()
    expect(page.get_by_role("dialog")).to_have_count(0)
    edit_note(database, notes_of(database, ann.id)[0], "Right hip hurts", "Jo", "Typing mistake")
    press(page, "Correct this note")
    press(page, "Strike it out")
    press(page, "Entered by mistake")
    expect(page.get_by_text("That note has been edited by Jo since")).to_be_visible()

    visit(f"/patients/{ann.id}")
    press(page, "Correct this note")
    press(page, "Move it to another patient")
    choose(page, page.get_by_label("The right patient"), "Boris Young")
    page.get_by_role("dialog").last.get_by_label("Reason", exact=True).fill("Said by Boris")
    press(page, "Move the note")
    expect(page.get_by_text("A note that was here")).to_be_visible()
    assert [each.text for each in notes_of(database, boris.id)] == ["Right hip hurts"]
