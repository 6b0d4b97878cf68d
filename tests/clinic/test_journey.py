"""Walks add up to a journey, and each goes on where the last one ended."""

from datetime import timedelta
from xml.etree import ElementTree

import pytest

from immersive.clinic.correcting import strike_record
from immersive.clinic.database import now
from immersive.clinic.history import details_of, session_with_id, sessions_of
from immersive.clinic.moving import move_session
from immersive.clinic.patients import patient_with_id
from immersive.clinic.reports.journey import journey_map
from immersive.clinic.reports.progress import progress_report
from immersive.station.lent_record import LentRecord, lend_record
from immersive.station.plans import prepare_step
from immersive.station.replaying import replayed
from immersive.station.request import Request
from immersive.station.setup import load_station
from immersive.trail.journey import LENGTH
from tests.clinic.visits import WHO, attend, new_patient, step

START = now() - timedelta(days=30)


def runs_of(database, patient):
    return [run for past in sessions_of(database, patient.id) for run in past.runs]


def next_exercise(patient, planned):
    return prepare_step(patient, planned, 60, 0, display="none")


@pytest.mark.parametrize("walked", [1, LENGTH / 2, LENGTH - 1])
def test_the_faded_part_of_the_map_ends_at_its_edge(walked):
    drawing = ElementTree.fromstring(journey_map(walked))
    left, width = (float(drawing.find("rect").get(name)) for name in ("x", "width"))
    assert width >= 0 and left + width == pytest.approx(float(drawing.find("image").get("width")))


def test_walks_add_up_go_on_where_they_ended_and_replay(database):
    patient, walk = new_patient(database, profile="able"), step("trail", 35, "meadow", belt=True)
    attend(database, patient, START, [walk, step("stepping", 8, belt=True), step("slalom", 5)])
    second = attend(database, patient, START + timedelta(days=1), [step("stepping", 8, belt=True), walk])
    first_walk, stones, in_a_room, more_stones, second_walk = runs_of(database, patient)
    before = first_walk.distance_m + stones.distance_m + more_stones.distance_m
    assert in_a_room.distance_m > 0 and before < 60 < before + second_walk.distance_m
    details = details_of(database, second_walk.id)
    assert details.results["journey"] == {
        "from_m": pytest.approx(before, abs=0.1),
        "to_m": pytest.approx(before + second_walk.distance_m, abs=0.2),
        "reached": ["The garden gate"],
    }
    assert details.setup["journey"]["start_m"] == pytest.approx(first_walk.distance_m, abs=0.1)
    (outcome,), _ = replayed(
        database,
        [second_walk],
        load_station(display="none"),
        Request("", None, None, 0, True, None, None, True),
    )
    assert outcome.reproduced and outcome.results.details["journey"] == details.results["journey"]

    lent = LentRecord.model_validate(lend_record(database, patient.id).model_dump(mode="json")).patient
    both = first_walk.distance_m + second_walk.distance_m
    assert next_exercise(lent, walk).exercise.place == pytest.approx(both, abs=0.2)
    assert next_exercise(lent, step("trail", 9, "woodland", belt=True)).exercise.place == 0
    switched_off = next_exercise(lent, step("trail", 9, "meadow", belt=True, journey="no")).exercise
    assert (switched_off.place, switched_off.journey) == (0, None)
    assert next_exercise(lent, step("two-minute", 9, belt=True)).exercise.journey is None
    total = before + second_walk.distance_m
    assert f"{total:.0f} m of treadmill walks so far" in progress_report(database, patient.id)

    other = new_patient(database, "Bo")
    move_session(database, session_with_id(database, second), other.id, WHO, "It was Bo's")
    walked = [patient_with_id(database, each.id).journey.walked for each in (patient, other)]
    assert walked == pytest.approx([before - more_stones.distance_m, total - walked[0]])
    strike_record(database, "session", session_with_id(database, second), WHO, "No one's")
    assert patient_with_id(database, other.id).journey.walked == 0


@pytest.mark.parametrize("database", ["SQLite"], indirect=True)
def test_a_room_game_moves_to_another_scene_every_second_session_unless_one_is_chosen(database):
    patient, scenes = new_patient(database), []
    for day in range(5):
        attend(database, patient, START + timedelta(days=day), [step("slalom", 0.6)])
        scenes.append(details_of(database, runs_of(database, patient)[-1].id).setup["values"]["scene"])
    assert scenes == ["garden", "garden", "forest", "forest", "beach"]
    chosen = next_exercise(patient_with_id(database, patient.id), step("slalom", 9, scene="garden"))
    assert chosen.station.values.others_than()["scene"] == "garden"
