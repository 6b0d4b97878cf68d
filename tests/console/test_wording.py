"""What is typed into the console, and what it answers."""

import pytest

import immersive
from immersive.clinic.patients import Patient
from immersive.console.pages.parts import typed_height, typed_number
from immersive.console.pages.settings_form import in_its_unit
from immersive.console.wording import ConsoleWording
from immersive.errors import (
    Message,
    UserError,
    advice,
    change_option,
    change_setting,
    omit_option,
    option,
    run_command,
    setting,
)
from immersive.session.plan import Step
from immersive.station.plans import check_plan

WALK = {"exercise": "trail", "on_treadmill": True}
WORDING = ConsoleWording("p1", "plan1", "Gym 2")
DETAILS, PLAN, SET_UP = "/details/p1", "/plans/plan1", "/set-up?station=Gym+2"


@pytest.mark.parametrize(
    ("station", "step", "words", "paths"),
    [
        ("display = floor", {"exercise": "ten-metre"}, "“Display” monitor or dome (under Set-up).", [SET_UP]),
        (
            "treadmill = woodway:COM3\nbelt_control = yes",
            WALK,
            "; set “Speed limit” under Details and limits.",
            [DETAILS],
        ),
        ("treadmill = 2km/h", WALK | {"settings": {"level": "x"}}, "“Level” cannot be 'x'; it takes", []),
        (
            "treadmill = 2km/h",
            WALK | {"settings": {"self_paced": "yes"}},
            "“Self paced” needs a belt that Immersive drives; set “Belt control” to yes under Set-up.",
            [SET_UP],
        ),
    ],
)
def test_a_refusal_names_fields_and_pages_and_no_option(data_folder, station, step, words, paths):
    (data_folder / "station.toml").write_text(station)
    with pytest.raises(UserError) as refusal:
        check_plan(Patient("Bo", simulated=False), [Step(**step)])
    sentence = WORDING.text(refusal.value.message)
    assert words in sentence and "--" not in sentence and "_" not in sentence
    assert [link.path for link in WORDING.links(refusal.value.message)] == paths


@pytest.mark.parametrize(
    ("remedy", "words", "path"),
    [
        (change_setting("belt_control", "yes"), "set “Belt control” to yes under Set-up", SET_UP),
        (change_setting("room_length"), "set “Room length” under Set-up", SET_UP),
        (
            change_setting("one_leg", "yes"),
            "set “Standing on one leg” to yes under Details and limits",
            DETAILS,
        ),
        (change_setting("session_minutes"), "set “Session minutes” under the plan's Advanced", PLAN),
        (advice("lower ", setting("belt_speed")), "lower “Belt speed” (under the plan's Advanced)", PLAN),
        (change_option("tracker", "vmc:PORT"), "change “Tracker” under Set-up", SET_UP),
        (change_option("treadmill", "none"), "take it off the treadmill in the plan", PLAN),
        (omit_option("warp"), "choose a fisheye lens on the dome's calibration page", SET_UP),
        (omit_option("size"), "clear “Size of a window” under Set-up", SET_UP),
        (run_command("floor calibrate --fresh"), "press Calibrate the floor under Set-up", SET_UP),
        (
            run_command("poses synthesize", "to redo it"),
            "press Set a dose in the Library to redo it",
            "/library",
        ),
    ],
)
def test_a_remedy_is_worded_for_the_page_where_it_is_followed(remedy, words, path):
    message = Message("No", remedies=[remedy])
    assert WORDING.text(message) == f"No; {words}."
    assert [link.path for link in WORDING.links(message)] == [path]


@pytest.mark.parametrize(
    "remedy",
    [
        change_option("seconds"),
        advice("give ", option("seconds")),
        omit_option("offscreen"),
        change_option("treadmill", "sim"),
        change_option("tracker", "sim:mild"),
        run_command("settings", "to list them all"),
    ],
)
def test_a_remedy_that_the_console_cannot_follow_is_left_out(remedy):
    message = Message("No", remedies=[remedy, advice("wait")])
    assert WORDING.text(message) == "No; wait." and not WORDING.links(message)


def test_a_therapist_is_never_told_to_give_seconds():
    with pytest.raises(UserError) as refusal:
        immersive.play("slalom", settings={"levels_per_session": 3})
    assert "--seconds" in refusal.value.message
    assert WORDING.text(refusal.value.message).endswith(
        "; set “Session minutes” (under the plan's Advanced)."
    )


def test_directions_suit_the_form_and_a_link_needs_its_patient():
    seated, turns = (Message("No", remedies=[change_setting(name)]) for name in ("seated", "min_turn_radius"))
    assert ConsoleWording(at_hand={"seated"}).text(seated) == "No; set “Seated”."
    assert ConsoleWording(has_plan=False).text(turns) == "No; set “Min turn radius” under Set-up."
    assert not ConsoleWording().links(seated)


def test_what_a_user_wrote_is_never_reworded():
    sentence = "/data/speed_limit/eye_height.json has eye_height=3; use --tracker sim."
    assert WORDING.text(sentence) == WORDING.text(UserError(sentence).message) == sentence


def test_the_released_rewording_still_works():
    from immersive.console.wording import reworded

    sentence = reworded("self_paced needs a belt; use --treadmill sim.", {"self_paced"})
    assert sentence == "“Self paced” needs a belt; change the treadmill under Set-up."


def test_speeds_and_lengths_can_be_typed_as_a_clinic_says_them():
    assert [in_its_unit("speed_limit", each, "m/s") for each in ("3,6 km/h", "1.8KPH", "3")] == [
        "1",
        "0.5",
        "3",
    ]
    assert [in_its_unit("patient_height", each, "m") for each in ("168", "168 cm", "1,68")] == [
        "1.68",
        "1.68",
        "1,68",
    ]
    assert in_its_unit("sign_at", "168", "m") == "168"


def test_a_typed_number_is_finite_and_cannot_be_misread():
    assert [typed_number(each, "It", 0, 1800, "s") for each in ("2,5", " 2.5 sec", "0,125")] == [
        2.5,
        2.5,
        0.125,
    ]
    for each in ("nan", "inf", "1e999", "-1", "1,500", "1_0", "", None, "9" * 1000):
        with pytest.raises(UserError, match=r"It takes a number from 0 to 1800 s\."):
            typed_number(each, "It", 0, 1800, "s")


@pytest.mark.parametrize("typed", ["1.725", "172.5", "172,5", "172.5 cm"])
def test_a_height_in_centimetres_needs_no_unit(typed):
    assert typed_height(typed, "Height") == pytest.approx(1.725)
