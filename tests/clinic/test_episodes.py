"""An episode of care: its intake, goals, answers after sessions, discharge and home programme."""

import html
import io
from dataclasses import replace
from datetime import date, timedelta

import pytest
from PIL import Image

from immersive.clinic import home_programme
from immersive.clinic.correcting import strike_record
from immersive.clinic.correction_history import histories_of
from immersive.clinic.database import now
from immersive.clinic.debriefs import Answers, correct_debrief, debrief_of, fall_cautions, save_debrief
from immersive.clinic.discharge import (
    Discharge,
    correct_discharge,
    discharge,
    discharge_time,
    save_draft,
    undo_discharge,
)
from immersive.clinic.episodes import HEART_RATE_CAUTION, Episode
from immersive.clinic.goals import Goal, add_goal, goal_standings, goals_of
from immersive.clinic.home_programme import EXERCISES, HomeExercise, pictures_of
from immersive.clinic.intake import admission_time, correct_intake, take_intake, withdraw_episode
from immersive.clinic.outcomes.entering import add_result, new_result
from immersive.clinic.patients import patient_with_id
from immersive.clinic.reports.discharge import discharge_summary, home_sheet
from immersive.clinic.reports.progress import progress_report
from immersive.clinic.reports.session import session_report
from immersive.clinic.session_note import session_note
from immersive.errors import UserError
from immersive.languages import translator
from tests.clinic.recorded import admitted, held, on_day, standing

DONE = Discharge("completed")


class Case:
    """Ann, admitted on 3 March 2025 after a stroke that affects her left side."""

    def __init__(self, database):
        self.database, (self._patient,) = database, admitted(database, "Ann", born=1951)
        self.id = self._patient.id
        self.admit(0, "left")

    @property
    def patient(self):
        return patient_with_id(self.database, self.id)

    @property
    def episode(self):
        return self.patient.episode

    def admit(self, day, side=None, diagnosis="stroke"):
        take_intake(self.database, Episode(self.id, on_day(day), "Kim", diagnosis), side)

    def discharge(self, day, written=DONE):
        discharge(self.database, self.episode, "Kim", written, on_day(day))

    def correct(self, **findings):
        correct_intake(self.database, self.episode, replace(self.episode, **findings), "Pat", "A slip")

    def measure(self, day, measure, value, surface="overground", **conditions):
        result = new_result(measure, value, on_day(day), conditions, "Kim", surface)
        return add_result(self.database, self.id, result, confirmed=True)

    def aim(self, measure, target, due=30, day=2):
        add_goal(self.database, Goal(self.episode.id, measure, target, on_day(due).date(), at=on_day(day)))

    def verdicts(self, number=-1):
        patient = self.patient
        return [each.verdict for each in goal_standings(self.database, patient, patient.episodes[number])]

    def session(self, day, level=1, speed=None, **answers):
        past = held(self.database, self._patient, on_day(day), level, speed)
        if answers:
            save_debrief(self.database, past.id, "Kim", Answers(**answers))
        return past

    def originals(self):
        return [entry.before for each in histories_of(self.database, self.id) for entry in each.entries]


@pytest.fixture
def ann(database):
    return Case(database)


def words_of(page):
    return " ".join(html.unescape(page).split())


def test_an_impossible_intake_is_refused_and_changes_nothing(ann):
    before = ann.episode
    for findings, reason in (
        ({"diagnosis": ""}, "needs a diagnosis"),
        ({"diagnosis": "other", "diagnosis_detail": "  "}, "Say which diagnosis"),
        ({"neglect": "both"}, "Neglect cannot be"),
        ({"onset": date(1950, 12, 31)}, "from 1951 to the admission"),
        ({"onset": date(2025, 3, 4)}, "from 1951 to the admission"),
        ({"precautions": "x" * 401}, "put the rest in a note"),
        ({}, "Nothing was changed"),
    ):
        with pytest.raises(UserError, match=reason):
            ann.correct(**findings)
    with pytest.raises(UserError, match="already been taken by Kim"):
        ann.admit(1)
    with pytest.raises(UserError, match="cannot begin on"):
        admission_time(now().date() + timedelta(1), [])
    assert ann.patient.episodes == [before] and not ann.originals()


