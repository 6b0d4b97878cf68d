"""The review of a course, and a chair test on Live, in Chromium against a real console."""

import re

import pytest
from playwright.sync_api import expect

from immersive.clinic.course_review import course_review
from immersive.clinic.goals import Goal, add_goal
from immersive.clinic.outcomes.entering import add_result, new_result
from immersive.clinic.outcomes.results import read_results
from immersive.session.plan import Step
from tests.clinic.test_course_review import FLAT, RISING, ago, in_a_course, play
from tests.console.bench import press
from tests.console.room import Room

PROMPT = "Review the length of this course"


@pytest.fixture
def room(data_folder, tmp_path, stack):
    yield (room := Room(stack, data_folder, tmp_path, None))
    assert not room.faults


def stalled(room):
    patient, episode = in_a_course(room.database)
    play(room.database, patient, FLAT)
    return patient, episode


def test_the_therapist_sees_the_evidence_and_changes_the_planned_length(room):
    page, (patient, episode) = room.page, stalled(room)
    play(room.database, patient, RISING, "obstacles")
    add_goal(room.database, Goal(episode.id, "berg", 45, ago(-20).date(), at=ago(30)))
    for value, days_ago in ((39, 31), (46, 2)):
        add_result(room.database, patient.id, new_result("berg", value, on=ago(days_ago)))
    room.open(f"/patients/{patient.id}")
    expect(page.get_by_text("Slalom has levelled off")).to_be_visible()
    expect(page.get_by_text("22 days before its date")).to_be_visible()
    room.look("course-review")
    press(page, "Change the planned length")
    page.get_by_label("Planned until").fill(str(end := ago(-10).date()))
    press(page, "Save the planned end")
    expect(page.get_by_text(PROMPT)).to_have_count(0)
    expect(page.get_by_text(f"The course is planned until {end.day} {end:%b %Y}.")).to_be_visible()
    expect(page.get_by_text("The length of the course was reviewed.")).to_be_visible()
    room.look("course-reviewed")


@pytest.mark.thorough
@pytest.mark.parametrize("sets_a_goal", [False, True])
def test_the_prompt_is_set_aside_or_answered_with_a_new_goal(room, sets_a_goal):
    page, (patient, _) = room.page, stalled(room)
    room.open(f"/patients/{patient.id}")
    press(page, "Set a new goal" if sets_a_goal else "Go on as it is")
    page.get_by_label("Target" if sets_a_goal else "Why, if you wish to say").fill("1")
    press(page, "Save the goal" if sets_a_goal else "Set it aside")
    expect(page.get_by_text(PROMPT)).to_have_count(0)
    assert not course_review(room.database, patient.id).reasons


@pytest.mark.thorough
def test_a_chair_test_is_confirmed_on_live_and_shows_as_measured(room, wait_until):
    page = room.page
    room.station("Gym", "tracker = sim")
    ann = room.patient("Ann", [Step(exercise="sit-to-stand-5")], simulated=True)
    room.start(ann, "Gym")
    confirm = page.get_by_role("button").filter(has_text=re.compile(r"Confirm [\d.]+ s"))
    expect(confirm).to_be_enabled()
    seconds = float(confirm.inner_text().split()[1])
    room.look("chair-test")
    confirm.click()
    wait_until(lambda: read_results(room.database, ann.id))
    assert read_results(room.database, ann.id)[0].value == seconds
    room.open(f"/patients/{ann.id}")
    expect(page.get_by_text("measured by the tracker")).to_be_visible()
