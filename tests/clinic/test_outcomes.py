"""Outcome measures: what is refused or queried, what is compared, and what is said of a change."""

from datetime import timedelta
from pathlib import Path

import pytest

from immersive.clinic.correcting import strike_record
from immersive.clinic.corrections import corrections_of
from immersive.clinic.database import now
from immersive.clinic.episodes import DIAGNOSES, Episode
from immersive.clinic.outcomes.amending import correct_conditions, correct_result
from immersive.clinic.outcomes.comparing import as_it_stood, comparisons, dual_task_cost
from immersive.clinic.outcomes.entering import (
    add_result,
    make_baseline,
    new_result,
    read_value,
    usual_conditions,
    with_trials,
)
from immersive.clinic.outcomes.measures import MEASURES
from immersive.clinic.outcomes.results import read_results
from immersive.clinic.outcomes.thresholds import THRESHOLDS
from immersive.clinic.patients import Patient, patient_with_id, save_patient
from immersive.clinic.walks import Walk, add_checked_walk, speed_warning
from immersive.errors import UserError


def ago(days):
    return now() - timedelta(days)


def result(measure, value, days=0, **conditions):
    return new_result(measure, value, ago(days), conditions, "Kim")


def change(diagnosis, measure, first, last, **more):
    both = [new_result(measure, value, ago(days), **more) for value, days in ((first, 30), (last, 1))]
    (found,) = comparisons(both, [Episode("ann", ago(40), diagnosis=diagnosis)])
    return found


@pytest.fixture
def ann(database):
    save_patient(database, patient := Patient("Ann"))
    return patient.id


@pytest.mark.parametrize(
    ("diagnosis", "measure", "first", "last", "verdict"),
    [
        ("stroke", "ten-metre", 0.71, 0.81, "A meaningful improvement"),
        ("stroke", "ten-metre", 0.50, 0.41, "A small decline"),
        ("stroke", "ten-metre", 0.50, 0.54, "Better, by less than a meaningful change"),
        ("older-adult", "six-minute", 250, 200, "A meaningful decline"),
        # Perera's study had nobody with Parkinson's disease, and 0.15 m/s is within Steffen's error.
        ("parkinsons", "ten-metre", 0.80, 0.95, "Better, but within the error of measurement"),
        ("parkinsons", "ten-metre", 0.80, 0.98, "A meaningful improvement"),
        ("parkinsons", "tug", 15.6, 12.1, "Better, by more than the error of measurement"),
        ("parkinsons", "nfog-q", 10, 19, "Worse, but within the error of measurement"),
        ("parkinsons", "mini-bestest", 18, 22, "A meaningful improvement"),
        ("stroke", "berg", 30, 50, "Better, by more than the error of measurement"),
        ("stroke", "fugl-meyer-arm", 30, 37, "Better, by less than a meaningful change"),
        ("brain-injury", "ten-metre", 0.5, 0.9, "Better; no threshold is set for this diagnosis"),
        ("", "ten-metre", 0.5, 0.9, "Better; no threshold is set without a diagnosis"),
        ("stroke", "berg", 30, 30, "No change"),
        ("stroke", "sit-to-stand-5", "unable", 25, "Now able to do it"),
        ("stroke", "sit-to-stand-5", 25, "unable", "No longer able to do it"),
    ],
)
def test_a_change_is_judged_by_the_thresholds_of_its_diagnosis(diagnosis, measure, first, last, verdict):
    found = change(diagnosis, measure, first, last)
    assert found.verdict == verdict and found.is_meaningful == verdict.startswith("A meaningful")
    assert found.citations or not found.is_meaningful


def test_walking_classes_and_thresholds_are_only_for_those_in_whom_they_were_found():
    assert change("stroke", "ten-metre", 0.3, 0.5).walking_class == "limited community"
    assert change("parkinsons", "ten-metre", 0.3, 0.5).walking_class == ""
    on_a_belt = change("stroke", "ten-metre", 0.3, 0.5, surface="treadmill")
    assert (on_a_belt.walking_class, on_a_belt.is_meaningful, on_a_belt.citations) == ("", False, [])