def test_a_corrected_intake_keeps_its_original_and_refuses_a_stale_page(ann, database):
    stale = ann.episode
    ann.correct(diagnosis="brain-injury", precautions="Gait belt\n\n Dizzy ", neglect="left")
    ann.correct(limits_heart_rate=True)
    assert ann.episode.cautions == ["Gait belt", "Dizzy", "Neglects the left.", HEART_RATE_CAUTION]
    assert ann.originals() == ["diagnosis: Stroke; neglect: none; precautions: none", "limits heart rate: no"]
    with pytest.raises(UserError, match="Someone has changed this intake"):
        correct_intake(database, stale, replace(stale, walking_aid="stick"), "Kim", "A slip")


def test_a_returning_patient_starts_afresh_unless_the_episode_is_withdrawn(ann, database):
    ann.session(1, level=4, speed=0.6)
    ann.discharge(10)
    with pytest.raises(UserError, match="last episode ended on 2025-03-13"):
        ann.admit(9)
    assert admission_time(date(2025, 3, 13), ann.patient.episodes) > on_day(10)
    ann.admit(20)
    ann.aim("berg", 45, day=21)
    assert standing(database, ann.patient) == (None, None)
    withdraw_episode(database, ann.episode, "Kim", "Opened by mistake")
    assert standing(database, ann.patient) == (4, 0.6)
    assert [each.measure for each in goals_of(database, ann.episode)] == ["berg"]
    with pytest.raises(UserError, match="Only an open episode that follows another"):
        withdraw_episode(database, ann.episode, "Kim", "Again")


def test_an_impossible_goal_is_refused(ann):
    ann.aim("berg", 45)
    for goal, reason in (
        (("berg", 57), "0 to 56"),
        (("ten-metre", 12), "0.01 to 4 m/s"),
        (("berg", 45, 1), "cannot be due on 2025-03-04"),
        (("berg", 45, 800), "within two years"),
        (("berg", 45), "already has that goal"),
    ):
        with pytest.raises(UserError, match=reason):
            ann.aim(*goal)
    ann.discharge(10)
    with pytest.raises(UserError, match="has been discharged"):
        ann.aim("berg", 50)
    assert ann.verdicts() == ["Not reassessed"]


def test_a_goal_follows_the_latest_result_since_it_was_set(ann, database):
    ann.measure(1, "tug", 14)
    ann.aim("tug", 15)
    assert ann.verdicts() == ["Overdue"]
    ann.measure(10, "tug", 15)
    assert ann.verdicts() == ["Met"]
    slower = ann.measure(20, "tug", 15.1)
    assert ann.verdicts() == ["Overdue"]
    ann.measure(31, "tug", 13)
    assert ann.verdicts() == ["Met after its date"]
    strike_record(database, "outcome", slower, "Kim", "Another patient's")
    assert ann.verdicts() == ["Met"]
    ann.measure(32, "tug", 18)
    ann.discharge(33)
    assert ann.verdicts() == ["Not met"]


def test_neither_a_treadmill_nor_the_good_arm_nor_being_unable_meets_a_goal(ann):
    for due, goal in enumerate((("ten-metre", 0.6), ("box-and-block", 30), ("sit-to-stand-5", 15)), 30):
        ann.aim(*goal, due)
    ann.measure(5, "ten-metre", 0.8, "treadmill")
    ann.measure(5, "box-and-block", 55, hand="right")
    ann.measure(5, "sit-to-stand-5", "unable")
    ann.discharge(10)
    assert ann.verdicts() == ["Not reassessed", "Not reassessed", "Not met"]


