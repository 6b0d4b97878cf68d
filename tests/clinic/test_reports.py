import json
import re
from contextlib import closing
from datetime import datetime, timedelta
from html.parser import HTMLParser

import pytest

from immersive.cli.main import run
from immersive.clinic.correcting import strike_record
from immersive.clinic.database import Database, now
from immersive.clinic.episodes import Episode
from immersive.clinic.goals import Goal, add_goal
from immersive.clinic.intake import take_intake
from immersive.clinic.outcomes.entering import add_result, make_baseline, new_result
from immersive.clinic.outcomes.results import read_results
from immersive.clinic.patients import Patient, find_patient, save_patient
from immersive.clinic.reports.charts import BOTTOM, TOP, Series, date_ticks, line_chart
from immersive.clinic.reports.discharge import discharge_summary
from immersive.clinic.reports.progress import progress_report
from immersive.clinic.reports.session import session_report
from immersive.clinic.walks import Walk, add_walk, changes
from tests.clinic.pages import Plot, body_of
from tests.clinic.recorded import admitted, journal, on_day, store

DAY = datetime(2025, 3, 3, 9).astimezone()


def walk(test, result, days=0, surface="overground", **more):
    metres, seconds = (10, 10 / result) if test == "ten-metre" else (result, 360)
    return Walk(DAY + timedelta(days), test, surface, "therapist", metres, seconds, metres / seconds, **more)


@pytest.mark.parametrize(
    ("test", "before", "after", "verdict", "walking"),
    [
        ("ten-metre", 0.35, 0.39, "Less than a meaningful change", "household"),
        ("ten-metre", 0.55, 0.60, "A small gain", "limited community"),
        ("ten-metre", 0.71, 0.81, "A substantial gain", "community"),
        ("ten-metre", 0.50, 0.40, "A substantial decline", "limited community"),
        ("six-minute", 200, 219, "Less than a meaningful change", ""),
        ("six-minute", 200, 180, "A small decline", ""),
        ("six-minute", 200, 250, "A substantial gain", ""),
        ("two-minute", 60, 120, "No meaningful difference is set for this test", ""),
    ],
)
def test_change_is_judged_by_pereras_differences(test, before, after, verdict, walking):
    (change,) = changes([walk(test, before), walk(test, after, 7)])
    assert (change.verdict, change.walking_class) == (verdict, walking)


def test_only_like_is_compared_with_like():
    walks = [walk("ten-metre", 0.3), walk("ten-metre", 0.5, 1, baseline=True), walk("ten-metre", 0.6, 2)]
    walks += [
        walk("ten-metre", 1.5, 3, complete=False),
        walk("six-minute", 100),
        walk("six-minute", 300, 4, "treadmill"),
    ]
    assert [change.difference for change in changes(walks)] == [0.1, 0, 0]


def test_a_chart_puts_values_on_their_own_lines():
    times = [(DAY + timedelta(days)).timestamp() for days in (0, 10, 20)]
    ticks = date_ticks(DAY, DAY + timedelta(20))
    chart = line_chart("", "", [Series("left", list(zip(times, (2, 4, 6), strict=True)))], ticks, levels=True)
    heights, (first, middle, last) = {text: y for y, text in chart.y_ticks}, chart.series[0].points
    assert (
        (first[1], middle[1], last[1])
        == (BOTTOM, heights["4"], TOP)
        == (heights["2"], (TOP + BOTTOM) / 2, heights["6"])
    )
    assert chart.x_ticks[0][0] < first[0] < last[0] < chart.x_ticks[-1][0]


