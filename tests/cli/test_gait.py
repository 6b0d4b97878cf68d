"""The gait subgoals and their levels, through the real command."""

import json
import time
from contextlib import ExitStack

import numpy as np
import pytest
from PIL import Image

from tests.desktop import Desktop

SUBGOALS = ("slalom", "obstacles", "speed", "stop", "turning", "sideways", "memory", "planning")
ON_A_BELT = ("slalom", "obstacles", "speed", "memory")
BLIND = ("--display", "none", "--json")
# The marker at the patient's feet is blue, and red when they are off the path.
PATIENT, OFF_THE_PATH = (26, 107, 242), (242, 56, 38)


def patient_pixels(picture, colour=PATIENT):
    rows, columns = np.nonzero(np.abs(np.asarray(picture, int) - colour).max(axis=2) < 25)
    return np.column_stack([columns, rows])


@pytest.mark.parametrize("exercise", ["trail", *SUBGOALS])
@pytest.mark.sweep
def test_a_session_follows_the_table_of_levels(immersive, exercise):
    table = immersive("levels", exercise, "--json")["levels"]
    assert [row["level"] for row in table] == list(range(1, len(table) + 1))
    results = immersive("play", exercise, "--tracker", "sim:able", "--level", 2, "--seconds", 240, *BLIND)
    assert (results["exercise"], results["simulated"], results["seconds"]) == (exercise, True, 240)
    assert results["distance_m"] > 30
    levels = [segment["level"] for segment in results["segments"]]
    assert levels[0] == 2 < levels[-1]
    for segment in results["segments"]:
        assert table[segment["level"] - 1]["parameters"].items() <= segment["parameters"].items()
        assert -1 <= segment["score"] <= 1


def test_the_papers_slalom_and_a_therapists_own(immersive):
    assert len(immersive("levels", "slalom", "--json")["levels"]) == 8 + 4 - 1
    parallel = immersive("levels", "slalom", "--scheme", "Parallel", "--json")["levels"]
    assert [row["tiers"]["randomness"] for row in parallel] == [1, 1, 2, 2, 3, 3, 4, 4]
    settings = ("width_easiest=0,8 m", "width_step=0.25", "randomness_hardest=0", "speed_reference=0.4")
    own = immersive("levels", "slalom", *(f"--set=slalom_{setting}" for setting in settings), "--json")[
        "levels"
    ]
    assert [row["parameters"]["width_m"] for row in own] == [0.8, 0.55, 0.3]
    assert [row["references"]["speed_mps"] for row in own] == [0.4, 0.37, 0.34]


@pytest.mark.thorough
def test_the_therapists_rules_reach_the_session(immersive):
    def played(exercise, *settings, who="able"):
        options = (f"--set={setting}" for setting in settings)
        return immersive("play", exercise, "--tracker", f"sim:{who}", "--seconds", 240, *options, *BLIND)

    assert played("slalom", "steering=hold", "level=4")["levels"] == {"slalom": 4}
    assert played("slalom", "highest_level=3")["levels"] == {"slalom": 3}
    assert played("slalom", "levels_per_session=3")["levels"]["slalom"] in (3, 4)
    assert len(set(played("sideways", "tie_tracks=yes", who="weak-left")["levels"].values())) == 1
    assert played("slalom", "slalom_speed_reference=2")["segments"][0]["score"] == 0.3
    assert (
        played("slalom", "slalom_speed_reference=2", "slalom_accuracy_weight=0.9")["segments"][0]["score"]
        == 0.8
    )
    assert played("slalom", "slalom_speed_reference=2", "accuracy_alone=yes")["segments"][0]["score"] == 1
    unasked = played("stop")
    assert "Add bends" in unasked["offer"]
    assert not any("with_slalom" in segment["parameters"] for segment in unasked["segments"])
    assert all(
        "with_slalom" in segment["parameters"] for segment in played("stop", "integrate=yes")["segments"]
    )


def test_each_proposal_is_printed_with_its_reason(immersive):
    printed = immersive("play", "slalom", "--tracker", "sim:able", "--display", "none")
    assert printed.count("Every aim was met.") == 10
    assert "  1  Harder (level 3). Every aim was met. About " in printed


def test_lyus_rule_is_a_setting(immersive):
    results = immersive("play", "slalom", "--tracker", "sim:able", "--set", "pacing=scores", *BLIND)
    assert [each["level"] for each in results["segments"]] == [1, 1, 2, 2, 3, 3, 4, 4, 5, 5]