def test_a_second_stroke_on_the_other_side_does_not_rewrite_the_first_episode(ann, database):
    ann.aim("box-and-block", 30)
    ann.measure(5, "box-and-block", 20, hand="left")
    ann.measure(5, "box-and-block", 55, hand="right")
    past = ann.session(6)
    ann.discharge(10)
    ann.admit(20, "right")
    first = ann.patient.episodes[0]
    correct_discharge(database, first, Discharge("plateau"), "Kim", "A slip")
    assert ann.patient.affected_side == "right" and ann.verdicts(0) == ["Not met"]
    assert "affected side: left" in discharge_summary(database, first.id)
    assert "affected side: left" in progress_report(database, ann.id, None, first.id)
    assert "affected side: left" in session_report(database, past.id)


def test_answers_are_checked_saved_once_and_corrected(ann, database):
    past = ann.session(1)
    for answers, reason in (
        (Answers(), "Nothing is answered"),
        (Answers(pain=11), "Pain cannot be"),
        (Answers(fall="maybe"), "Fall or near-fall cannot be"),
    ):
        with pytest.raises(UserError, match=reason):
            save_debrief(database, past.id, "Kim", answers)
    save_debrief(database, past.id, "Kim", Answers(pain=0, fall="none", fall_detail="Typed, then unchosen"))
    seen = debrief_of(database, past.id)
    assert seen.answers.rows == [("Pain", "0 of 10"), ("Fall or near-fall", "Neither")]
    with pytest.raises(UserError, match="Kim has already recorded"):
        save_debrief(database, past.id, "Pat", Answers(pain=1))
    correct_debrief(database, seen, Answers(pain=3), "Pat", "She told us later")
    assert ann.originals() == ["Pain: 0 of 10; Fall or near-fall: Neither"]
    with pytest.raises(UserError, match="Someone has changed these answers"):
        correct_debrief(database, seen, Answers(pain=4), "Kim", "A slip")


def test_the_falls_of_this_episode_are_cautions(ann, database):
    ann.session(1, fall="near-fall")
    ann.session(2, fall="near-fall", fall_detail="Caught her toe")
    ann.session(3, fall="none")
    fell = ann.session(4, fall="fall")
    near = "2 near-falls in sessions, the last on 5 Mar 2025: Caught her toe"
    assert fall_cautions(database, ann.id) == ["A fall in the session on 7 Mar 2025.", near]
    strike_record(database, "session", fell, "Kim", "Another patient's")
    assert fall_cautions(database, ann.id) == [near]
    ann.discharge(10)
    ann.admit(20)
    assert fall_cautions(database, ann.id) == []


def test_the_note_says_what_was_done_and_how_it_went(ann, database):
    past = ann.session(1, level=3, speed=0.5, exertion=4, assistance="supervision")
    lines = session_note(database, past.id).text.splitlines()
    assert lines[0] == "Ann, born 1951: session with Immersive on 4 Mar 2025, 09:00."
    assert "- Turning: 1:00 min, 10 m, level 1 to 3" in lines
    assert "Result: Ten-metre walk, overground: 0.50 m/s" in lines
    assert lines[-2:] == ["Exertion: 4 of 10; Assistance: Supervision", "Run by Kim."]


def test_a_discharge_is_drafted_made_corrected_and_undone(ann, database):
    stale, home = ann.episode, [HomeExercise("marching", 8, 2, 5, "left", "Slowly")]
    save_draft(database, stale, Discharge(home=home))
    assert "Draft." in discharge_summary(database, stale.id) and not ann.episode.discharged_at
    with pytest.raises(UserError, match="Someone has changed this discharge"):
        discharge(database, stale, "Pat", DONE)
    for written, reason in (
        (Discharge(), "needs its reason"),
        (replace(DONE, home=[HomeExercise("walk", 91)]), "1 to 90 minutes"),
        (replace(DONE, home=[HomeExercise("marching", 5, days_a_week=8)]), "1 to 7 days a week"),
        (replace(DONE, home=[HomeExercise("juggling", 5)]), "no home exercise"),
    ):
        with pytest.raises(UserError, match=reason):
            ann.discharge(10, written)
    ann.discharge(10, replace(DONE, home=home))
    with pytest.raises(UserError, match="already been discharged by Kim"):
        ann.discharge(11)
    correct_discharge(database, ann.episode, Discharge("plateau"), "Kim", "A slip")
    assert ann.originals() == [
        "discharge: Course completed · Marching on the spot: 8 repetitions, 2 × a day, 5 × a week, "
        "left side only, Slowly · Sheet in English"
    ]
    undo_discharge(database, ann.episode, "Kim", "Treatment goes on")
    assert not ann.episode.discharged_at and Discharge.of(ann.episode).reason == "plateau"
    ann.discharge(12)
    ann.admit(20)
    with pytest.raises(UserError, match="has a later episode"):
        undo_discharge(database, ann.patient.episodes[0], "Kim", "A slip")