class Reader(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes, self.words = set(), set(), ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        # A picture inside the page needs nothing else.
        self.attributes |= {name for name, value in attributes if not (value or "").startswith("data:image/")}

    def handle_data(self, data):
        self.words = re.sub(r"\s+", " ", f"{self.words} {data}")


def test_reports_hold_the_real_measures_and_need_nothing_else(capfd):
    name, found = "<script>alert(1)</script>", {}
    for exercise, seconds in (("reach", 62), ("follow", 16), ("stepping", 30)):
        options = ["--tracker", "sim:weak-left", "--display", "none", "--seconds", str(seconds), "--json"]
        assert run(["play", exercise, "--patient", name, *options]) == 0
        found[exercise] = json.loads(capfd.readouterr().out)
    with closing(Database()) as database:
        progress = Reader(progress_report(database, find_patient(database, name).id))
        sessions = [Reader(session_report(database, each["session"])) for each in found.values()]
    for page in (progress, *sessions):
        assert name in page.words and "Simulated." in page.words
        assert not page.tags & {"script", "link", "img"} and not page.attributes & {"src", "href"}
    reach, gait = found["reach"]["ranges"]["left"]["ahead_m"], found["stepping"]["gait"]
    assert f"Reach: range ahead {reach:.2f} m" in progress.words and "1.8 Active minutes" in progress.words
    assert f"{found['stepping']['distance_m']:.0f} m Distance" in progress.words
    assert all(words in progress.words for words in ("Reach envelope", "Range of motion", "Cadence"))
    assert f"{len(found['reach']['reaches'])} Repetitions" in sessions[0].words
    assert f"elevation – {found['follow']['range_of_motion']['right']['peak_deg']:.0f}°" in sessions[1].words
    assert (
        f"on a belt {gait['step_length_left_m']:.2f} m {gait['step_length_right_m']:.2f} m"
        in sessions[2].words
    )


def timed(database, patient, day, speed, **facts):
    """A session of one ten-metre walk, whose gait was measured too."""
    run = journal(patient, on_day(day), speed=speed)
    run.results["assessment"] |= facts
    run.results["gait"] = {"speed_mps": speed, "steps": 16, "step_length_left_m": speed / 2}
    store(database, run)
    return run.start["session"]["id"]


def charted_speeds(database, patient):
    plot = Plot(body_of(progress_report(database, patient.id)).figure("Walking speed within exercises"))
    lines = plot.lines(lambda label: int(label.split()[0]))
    return {name: [speed for _, speed in line] for name, line in lines.items()}


def test_gait_charts_warn_of_a_change_of_aid_and_a_goal_names_the_aid_of_its_result(database):
    (ann,) = admitted(database, "Ann")
    take_intake(database, episode := Episode(ann.id, on_day(0), "Kim", "stroke", walking_aid="rollator"))
    add_goal(database, Goal(episode.id, "ten-metre", 0.8, on_day(30).date(), at=on_day(0)))
    timed(database, ann, 1, 0.6)
    for day, aid in ((2, "rollator"), (3, "stick")):
        assert "aid has varied" not in progress_report(database, ann.id)
        add_result(database, ann.id, new_result("ten-metre", 0.6, on_day(day), {"aid": aid}), confirmed=True)
    report = progress_report(database, ann.id)
    assert "The walking aid has varied (rollator, stick)." in report
    for each in (report, discharge_summary(database, episode.id)):
        assert "Last tested: overground, stick" in each
    strike_record(database, "walk", read_results(database, ann.id)[-1], "Kim", "Another patient's")
    assert "aid has varied" not in progress_report(database, ann.id)


def test_gait_charts_keep_a_fast_walk_apart_and_leave_out_what_does_not_count():
    with closing(Database()) as database:
        (ann,) = admitted(database, "Ann")
        timed(database, ann, 0, 0.6)
        timed(database, ann, 1, 0.9, fast=True)
        mistaken = timed(database, ann, 2, 0.5)
        strike_record(database, "walk", read_results(database, ann.id)[-1], "Kim", "Tripped")
        timed(database, ann, 3, 0.7)
        timed(database, ann, 4, 1.9)
        assert charted_speeds(database, ann) == {
            "Ten-metre walk, overground": [0.6, 0.7],
            "Ten-metre walk, fast pace, overground": [0.9],
        }
        assert body_of(progress_report(database, ann.id)).words.count("0.30 m 0.35 m") == 1
        assert "This result is struck out" in session_report(database, mistaken)


def test_a_movement_of_the_clinics_own_is_named_as_it_was_typed():
    with closing(Database()) as database:
        (ann,) = admitted(database, "Ann")
        run = journal(ann, on_day(0), level=1)
        run.start |= {
            "exercise": "follow",
            "title": "Shelf (1.5 m, NYC)",
            "variant": "shelf-1-5-m-nyc, left arm",
        }
        store(database, run)
        assert "Follow the therapist, Shelf (1.5 m, NYC), left arm" in progress_report(database, ann.id)


def test_a_later_baseline_announces_no_decline_on_earlier_reports():
    with closing(Database()) as database:
        (ann,) = admitted(database, "Ann")
        sessions = [timed(database, ann, day, speed) for day, speed in enumerate((0.6, 0.7, 0.8))]
        make_baseline(database, ann.id, read_results(database, ann.id)[-1])
        pages = [body_of(session_report(database, each)) for each in sessions]
    meanings = [page.rows()["Ten-metre walk, overground"][-2:] for page in pages]
    before = ["–", "From before the baseline, and so not compared with it"]
    assert meanings == [before, before, ["–", "This is the baseline"]]


def test_a_session_from_a_clock_that_was_ahead_is_flagged_and_not_charted():
    with closing(Database()) as database:
        (ann,) = admitted(database, "Ann")
        timed(database, ann, 0, 0.6)
        ahead = timed(database, ann, (now() - on_day(0)).days + 365, 0.7)
        assert charted_speeds(database, ann) == {"Ten-metre walk, overground": [0.6]}
        assert "which is in the future" in progress_report(database, ann.id)
        assert "Its date is in the future" in session_report(database, ahead)
        take_intake(database, episode := Episode(ann.id, on_day(0), "Kim", "stroke"))
        assert "which is in the future" in discharge_summary(database, episode.id)


def test_a_timed_test_that_the_clinic_has_never_heard_of_is_reported():
    with closing(Database()) as database:
        save_patient(database, patient := Patient("Ann"))
        with database.writing() as connection:
            for days, metres in ((0, 400), (7, 430)):
                add_walk(connection, patient.id, walk("twelve-minute", metres, days))
        words = Reader(progress_report(database, patient.id)).words
    assert "Twelve-minute, overground 400 m" in words and "+30 m Better; no threshold is set" in words