def test_every_threshold_is_in_the_manual_and_belongs_to_a_measure_and_a_diagnosis():
    rows = (Path(__file__).parents[2] / "docs" / "reference" / "outcomes.md").read_text("utf-8").splitlines()
    assert len({each[:3] for each in THRESHOLDS}) == len(THRESHOLDS)
    for each in THRESHOLDS:
        assert each.measure in MEASURES and each.diagnosis in DIAGNOSES
        cells = f"`{each.measure}`", f" {each.size:g} ", each.source.split()[0]
        assert any(all(cell in row for cell in cells) for row in rows), each


@pytest.mark.parametrize("typed", ["45", "45/56", "45 / 56", "45 of 56", "45 out of 56 points"])
def test_a_total_may_be_typed_with_its_maximum(typed):
    assert read_value(MEASURES["berg"], typed) == 45


def test_a_total_out_of_another_maximum_is_refused():
    with pytest.raises(UserError, match="from 0 to 56"):
        read_value(MEASURES["berg"], "25 / 30")


def test_unable_is_no_time_but_is_a_speed_of_zero():
    assert change("stroke", "sit-to-stand-5", "unable", 25).difference is None
    assert not result("sit-to-stand-5", "unable").meets(15)
    assert change("stroke", "ten-metre", "unable", 0.3).difference == 0.3


def test_only_like_is_compared_with_like_and_the_rest_is_named():
    results = [
        result("tug", 20, 30, aid="rollator"),
        result("tug", 25, 20, aid="stick"),
        result("tug", 16, 10, aid="rollator"),
    ]
    rollator, stick = comparisons(results)
    assert (rollator.difference, stick.is_single, stick.direction) == (-4, True, "")
    assert rollator.caveat == "Not compared with results under other conditions (stick)."
    hands = [result("box-and-block", 20, 2, hand="left"), result("box-and-block", 50, 1, hand="right")]
    assert [(each.is_single, each.caveat) for each in comparisons(hands)] == [(True, "")] * 2
    six = with_trials(result("ten-metre", 1), 6, [10, 12])
    assert six.value == pytest.approx((0.6 + 0.5) / 2)
    assert len(comparisons([result("ten-metre", 0.5, 1), six])) == 2


def test_a_condition_that_one_result_lacks_is_shown_and_withholds_the_verdict():
    results = [result("ten-metre", 0.5, 30), result("ten-metre", 0.7, 1, aid="stick")]
    (found,) = comparisons(results, [Episode("ann", ago(40), diagnosis="stroke")])
    assert (found.difference, found.is_meaningful) == (0.2, False)
    assert found.verdict == "Better, if the conditions were the same" and "walking aid" in found.caveat
    # One that was not recorded does not link two that differ.
    results = [result("tug", 20, 3, aid="stick"), result("tug", 19, 2), result("tug", 18, 1, aid="none")]
    assert [len(each.results) for each in comparisons(results)] == [2, 1]


def test_a_new_episode_has_its_own_baseline_and_conditions():
    episodes = [Episode("ann", ago(400)), Episode("ann", ago(40), walking_aid="frame")]
    results = [result("berg", value, days) for value, days in ((30, 390), (50, 300), (35, 30), (39, 1))]
    assert [each.difference for each in comparisons(results, episodes)] == [4]
    assert [each.difference for each in comparisons(results, episodes, episodes[0])] == [20]
    assert usual_conditions([], episodes[1]) == {"aid": "frame"}
    assert usual_conditions([result("tug", 12, aid="stick")], episodes[1]) == {"aid": "stick"}


def test_the_dual_task_cost_needs_the_same_day_and_conditions():
    dual = result("tug-dual", 15, aid="none", second_task="counting")
    assert dual_task_cost(dual, [result("tug", 12, aid="none"), dual]) == 25
    assert dual_task_cost(dual, [result("tug", 12, 1, aid="none"), result("tug", 12, aid="stick")]) is None