def test_a_summary_holds_its_own_episode_and_keeps_text_as_text(ann, database):
    ann.measure(1, "berg", 36)
    for day, exertion in ((2, 3), (3, 8), (4, 4)):
        ann.session(day, exertion=exertion)
    ann.measure(9, "berg", 44)
    ann.discharge(10, replace(DONE, comment="<script>alert(1)</script>"))
    ann.admit(20)
    ann.measure(21, "berg", 29)
    ann.session(22, exertion=10, fall="fall", fall_detail="Slid off the chair")
    page = discharge_summary(database, ann.patient.episodes[0].id)
    assert "<script>" not in page
    for said in ("<script>alert(1)</script>", "+8 points", "median 4, highest 8, of 3 ratings"):
        assert said in words_of(page)
    assert "29 points" not in page and "Slid off" not in page


def test_the_home_sheet_gives_only_the_advice_that_applies(ann, database):
    personal = home_programme.WITH_SOMEONE, home_programme.ON_MEDICATION, home_programme.SLOW_PULSE
    home = [HomeExercise("marching", 8, side="left", remark="<b>Slowly</b>"), HomeExercise("walk", 10)]
    save_draft(database, ann.episode, Discharge(home=home))
    page = home_sheet(database, ann.episode.id)
    assert not any(each in words_of(page) for each in personal) and home_programme.EMERGENCY in page
    assert page.count("<img") == 4 and page.count('class="pictures left"') == 1 and "&lt;b&gt;Slowly" in page
    ann.correct(diagnosis="parkinsons", limits_heart_rate=True)
    save_draft(database, ann.episode, Discharge(home=home, with_someone=True))
    assert all(each in words_of(home_sheet(database, ann.episode.id)) for each in personal)


@pytest.mark.parametrize("language", ["nl", "de", "es"])
def test_every_home_exercise_is_translated(language):
    said = [words for each in EXERCISES.values() for words in (each.title, *each.steps)]
    said += [*home_programme.SAFETY, home_programme.EMERGENCY, *home_programme.SIDES.values()]
    say = translator(language)
    assert [words for words in said if say(words) == words] == []


def test_every_home_exercise_has_two_pictures_of_its_own():
    pictures = [picture for name in EXERCISES for picture in pictures_of(name)]
    assert {Image.open(io.BytesIO(each)).size for each in pictures} == {(360, 480)}
    assert len(set(pictures[1::2])) == len(EXERCISES)
    assert all(start != end for start, end in zip(pictures[::2], pictures[1::2], strict=True))


def test_a_discharge_is_backdated_no_further_than_the_last_session_or_result(database):
    ann = Case(database)
    ann.session(5)
    ann.measure(7, "berg", 40)
    refusals = {on_day(-1): "from the intake", now() + timedelta(days=1): "to today"}
    for at, words in (refusals | {on_day(4): "a session on", on_day(6): "a result on"}).items():
        with pytest.raises(UserError, match=words):
            discharge_time(database, ann.episode, at.date())
    assert now() - discharge_time(database, ann.episode, now().date()) < timedelta(minutes=1)
    day = on_day(7).date()
    discharge(database, ann.episode, "Kim", DONE, discharge_time(database, ann.episode, day))
    assert on_day(7) < ann.episode.discharged_at and ann.episode.discharged_at.date() == day
    assert admission_time(day, ann.patient.episodes).date() == day
