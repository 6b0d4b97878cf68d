"""Generating a trail in the Library, in Chromium."""

import pytest
from playwright.sync_api import expect

import immersive
from immersive.clinic.library import TRAILS
from tests.console.bench import choose, look, open_console, press


@pytest.mark.thorough
def test_a_trail_is_generated_to_a_prescription(data_folder, stack):
    console, page, faults = open_console(stack, data_folder, "--no-station")
    console.visit(page, "/library")
    press(page, "Generate a trail")
    press(page, "Generate")
    expect(page.get_by_text("Give either “Length” in metres or “Minutes” of walking.")).to_be_visible()
    page.get_by_label("Minutes").fill("ten")
    press(page, "Generate")
    expect(
        page.get_by_text("“Minutes” cannot be 'ten'; it takes 0.1 to 2000 min.", exact=True)
    ).to_be_visible()

    page.get_by_label("Minutes").fill("5")
    page.get_by_label("Speed").fill("1,8 km/h")
    page.get_by_label("Max grade").fill("4%")
    choose(page, page.get_by_label("Shape"), "One way")
    look(page, "generate", full_page=False)
    press(page, "Generate")
    page.get_by_label("Name", exact=True).fill("Monday")
    press(page, "Add to the library")
    expect(page.get_by_role("button", name="Remove Monday")).to_be_visible()
    trail = immersive.read_trail(TRAILS.path("monday"))
    assert trail.spline.length == pytest.approx(5 * 60 * 0.5, rel=0.02)
    assert not trail.closed and 0.02 < trail.spline.steepest_grade <= 0.0401
    assert not faults