def test_a_small_room_says_which_levels_it_cannot_hold(immersive):
    results = immersive(
        "play", "sideways", "--set", "room_length=6", "--tracker", "sim:able", "--seconds", 400, *BLIND
    )
    assert "needs a room 6.4 m long, not 6 m" in results["notes"][0]
    assert max(segment["parameters"]["length_m"] for segment in results["segments"]) == 4.5


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        *[
            ((name, "--treadmill", "sim"), "on a treadmill, because")
            for name in SUBGOALS
            if name not in ON_A_BELT
        ],
        (("memory", "--treadmill", "sim", "--set", "integrate=yes"), "unsafe"),
        (("slalom", "--level", "1", "--set", "room_width=1.3"), "m wide, not 1.3 m"),
        (("slalom", "--level", "12"), "1 to 11"),
        (("slalom", "--level", "0"), "--level"),
        (("slalom", "hills"), "only on a treadmill"),
        (("slalom", "--tracker", "sim:strong"), "sim:able"),
        (("slalom", "--tracker", "mouse", "--display", "none"), "needs a window"),
        (("slalom", "--set", "slalom_width_easiest=0.2"), "swap them"),
        (("slalom", "--set", "levels_per_session=3"), "--seconds"),
        (("slalom", "--set", "steering=fast"), "automatic, ask or hold"),
        (("slalom", "--treadmill", "sim", "--display", "floor"), "monitor or dome"),
        (("trail", "--display", "floor"), "monitor or dome"),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, tuple) else "",
)
def test_what_is_unsafe_or_senseless_is_refused_with_the_reason(refusal, arguments, words):
    assert words in refusal("play", *arguments)


@pytest.mark.usefixtures("opengl")
@pytest.mark.parametrize(
    ("exercise", "display", "treadmill"),
    [
        (name, display, "none")
        for n, name in enumerate(SUBGOALS)
        for display in (("monitor", "dome")[n % 2], "floor")
    ]
    + [(name, ("dome", "monitor")[n % 2], "sim") for n, name in enumerate(ON_A_BELT)],
)
def test_every_subgoal_shows_its_patient_in_a_full_scene(immersive, exercise, display, treadmill):
    options = ("--display", display, "--treadmill", treadmill, "--quality", "low", "--size", "800x600")
    immersive("play", exercise, *options, "--tracker", "sim:able", "--seconds", 3, "--screenshot", "last.png")
    picture = Image.open("last.png")
    assert len(patient_pixels(picture)) >= 3
    assert len(picture.getcolors(10**6)) > 5000


@pytest.mark.usefixtures("opengl")
@pytest.mark.parametrize(("display", "row", "metres_in_view"), [("floor", 180, 9), ("monitor", 234, 10)])
@pytest.mark.sweep
def test_the_mouse_walks_and_the_therapists_keys_steer(need, wait_until, display, row, metres_in_view):
    need("Xvfb", "xdotool")
    with ExitStack() as stack:
        desktop = Desktop.on_xvfb(stack, "640x360")

        def walk_to(x, y):
            desktop.call("xdotool", "mousemove", x, y).check_returncode()
            wait_until(lambda: (np.abs(patient_pixels(desktop.look()) - (x, y)).max(axis=1) < 6).any())

        desktop.call("xdotool", "mousemove", 65, row)
        settings = (
            "--set",
            "steering=ask",
            "--set",
            "screen_at=side",
            "--set",
            "segments_per_level=1",
            "--set",
            "slalom_speed_reference=0",
        )
        lenient = ("--set", "slalom_off_path_reference=100", "--set", "slalom_off_path_times_reference=9")
        game = desktop.immersive(
            "play", "slalom", "--tracker", "mouse", "--display", display, "--fullscreen", *settings, *lenient
        )
        walk_to(65, row)
        walk_to(585, row)
        for key in ("y", "plus", "plus", "minus", "a", "Escape"):
            desktop.press(key)
            time.sleep(0.3)
        desktop.press("Escape")
        results = json.loads(game.communicate(timeout=60)[0])

    (segment,) = results["segments"]
    assert segment["measures"]["off_path_times"] >= 2, "a straight line passed for a slalom"
    assert results["distance_m"] == pytest.approx(metres_in_view * 520 / 640, abs=0.3)
    steps = [(decision["by"], decision["action"], decision["level"]) for decision in results["decisions"]]
    by_hand = [("harder", 2), ("harder", 3), ("harder", 4), ("easier", 3), ("hold", None)]
    assert steps == [("automatic", "proposed harder", 1), *(("therapist", *step) for step in by_hand)]


@pytest.mark.usefixtures("opengl")
@pytest.mark.thorough
def test_from_behind_the_patient_walks_to_the_pointer_and_the_picture_stays(need, wait_until):
    need("Xvfb", "xdotool")
    with ExitStack() as stack:
        desktop = Desktop.on_xvfb(stack, "640x360")
        desktop.call("xdotool", "mousemove", 320, 310)
        desktop.immersive("play", "slalom", "--tracker", "mouse", "--quality", "low", "--fullscreen")

        def is_at(spot):
            picture = desktop.look()
            marker = np.vstack([patient_pixels(picture, each) for each in (PATIENT, OFF_THE_PATH)])
            return (np.abs(marker - spot).max(axis=1) < 6).any()

        for spot in ((320, 310), (295, 190)):
            desktop.call("xdotool", "mousemove", *spot).check_returncode()
            wait_until(lambda at=spot: is_at(at))