def test_an_earlier_result_is_never_compared_with_a_later_baseline(database, ann):
    for speed, days in ((0.5, 30), (0.6, 20), (0.75, 10), (0.8, 1)):
        add_result(database, ann, result("ten-metre", speed, days))
    make_baseline(database, ann, read_results(database, ann)[2])
    results = read_results(database, ann)
    assert [as_it_stood(each, results).difference for each in results] == [None, 0.1, None, 0.05]


def test_results_of_one_date_keep_the_order_of_entry(database, ann):
    typed = [("berg", 40), ("ten-metre", 0.61), ("berg", 38), ("ten-metre", 0.58), ("berg", 43), ("tug", 14)]
    for measure, value in typed:
        add_result(database, ann, new_result(measure, value, ago(3).date()))
    assert [(each.measure.key, each.value) for each in read_results(database, ann)] == typed
    assert patient_with_id(database, ann).comfortable_speed == 0.58


def test_the_speed_comes_from_a_walk_with_an_aid_but_not_from_the_future_or_from_unable(database, ann):
    add_result(database, ann, result("ten-metre", 0.6, 5, aid="stick"))
    with database.writing() as connection:
        add_checked_walk(
            connection, ann, Walk(ago(-365), "ten-metre", "overground", "tracker", 10, 14.3, 0.7)
        )
    patient, ahead = patient_with_id(database, ann), read_results(database, ann)[-1]
    assert patient.comfortable_speed == 0.6 and "dated in the future" in speed_warning(patient.walks)
    assert (ahead.counts, ahead.remarks) == (False, ["dated in the future"])
    add_result(database, ann, result("ten-metre", "unable"))
    assert "unable" in speed_warning(patient_with_id(database, ann).walks)


def test_a_slip_is_queried_and_a_recovery_is_not(database, ann):
    def doubts(*typed):
        return " ".join(add_result(database, ann, result(*typed)).doubts)

    assert not doubts("berg", 45, 30) + doubts("ten-metre", 0.3, 60) + doubts("ten-metre", 0.65, 5)
    assert "much lower than the last test" in doubts("berg", 4, 1)
    assert "much faster than the last test" in doubts("ten-metre", 0.95, 1)
    assert "outside the usual 4 to 120 s" in doubts("tug", 142)
    assert (
        "trials disagree"
        in add_result(database, ann, with_trials(result("ten-metre-fast", 1), 10, [8, 18])).doubts[0]
    )


def test_a_correction_keeps_the_original_and_lifts_the_doubt_that_it_caused(database, ann):
    add_result(database, ann, result("berg", 4, 30))
    assert add_result(database, ann, result("berg", 46, 1)).awaits_confirmation
    slip = read_results(database, ann)[0]
    correct_result(database, ann, slip, result("berg", 40, 30), "A typing mistake")
    assert comparisons(read_results(database, ann))[0].difference == 6
    assert [(each.original, each.who) for each in corrections_of(database, ann)] == [({"value": 4}, "Kim")]
    with pytest.raises(UserError, match="since this page showed it"):
        correct_result(database, ann, slip, result("berg", 41, 30), "A typing mistake")
    strike_record(database, "outcome", read_results(database, ann)[0], "Kim", "Wrong patient")
    assert comparisons(read_results(database, ann))[0].is_single


def test_a_walk_gets_its_conditions_afterwards(database, ann):
    with database.writing() as connection:
        add_checked_walk(connection, ann, Walk(ago(9), "ten-metre", "overground", "tracker", 10, 20, 0.5))
    add_result(database, ann, result("ten-metre", 0.6, aid="stick"))
    correct_conditions(database, read_results(database, ann)[0], {"aid": "frame"}, "Kim", "Added later")
    assert [each.is_single for each in comparisons(read_results(database, ann))] == [True, True]
